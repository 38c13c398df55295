using static Onnx.TensorProto.Types;

namespace NormBound.Networks;

/// <summary>A tensor of the model. Its entries count with the last index running fastest.</summary>
internal abstract record Value(int[] Shape)
{
    public int Rank => Shape.Length;

    public int Size => Shapes.Size(Shape);

    /// <summary>What it is as a function of earlier steps, the latest first.</summary>
    public Formula[] Formulas { get; init; } = [];
}

/// <summary>A tensor that does not depend on the input.</summary>
internal sealed record Constant(int[] Shape, double[] Entries, DataType Type) : Value(Shape)
{
    public static Constant Integers(IEnumerable<long> entries) =>
        new([entries.Count()], [.. entries.Select(entry => (double)entry)], DataType.Int64);

    /// <summary>The entries, for use as weights.</summary>
    public double[] Finite() => Array.TrueForAll(Entries, double.IsFinite)
        ? Entries
        : throw new RefusalException("one of its constants is NaN or infinite.");

    /// <summary>As a runtime would hold it.</summary>
    public Constant Rounded() => Type switch
    {
        DataType.Double => this,
        DataType.Float => Mapped(entry => (float)entry),
        DataType.Bfloat16 => Mapped(entry => NearestBfloat((float)entry)),
        DataType.Float16 => Mapped(entry => (double)(Half)entry),
        DataType.Bool => Mapped(entry => entry == 0 ? 0 : 1),
        _ => Mapped(Math.Truncate),
    };

    public Constant Mapped(Converter<double, double> function) =>
        this with { Entries = Array.ConvertAll(Entries, function) };

    /// <summary>Refuses a product or a quotient of weights that has lost digits to underflow, or overflowed.</summary>
    public static double InRange(double weight, double result) => weight == 0 || double.IsNormal(result)
        ? result
        : throw new RefusalException("one of its factors is NaN, infinite or too near zero for a double.");

    /// <summary>Rounds away the lower half of a float's bits, and a tie to even.</summary>
    private static double NearestBfloat(float value)
    {
        const uint LastKept = 1 << 16;
        uint bits = BitConverter.SingleToUInt32Bits(value);
        uint raised = bits + (LastKept / 2) - ((bits & LastKept) == 0 ? 1u : 0);
        return float.IsNaN(value) ? value : BitConverter.UInt32BitsToSingle(raised & ~(LastKept - 1));
    }
}

/// <summary>A tensor that depends on the input. A reshape is the same step with another shape.</summary>
internal sealed record Variable(int[] Shape, int Step) : Value(Shape)
{
    /// <summary>Whether more than one node reads the step, so that none of them may be folded into it.</summary>
    public bool IsShared { get; init; }
}

/// <summary>A product of variables, which is refused unless later nodes complete it to a known activation.</summary>
internal sealed record Unfinished(int[] Shape, RefusalException Refusal) : Value(Shape);
