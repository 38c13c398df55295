using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NormBound.Formats;

/// <summary>A binary array of any number of dimensions, with its source at the first byte of its data.</summary>
internal sealed class Tensor : ValueReader
{
    /// <summary>NumPy's own limit.</summary>
    public const int MostDimensions = 64;

    private const int ValuesPerRead = 1 << 15;

    // Below this a long can count the bytes, even when complex entries double them.
    private const double ByteLimit = 1e18;

    private readonly bool fortranOrder;
    private readonly bool endsSource;
    private byte[]? rawBuffer;
    private long valuesRead;

    public Tensor(Source source, string format, ElementType type, long[] shape, bool fortranOrder, bool endsSource)
        : base(source, CountValues(source, type, shape))
    {
        this.fortranOrder = fortranOrder;
        this.endsSource = endsSource;
        Format = $"{format} {type}";
        Type = type;
        Shape = shape;
        if (source.Remaining < Bytes)
            throw source.CutShort(Expected);
    }

    public string Format { get; }

    public ElementType Type { get; }

    public long[] Shape { get; }

    public long Bytes => Count * Type.Size;

    /// <summary>Whether NaN and infinity are let through, for an array that holds padding.</summary>
    public bool MayHoldPadding { get; set; }

    /// <summary>The value that the file says it has put for a missing one.</summary>
    public double? MarkOfMissing { get; set; }

    public override bool IsBacked => Source.Remaining is not null;

    public override bool FitsSingle => Type.FitsSingle;

    private string Expected => $"the end of its array of shape {ArrayShape.Describe(Shape)}";

    /// <summary>The matrix or the convolution layer that the array stands for.</summary>
    public MatrixData AsMatrix()
    {
        if (Source.Input.Options.IsSurvey)
            return Listing.OfArray(Source, this);
        RequireNumbers();
        if (Shape.Length <= 2)
            return AsDense();
        if (!KernelData.HasRank(Shape))
            throw NeitherMatrixNorKernel();

        ConvolutionLayer layer = Source.Input.Options.NamedLayer ?? throw KernelWithoutImage();
        if (Count == 0 || Type.IsComplex)
            throw NeitherMatrixNorKernel();
        return new KernelData(this, layer) { Type = Type };
    }

    /// <summary>Every value, with the last index running fastest whatever the file's order.</summary>
    public double[] ReadByRows()
    {
        RequireNumbers();
        double[] stored = ReadAll<double>();
        if (!fortranOrder || Shape.Length < 2)
            return stored;

        int parts = Type.Parts;
        double[] ordered = new double[stored.Length];
        for (int i = 0; i < stored.Length; i++)
        {
            (int entry, int part) = Math.DivRem(i, parts);
            ordered[(PlaceByRows(entry) * parts) + part] = stored[i];
        }

        return ordered;
    }

    public override void Read(Span<double> values)
    {
        while (!values.IsEmpty)
        {
            int length = Math.Min(values.Length, ValuesPerRead);
            ReadPiece(values[..length]);
            valuesRead += length;
            values = values[length..];
        }
    }

    public override void End()
    {
        if (!endsSource)
            return;
        long surplus = Source.Skip(1);
        if (surplus > 0)
            throw MoreDataFollows();
    }

    private static long CountValues(Source source, ElementType type, long[] shape)
    {
        // In doubles, which cannot wrap round. A side of 0 counts as 1, so that it does not hide the others.
        double bytes = type.Size;
        foreach (long side in shape)
            bytes *= Math.Max(side, 1);
        if (bytes >= ByteLimit)
            throw source.Fail(null, $"the shape {ArrayShape.Describe(shape)} is past every limit. Check the header.");

        long count = type.Parts;
        foreach (long side in shape)
            count *= side;
        return count;
    }

    private DenseData AsDense()
    {
        long rows = Shape.Length > 0 ? Shape[0] : 1;
        long columns = Shape.Length > 1 ? Shape[1] : 1;
        Limits.CheckShape(Source, null, rows, columns, Count);
        if (Shape.Length < 2)
            Source.Input.Note($"the array has the shape {ArrayShape.Describe(Shape)}, and was read as one column");

        bool byColumns = fortranOrder && Shape.Length == 2;
        return new DenseData(this, Format, (int)rows, (int)columns, byColumns, Type.IsComplex) { Type = Type };
    }

    private void RequireNumbers()
    {
        if (Type.Kind == NumberKind.Text)
            throw Source.Fail(null, "the array holds text, not numbers. Convert it with astype(float) before saving.");
    }

    /// <summary>Turns a place with the first index running fastest into one with the last running fastest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long PlaceByRows(long placeByColumns)
    {
        long place = 0;
        long rest = placeByColumns;
        foreach (long side in Shape)
        {
            long index = rest % side;
            rest /= side;
            place = (place * side) + index;
        }

        return place;
    }

    private void ReadPiece(Span<double> piece)
    {
        Span<byte> raw = RoomForBytes(piece);
        Source.Fill(raw, Expected);
        Type.Decode(raw, piece);
        if (!MayHoldPadding)
            RequireFinite(piece);
        if (MarkOfMissing is double mark && piece.Contains(mark))
            WarnOfMissing(mark);
    }

    /// <summary>Doubles are read straight into their places. Other types pass through a buffer.</summary>
    private Span<byte> RoomForBytes(Span<double> piece)
    {
        if (Type.IsDouble)
            return MemoryMarshal.AsBytes(piece);
        rawBuffer ??= new byte[Math.Min(Count, ValuesPerRead) * Type.Size];
        return rawBuffer.AsSpan(0, piece.Length * Type.Size);
    }

    private void RequireFinite(ReadOnlySpan<double> piece)
    {
        // The sum of squares is a quick test, which large finite values fail too.
        if (double.IsFinite(Vectors.Dot(piece, piece)))
            return;

        for (int i = 0; i < piece.Length; i++)
        {
            if (!double.IsFinite(piece[i]))
                throw NotFinite(piece[i], valuesRead + i);
        }
    }

    /// <summary>The index, along each axis, of the entry that the file's n-th value belongs to.</summary>
    private long[] IndexOfValue(long n)
    {
        long[] index = new long[Shape.Length];
        long rest = n / Type.Parts;
        for (int k = 0; k < index.Length; k++)
        {
            int axis = fortranOrder ? k : index.Length - 1 - k;
            index[axis] = rest % Shape[axis];
            rest /= Shape[axis];
        }

        return index;
    }

    private void WarnOfMissing(double mark) => Source.Input.Warn(FormattableString.Invariant(
        $"some entries are {mark}, which the file says marks a missing value; they were read as data. Replace them"));

    private MatrixFileException NotFinite(double value, long n)
    {
        string what = double.IsNaN(value) ? "NaN" : "infinite";
        return Source.Fail(
            $"index {ArrayShape.Describe(IndexOfValue(n))}",
            $"the entry is {what}, so the matrix has no norm. Replace it with a number.");
    }

    private MatrixFileException KernelWithoutImage() => Source.Fail(
        null,
        $"the array has the shape {ArrayShape.Describe(Shape)}. If it is a convolution kernel, give the input's size with "
        + $"--conv {(Shape.Length == 3 ? "N" : "HxW")}, and --stride and --padding: the flattened kernel's norm is not "
        + "the layer's. If not, save a 2-D slice of it.");

    private MatrixFileException NeitherMatrixNorKernel() => Source.Fail(
        null,
        $"the {Type} array has the shape {ArrayShape.Describe(Shape)}, which is neither a matrix nor a real 1-D or 2-D "
        + "convolution kernel. Save a 2-D slice or reshaping of it.");

    private MatrixFileException MoreDataFollows() => Source.Fail(
        $"byte {Source.Offset - 1}",
        $"more data follows the array of shape {ArrayShape.Describe(Shape)}. "
        + "Its header is wrong, or several arrays were saved in one file: save each on its own.");
}
