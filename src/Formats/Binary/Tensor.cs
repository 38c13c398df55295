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

    /// <summary>What the file's attributes say of the stored values.</summary>
    public NetCdfValues? Attributes { get; init; }

    public override bool IsBacked => Source.Remaining is not null;

    public override bool FitsSingle => Type.FitsSingle && Attributes is not { IsPacked: true };

    private string Expected => $"the end of its array of shape {ArrayShape.Describe(Shape)}";

    public static MatrixFileException NotFinite(Source source, long[] index, double value) => source.Fail(
        $"index {ArrayShape.Describe(index)}",
        $"the entry is {(double.IsNaN(value) ? "NaN" : "infinite")}, so the matrix has no norm. Put a number there.");

    /// <summary>The matrix or the convolution layer that the array stands for.</summary>
    /// <param name="name">Its name in the file. By default that is the member's, or the file's own.</param>
    /// <param name="framework">The program that the file says wrote it.</param>
    public MatrixData AsMatrix(string? name = null, string framework = "")
    {
        if (Source.Input.Options.IsSurvey)
            return Listing.OfArray(Source, this);
        RequireNumbers();

        var names = new KernelNames(name ?? Source.ShortName, framework);
        ConvolutionLayer? layer = Source.Input.Options.NamedLayer;
        if (Shape.Length <= 2 || (layer is null && ArrayShape.Squeezed(Shape).Length == 2))
            return AsDense(names);
        if (!KernelData.HasRank(Shape) || Count == 0 || Type.IsComplex)
            throw NeitherMatrixNorKernel();
        return new KernelData(this, layer ?? throw KernelWithoutImage(), names) { Type = Type };
    }

    /// <summary>Every value, with the last index running fastest whatever the file's order.</summary>
    public double[] ReadByRows()
    {
        RequireNumbers();
        double[] stored = ReadAll<double>();
        if (!fortranOrder || Shape.Length < 2)
            return stored;

        double[] ordered = new double[stored.Length];
        for (int i = 0; i < stored.Length; i++)
        {
            long[] index = IndexOfValue(i);
            long entry = 0;
            for (int axis = 0; axis < index.Length; axis++)
                entry = (entry * Shape[axis]) + index[axis];
            ordered[(entry * Type.Parts) + (i % Type.Parts)] = stored[i];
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
        if (endsSource && Source.Skip(1) > 0)
            throw MoreDataFollows();
    }

    private static long CountValues(Source source, ElementType type, long[] shape)
    {
        // A side of 0 counts as 1, so that it does not hide the others.
        if ((double)type.Size * ArrayShape.Count(shape.Select(side => Math.Max(side, 1))) >= ByteLimit)
            throw source.Fail(null, $"the shape {ArrayShape.Describe(shape)} is past every limit. Check the header.");
        return shape.Aggregate((long)type.Parts, (count, side) => count * side);
    }

    private DenseData AsDense(KernelNames names)
    {
        long[] sides = ArrayShape.Squeezed(Shape);
        long rows = sides.Length > 0 ? sides[0] : 1;
        long columns = sides.Length > 1 ? sides[1] : 1;
        Limits.CheckShape(Source, null, rows, columns, Count);

        string reading = $"the array has the shape {ArrayShape.Describe(Shape)}, and was read as {rows} x {columns}";
        if (Source.Input.Options.Layout is null && KernelDoubts.CouldBeKernel(Shape, names))
            Source.Input.Warn($"{reading}, but could be a convolution kernel. Say which with --conv or --layout table");
        else if (Shape.Length != 2)
            Source.Input.Note(Shape.Length < 2 ? $"{reading}, one column" : reading);

        bool byColumns = fortranOrder && sides.Length == 2;
        return new DenseData(this, Format, (int)rows, (int)columns, byColumns, Type.IsComplex)
        {
            Type = Type,
            ArrayName = names.Name,
        };
    }

    private void RequireNumbers()
    {
        if (Type.Kind == NumberKind.Text)
            throw Source.Fail(null, "the array holds text, not numbers. Convert it with astype(float) before saving.");
    }

    private void ReadPiece(Span<double> piece)
    {
        Span<byte> raw = RoomForBytes(piece);
        Source.Fill(raw, Expected);
        Type.Decode(raw, piece);
        Attributes?.Apply(piece);
        if (!MayHoldPadding)
            RequireFinite(piece);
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
                throw NotFinite(Source, IndexOfValue(valuesRead + i), piece[i]);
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

    private MatrixFileException KernelWithoutImage() => Source.Fail(
        null,
        $"the array has the shape {ArrayShape.Describe(Shape)}. If it is a convolution kernel, give the input's size "
        + $"with --conv {(Shape.Length == 3 ? "N" : "HxW")}, and --stride and --padding: the flattened kernel's norm "
        + "is not the layer's. If not, save a 2-D slice of it.");

    private MatrixFileException NeitherMatrixNorKernel() => Source.Fail(
        null,
        $"the {Type} array has the shape {ArrayShape.Describe(Shape)}, which is neither a matrix nor a real 1-D or "
        + "2-D convolution kernel. Save a 2-D slice or reshaping of it.");

    private MatrixFileException MoreDataFollows() => Source.Fail(
        $"byte {Source.Offset - 1}",
        $"more data follows the array of shape {ArrayShape.Describe(Shape)}. "
        + "Its header is wrong, or several arrays were saved in one file: save each on its own.");
}
