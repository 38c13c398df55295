namespace NormBound.Methods;

/// <summary>What a <see cref="ChosenEstimator"/> found: an interval, and a verdict if it had a limit.</summary>
internal sealed record Outcome(NormEstimate Estimate, Verdict? Verdict)
{
    /// <summary>If it was asked for, a unit x whose ‖Ax‖ is at least the lower bound.</summary>
    public double[]? Vector { get; init; }
}
