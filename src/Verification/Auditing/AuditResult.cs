using static System.FormattableString;

namespace NormBound.Verification;

/// <summary>How an audit ended.</summary>
public enum AuditVerdict
{
    /// <summary>No violation was found.</summary>
    Passed,

    /// <summary>The bound was too low, or NaN, significantly more often than claimed.</summary>
    Refuted,

    /// <summary>The estimator threw an exception.</summary>
    Threw,
}

/// <summary>The outcome of <see cref="Audit.Run"/>. Its text is a full report.</summary>
public sealed record AuditResult
{
    internal AuditResult(AuditVerdict verdict, AuditCase matrix, double claimedDelta, double falseAlarmRate, long seed) =>
        (Verdict, Case, ClaimedDelta, FalseAlarmRate, Seed) = (verdict, matrix, claimedDelta, falseAlarmRate, seed);

    /// <summary>How the audit ended.</summary>
    public AuditVerdict Verdict { get; }

    /// <summary>Whether no violation was found.</summary>
    public bool Passed => Verdict == AuditVerdict.Passed;

    /// <summary>The matrix that refuted the claim, that caused the exception, or after a pass that looked riskiest.</summary>
    public AuditCase Case { get; }

    /// <summary>The risk that the estimator claims.</summary>
    public double ClaimedDelta { get; }

    /// <summary>The most that the chance can be of refuting a true claim.</summary>
    public double FalseAlarmRate { get; }

    /// <summary>The seed that repeats the audit.</summary>
    public long Seed { get; }

    /// <summary>The failures on <see cref="Case"/> in draws that took no part in choosing it; null after an exception.</summary>
    public Frequency? Frequency { get; internal init; }

    /// <summary>The Clopper–Pearson interval of the risk on <see cref="Case"/>, each end wrong with chance at most <see cref="FalseAlarmRate"/>.</summary>
    public ConfidenceInterval ConfidenceInterval => Frequency?.Interval(FalseAlarmRate) ?? new(0, 1);

    /// <summary>With <c>new RandomSource(FailingSeed)</c> the estimator fails or throws on <see cref="Case"/>. Null after a pass.</summary>
    public long? FailingSeed { get; internal init; }

    /// <summary>What the estimator threw.</summary>
    public Exception? Exception { get; internal init; }

    /// <summary>A risk this large on any one of the audit's matrices is caught 99 times in 100.</summary>
    public double DetectableRisk { get; internal init; }

    /// <summary>A risk this large is caught 99 times in 100 on the matrix that the search picks as riskiest.</summary>
    public double DetectableRiskOnRiskiest { get; internal init; }

    /// <summary>Does nothing after a pass, and otherwise throws the report, so that an audit is one line of a test.</summary>
    /// <exception cref="AuditFailedException">The audit did not pass.</exception>
    public void ThrowIfFailed()
    {
        if (!Passed)
            throw new AuditFailedException(this);
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        (double low, double high) = ConfidenceInterval;
        string seen = Invariant($"on {Case}, the bound failed in {Frequency} draws, so its risk there is in [{low:G4}, {high:G4}]");
        string repeat = Invariant($"Audit seed {Seed}; false-alarm rate {FalseAlarmRate:G2}.");
        return Verdict switch
        {
            AuditVerdict.Passed => Invariant($"Passed at delta = {ClaimedDelta}. The riskiest case: {seen}. ")
                + Invariant($"A risk of {DetectableRiskOnRiskiest:G4} there, or of {DetectableRisk:G4} on any matrix tried, would be caught 99 times in 100. {repeat}"),
            AuditVerdict.Refuted => Invariant($"Refuted delta = {ClaimedDelta}: {seen}. It fails with new RandomSource({FailingSeed}). {repeat}"),
            _ => Invariant($"The estimator threw {Exception?.GetType().Name} on {Case} with new RandomSource({FailingSeed}): {Exception?.Message} Audit seed {Seed}."),
        };
    }
}

/// <summary>An audit refuted an estimator, or the estimator threw.</summary>
public sealed class AuditFailedException : Exception
{
    internal AuditFailedException(AuditResult result)
        : base(result.ToString(), result.Exception) => Result = result;

    /// <summary>The audit's findings.</summary>
    public AuditResult Result { get; }
}
