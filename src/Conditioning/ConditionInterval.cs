using NormBound.Conditioning;

namespace NormBound;

/// <summary>
/// Bounds on a condition number: <see cref="Upper"/> is too low with probability at most <see cref="Delta"/>, and
/// <see cref="Guarantee"/> says what that rests on.
/// </summary>
public record ConditionInterval
{
    private readonly Enclosure value;
    private readonly ConditionOptions options;

    internal ConditionInterval(Enclosure value, Work work, StopReason shortfall)
    {
        this.value = value;
        options = work.Options;
        Seed = work.Seed;
        StopReason goal = options.Limit is null ? StopReason.Tolerance : StopReason.Decided;
        StopReason = value.Meets(options) ? goal : shortfall;
    }

    /// <summary>The lower bound. It is finite, even for a singular matrix.</summary>
    public double Lower => value.Lower;

    /// <summary>The upper bound, or infinity if there is none.</summary>
    public double Upper => value.Upper;

    /// <summary>The most that the chance of <see cref="Upper"/> being too low can be.</summary>
    public double Delta => options.Delta;

    /// <summary>What <see cref="Upper"/> rests on. It is <see cref="Guarantee.None"/> if that is infinite.</summary>
    public Guarantee Guarantee => value.OfUpper;

    /// <summary>
    /// What <see cref="Lower"/> rests on. It is certain for the 2-norm condition number of a stored matrix. Where it is
    /// only probable, its chance of being wrong is part of <see cref="Delta"/>.
    /// </summary>
    public Guarantee LowerGuarantee => value.OfLower;

    /// <summary>Whether Upper ≤ (1 + tolerance)·Lower.</summary>
    public bool Converged => value.IsWithin(options.Tolerance);

    /// <summary>
    /// Why the work stopped. <see cref="StopReason.Precision"/> means that rounding, or the solver's own errors, allow
    /// no better interval.
    /// </summary>
    public StopReason StopReason { get; }

    /// <summary>Whether the number is at most <see cref="ConditionOptions.Limit"/>; null if none was set.</summary>
    public Verdict? Verdict => options.Limit is double limit ? value.Against(limit) : null;

    /// <summary>The seed that repeats this result.</summary>
    public long Seed { get; }

    /// <inheritdoc/>
    public sealed override string ToString()
    {
        string summary = FormattableString.Invariant($"[{Lower}, {Upper}], {Promise()}, seed {Seed}");
        if (StopReason is StopReason.Budget or StopReason.Precision)
            summary += $"; did not converge ({StopReason})";
        return Verdict is null ? summary : FormattableString.Invariant($"{Verdict} for {options.Limit}: {summary}");
    }

    private string Promise()
    {
        if (Guarantee != Guarantee.None || double.IsFinite(Upper) || LowerGuarantee == Guarantee.None)
            return Guarantee.Describe(Delta);
        if (Verdict == NormBound.Verdict.Above)
            return "no upper bound was needed";
        return "no upper bound: the matrix is singular or too ill-conditioned, or its solver too inexact";
    }
}
