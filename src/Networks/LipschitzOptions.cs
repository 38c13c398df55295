namespace NormBound.Networks;

/// <summary>The settings of a network's Lipschitz bound.</summary>
public sealed record LipschitzOptions
{
    /// <summary>The chance that any of the upper bounds is too low, from 1e-12 and below 1.</summary>
    public double Delta { get; init; } = 1e-6;

    /// <summary>If given, <see cref="LipschitzEstimate.Verdict"/> says whether the constant is at most this.</summary>
    public double? Limit { get; init; }

    /// <summary>From 0 to 2⁵³ − 1; fresh if omitted.</summary>
    public long? Seed { get; init; }
}
