using System.Runtime.InteropServices;

namespace NormBound.Formats;

/// <summary>A binary array of any number of dimensions, with its source at the first byte of its data.</summary>
internal sealed class Tensor : ValueReader
{
    private const int ValuesPerRead = 1 << 15;

    private readonly bool fortranOrder;
    private readonly bool endsSource;
    private byte[]? bytes;
    private long position;

    public Tensor(Source source, string format, ElementType type, long[] shape, bool fortranOrder, bool endsSource)
        : base(source, CountValues(source, type, shape))
    {
        (Format, Type, Shape, this.fortranOrder, this.endsSource) = ($"{format} {type}", type, shape, fortranOrder, endsSource);
        if (source.Remaining < Count * type.Size)
            throw source.CutShort(Expected);
    }

    public string Format { get; }

    public ElementType Type { get; }

    public long[] Shape { get; }

    /// <summary>Whether NaN and infinity are let through, for an array that holds padding.</summary>
    public bool MayHoldPadding { get; set; }

    public override bool IsBacked => Source.Remaining is not null;

    public override bool FitsSingle => Type.FitsSingle;

    private string Expected => $"the end of its array of shape {Describe(Shape)}";

    public static string Describe(long[] shape) => $"({string.Join(", ", shape)})";

    /// <summary>The matrix or the convolution layer that the array stands for.</summary>
    public MatrixData AsMatrix()
    {
        ConvolutionShape? image = Source.Input.Options.Convolution;
        RequireNumbers();
        if (Shape.Length == 4 && image is not null && Count > 0 && !Type.IsComplex)
            return new KernelData(this, image);
        if (Shape.Length == 4 && image is null)
            throw Source.Fail(null, $"the array has the shape {Describe(Shape)}. If it is a convolution kernel, give the image size with --conv HxW, and --stride and --padding: the flattened kernel's norm is not the layer's.");
        if (Shape.Length > 2)
            throw Source.Fail(null, $"the {Type} array has the shape {Describe(Shape)}, which is neither a matrix nor a real 2-D convolution kernel. Save a 2-D slice or reshaping of it.");

        long rows = Shape.Length > 0 ? Shape[0] : 1, columns = Shape.Length > 1 ? Shape[1] : 1;
        Limits.CheckShape(Source, null, rows, columns, Count);
        if (Shape.Length < 2)
            Source.Input.Note($"the array has the shape {Describe(Shape)}, and was read as one column");
        return new DenseData(this, Format, (int)rows, (int)columns, fortranOrder && Shape.Length == 2, Type.IsComplex);
    }

    public void RequireNumbers()
    {
        if (Type.Kind == NumberKind.Text)
            throw Source.Fail(null, "the array holds text, not numbers. Convert it with astype(float) before saving.");
    }

    /// <summary>Every value, with the last index running fastest whatever the file's order.</summary>
    public double[] ReadByRows()
    {
        RequireNumbers();
        double[] stored = ReadAll<double>();
        if (!fortranOrder || Shape.Length < 2)
            return stored;

        int parts = Type.IsComplex ? 2 : 1;
        double[] ordered = new double[stored.Length];
        for (int i = 0; i < stored.Length; i++)
        {
            long place = 0, rest = i / parts;
            foreach (long side in Shape)
                (place, rest) = ((place * side) + (rest % side), rest / side);
            ordered[(place * parts) + (i % parts)] = stored[i];
        }

        return ordered;
    }

    public override void Read(Span<double> values)
    {
        for (int count; !values.IsEmpty; values = values[count..], position += count)
        {
            Span<double> piece = values[..(count = Math.Min(values.Length, ValuesPerRead))];
            Span<byte> raw = Type is { Kind: NumberKind.Float, Size: 8 }
                ? MemoryMarshal.AsBytes(piece)
                : (bytes ??= new byte[Math.Min(Count, ValuesPerRead) * Type.Size]).AsSpan(0, count * Type.Size);
            Source.Fill(raw, Expected);
            Type.Decode(raw, piece);

            // The sum of squares is a quick test, which large finite values fail too.
            if (!MayHoldPadding && !double.IsFinite(Vectors.Dot(piece, piece)))
                RequireFinite(piece);
        }
    }

    public override void End()
    {
        if (endsSource && Source.Skip(1) > 0)
            throw Source.Fail($"byte {Source.Offset - 1}", $"more data follows the array of shape {Describe(Shape)}. Its header is wrong, or several arrays were saved in one file: save each on its own.");
    }

    private static long CountValues(Source source, ElementType type, long[] shape)
    {
        double size = shape.Aggregate((double)type.Size, (product, side) => product * Math.Max(side, 1));
        return size < 1e18
            ? shape.Aggregate(type.IsComplex ? 2L : 1, (product, side) => product * side)
            : throw source.Fail(null, $"the shape {Describe(shape)} is past every limit. Check the header.");
    }

    private void RequireFinite(ReadOnlySpan<double> piece)
    {
        for (int i = 0; i < piece.Length; i++)
        {
            if (double.IsFinite(piece[i]))
                continue;
            long rest = (position + i) / (Type.IsComplex ? 2 : 1);
            long[] index = new long[Shape.Length];
            for (int k = 0; k < index.Length; k++)
            {
                int axis = fortranOrder ? k : index.Length - 1 - k;
                (rest, index[axis]) = Math.DivRem(rest, Shape[axis]);
            }

            throw Source.Fail($"index {Describe(index)}", $"the entry is {(double.IsNaN(piece[i]) ? "NaN" : "infinite")}, so the matrix has no norm. Replace it with a number.");
        }
    }
}
