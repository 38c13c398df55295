namespace NormBound.Cli;

/// <summary>What <c>estimate</c> found: an interval, and with <c>--at-most</c> a verdict.</summary>
internal sealed record Outcome(NormEstimate Estimate, Verdict? Verdict)
{
    /// <summary>With <c>--vector</c>, a unit x whose ‖Ax‖ is at least the lower bound.</summary>
    public double[]? Vector { get; init; }

    public int Status => ExitCode.For(Verdict);
}
