using static NormBound.Upward;

namespace NormBound;

/// <summary>
/// An operator that is computed in many steps, for the length of one run. Its plain error grows with the product of the
/// steps' norms, which can be 10¹⁸ times its own. But its computed vectors v solve a triangular system I − S up to
/// their local errors e. So if ‖(I − S)⁻¹‖ ≤ G and ‖e‖ ≤ η‖v‖ + U, with c for the scale of the result,
/// <code>
///     ‖computed − exact‖ ≤ c·G·(ηG‖x‖ + U)/(1 − ηG)
/// </code>
/// Reference: docs/why/rounding.md.
/// </summary>
internal abstract class WatchedSteps(LinearOperator original)
    : BlockOperator(original.Rows, original.Columns, original.HasTranspose, original.Precision)
{
    /// <summary>An operator whose steps a run may measure.</summary>
    public interface ISource
    {
        WatchedSteps Watched();
    }

    public abstract bool IsMeasured { get; }

    internal override Traits Traits => original.Traits;

    /// <summary>The formula above.</summary>
    public static ErrorBound ErrorFrom(double scale, double inverseNorm, double eta, double underflow)
    {
        double feedback = Times(eta, inverseNorm);
        if (!(feedback < 0.5))
            return ErrorBound.None;

        // Below ½, 1/(1 − ηG) is at most 1 + 2ηG.
        double size = Times(scale, inverseNorm);
        double gain = Times(size, Plus(1, 2 * feedback));
        return ErrorBound.None with
        {
            Absolute = Times(gain, feedback),
            Underflow = Times(gain, underflow),
            Size = size,
        };
    }

    /// <summary>(I − S)⁻¹ with scales from a pilot, and what takes its norm G. Null if that is no use.</summary>
    public abstract (CheckedInverse Inverse, Action<double> Accept)? PrepareMeasuring(Generator generator);

    internal sealed override ErrorBound Error(ErrorUse use)
    {
        ErrorBound plain = original.Error(use);
        if (!IsMeasured)
            return plain;

        ErrorBound bySystem = MeasuredError(use);
        ErrorBound lesser = bySystem.At(0) < plain.At(0) ? bySystem : plain;
        return lesser with { Size = Math.Min(plain.Size, bySystem.Size) };
    }

    internal sealed override void Product(
        ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed) =>
        original.Product(inputs, outputs, transposed);

    protected abstract ErrorBound MeasuredError(ErrorUse use);
}
