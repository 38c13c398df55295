namespace NormBound;

/// <summary>The settings of a condition number's interval.</summary>
public sealed record ConditionOptions
{
    /// <summary>The chance that the upper end is too low, from 1e-12 and below 1.</summary>
    public double Delta { get; init; } = 1e-6;

    /// <summary>Stop once upper ≤ (1 + tolerance)·lower. Positive.</summary>
    public double Tolerance { get; init; } = 0.01;

    /// <summary>
    /// If given, ignore the tolerance, and stop once it is known whether the condition number is at most this. The
    /// answer is <see cref="ConditionInterval.Verdict"/>. Finite, and not negative.
    /// </summary>
    public double? Limit { get; init; }

    /// <summary>From 0 to 2⁵³ − 1; fresh if omitted.</summary>
    public long? Seed { get; init; }

    /// <summary>Runs before each look at the token, for a caller who can cancel only from its own thread.</summary>
    internal Action? Poll { get; init; }
}
