using NormBound.Conditioning;

namespace NormBound;

/// <summary>
/// Bounds on the 2-norm condition number, and on the two singular values that it is the ratio of. All three hold
/// together, except with probability <see cref="ConditionInterval.Delta"/>.
/// </summary>
public sealed record ConditionEstimate : ConditionInterval
{
    internal ConditionEstimate(Enclosure value, Work work, StopReason shortfall)
        : base(value, work, shortfall) => Solves = work.Solves;

    /// <summary>The largest singular value, ‖A‖₂. Its upper end is infinite if there is no proved one.</summary>
    public SingularValueBounds Largest { get; internal init; }

    /// <summary>The smallest singular value. Its lower end is 0 if there is no proved one.</summary>
    public SingularValueBounds Smallest { get; internal init; }

    /// <summary>The solves that were made, with A or with Aᵀ, those of iterative refinement included.</summary>
    public int Solves { get; }
}
