namespace NormBound;

/// <summary>
/// A part of an expression, for the length of one run, with what the run has learnt of its size. Until it is given a
/// proved one, a part with no size of its own is taken to be as large as the largest gain that its products show.
/// </summary>
internal sealed class WatchedPart(LinearOperator part)
    : BlockOperator(part.Rows, part.Columns, part.HasTranspose, part.Precision)
{
    private double? largestGain;

    public LinearOperator Part => part;

    public bool HasOwnSize { get; } = double.IsFinite(part.Error(ErrorUse.Term | ErrorUse.Forecast).Size);

    public double? MeasuredSize { get; set; }

    internal override Traits Traits => part.Traits with { Sweeps = SweepKind.Plain };

    internal override ErrorBound Error(ErrorUse use)
    {
        ErrorBound error = part.Error(use);
        double size = MeasuredSize ?? largestGain ?? double.PositiveInfinity;
        return error with { Size = Math.Min(error.Size, size) };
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
