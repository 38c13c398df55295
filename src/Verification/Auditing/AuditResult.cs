using static System.FormattableString;

namespace NormBound.Verification;

/// <summary>The outcome of an <see cref="Audit"/>. Its text is a full report.</summary>
public sealed record AuditResult
{
    internal AuditResult(AuditVerdict verdict, AuditCase matrix, double claimedDelta, double falseAlarmRate, long seed)
    {
        Verdict = verdict;
        Case = matrix;
        ClaimedDelta = claimedDelta;
        FalseAlarmRate = falseAlarmRate;
        Seed = seed;
    }

    /// <summary>How the audit ended.</summary>
    public AuditVerdict Verdict { get; }

    /// <summary>Whether no violation was found.</summary>
    public bool Passed => Verdict == AuditVerdict.Passed;

    /// <summary>
    /// The matrix that refuted the claim, that caused the exception, or after a pass that looked riskiest.
    /// </summary>
    public AuditCase Case { get; }

    /// <summary>The risk that the estimator claims.</summary>
    public double ClaimedDelta { get; }

    /// <summary>The most that the chance can be of refuting a true claim.</summary>
    public double FalseAlarmRate { get; }

    /// <summary>The seed that repeats the audit.</summary>
    public long Seed { get; }

    /// <summary>
    /// The failures on <see cref="Case"/> in draws that took no part in choosing it; null after an exception.
    /// </summary>
    public Frequency? Frequency { get; internal init; }

    /// <summary>
    /// The Clopper–Pearson interval of the risk on <see cref="Case"/>, each end wrong with chance at most
    /// half of <see cref="FalseAlarmRate"/>. That is the last test's share, so after a pass it begins below δ.
    /// </summary>
    public ConfidenceInterval ConfidenceInterval => Frequency?.Interval(FalseAlarmRate / 2) ?? new(0, 1);

    /// <summary>
    /// With <c>new RandomSource(FailingSeed)</c> the estimator fails or throws on <see cref="Case"/>.
    /// Null after a pass.
    /// </summary>
    public long? FailingSeed { get; internal init; }

    /// <summary>What the estimator threw.</summary>
    public Exception? Exception { get; internal init; }

    /// <summary>
    /// A risk this large on any one of the matrices that are screened is caught 99 times in 100. The largest, which get
    /// the fewest draws, decide it.
    /// </summary>
    public double DetectableRisk { get; internal init; }

    /// <summary>A risk this large is caught 99 times in 100 on the matrix that the search picks as riskiest.</summary>
    public double DetectableRiskOnRiskiest { get; internal init; }

    /// <summary><see cref="DetectableRisk"/> for the matrices that get the most draws.</summary>
    internal double DetectableRiskOnSmall { get; init; }

    /// <summary>One of the batches that refuted the claim.</summary>
    internal Batch? FailingBatch { get; init; }

    /// <summary>The bounds that the estimator gave in the whole audit.</summary>
    internal long Draws { get; init; }

    /// <summary>
    /// Does nothing after a pass, and otherwise throws the report, so that an audit is one line of a test.
    /// </summary>
    /// <exception cref="AuditFailedException">The audit did not pass.</exception>
    public void ThrowIfFailed()
    {
        if (!Passed)
            throw new AuditFailedException(this);
    }

    /// <inheritdoc/>
    public override string ToString() => Verdict switch
    {
        AuditVerdict.Passed => DescribePass(),
        AuditVerdict.Refuted => DescribeRefutation(),
        _ => DescribeException(),
    };

    private string DescribePass() =>
        Invariant($"Passed at delta = {ClaimedDelta}. The hardest case: {DescribeFailures()}. ")
        + Invariant($"A true rate of {DetectableRiskOnRiskiest:G4} there, of {DetectableRiskOnSmall:G4} on any small ")
        + Invariant($"matrix in its list, or of {DetectableRisk:G4} on any in it, would be caught 99 times in 100. ")
        + DescribeSettings();

    private string DescribeRefutation() =>
        Invariant($"Refuted delta = {ClaimedDelta}: {DescribeFailures()}. ")
        + Invariant($"It fails with new RandomSource({FailingSeed}). {DescribeSettings()}");

    private string DescribeException() =>
        Invariant($"The estimator threw {Exception?.GetType().Name} on {Case} with new RandomSource({FailingSeed}): ")
        + Invariant($"{Exception?.Message} Audit seed {Seed}.");

    private string DescribeFailures()
    {
        (double low, double high) = ConfidenceInterval;
        return Invariant($"on {Case}, the bound was too low in {Frequency} trials, ")
            + Invariant($"so the true rate is in [{low:G4}, {high:G4}]");
    }

    private string DescribeSettings() =>
        Invariant($"Audit seed {Seed}. A true claim is refuted with probability at most {FalseAlarmRate:G2}.");
}
