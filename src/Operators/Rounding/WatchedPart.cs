namespace NormBound;

/// <summary>
/// A part of an expression, for the length of one run, with what the run has learnt of its size and its precision.
/// Until it is given a proved size, a part with none of its own is taken to be as large as the largest gain it shows.
/// </summary>
internal sealed class WatchedPart(LinearOperator part)
    : BlockOperator(part.Rows, part.Columns, part.HasTranspose, part.Precision)
{
    private double? largestGain;

    public LinearOperator Part => part;

    public bool HasOwnSize { get; } = double.IsFinite(part.Error(ErrorUse.Term | ErrorUse.Forecast).Size);

    public double? MeasuredSize { get; set; }

    /// <summary>The error of a function relative to its norm, if that is not the one it states.</summary>
    public double? MeasuredPrecision { get; set; }

    internal override Traits Traits => part.Traits with { Sweeps = SweepKind.Plain };

    internal override ErrorBound Error(ErrorUse use)
    {
        ErrorBound error = part.Error(use);
        double size = MeasuredSize ?? largestGain ?? double.PositiveInfinity;
        return error with { Relative = MeasuredPrecision ?? error.Relative, Size = Math.Min(error.Size, size) };
    }

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        part.Product(inputs, outputs, transposed);
        if (HasOwnSize || MeasuredSize is not null)
            return;

        for (int i = 0; i < inputs.Length; i++)
        {
            double length = Vectors.Norm(inputs[i]);
            if (length > 0)
                largestGain = Math.Max(largestGain ?? 0, Vectors.Norm(outputs[i]) / length);
        }
    }
}
