namespace NormBound.Verification;

/// <summary>A mean of independent draws, each of which is a chance and has the risk for its expectation.</summary>
internal sealed record SampledRisk(double Probability, double StandardError, long Draws, long Seed)
{
    /// <summary>In the normal approximation, chance errs by this many standard errors less than once in 10¹⁰.</summary>
    public const double SignificantErrors = 6.5;

    /// <summary>Whether enough draws contributed for the standard error to be trusted.</summary>
    public bool IsResolved { get; init; } = true;

    public bool IsAbove(double bound) => Probability - (SignificantErrors * StandardError) > bound;
}
