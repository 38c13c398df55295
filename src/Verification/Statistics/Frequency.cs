namespace NormBound.Verification;

/// <summary>The range in which a probability lies, with a stated confidence.</summary>
/// <param name="Low">The lower end.</param>
/// <param name="High">The upper end.</param>
public readonly record struct ConfidenceInterval(double Low, double High);

/// <summary>How often something happened in independent trials.</summary>
public sealed record Frequency
{
    /// <summary>Creates the count.</summary>
    /// <param name="events">From 0 to <paramref name="trials"/>.</param>
    /// <param name="trials">At least 1.</param>
    public Frequency(long events, long trials)
    {
        Guard.Range(trials, trials >= 1, "at least 1");
        Guard.Range(events, events >= 0 && events <= trials, "from 0 to the number of trials");
        (Events, Trials) = (events, trials);
    }

    /// <summary>The trials in which it happened.</summary>
    public long Events { get; }

    /// <summary>All the trials.</summary>
    public long Trials { get; }

    /// <summary>Events over trials.</summary>
    public double Rate => (double)Events / Trials;

    /// <summary>The standard error of <see cref="Rate"/>.</summary>
    public double StandardError => Math.Sqrt(Rate * (1 - Rate) / Trials);

    /// <summary>The Clopper–Pearson interval for the probability.</summary>
    /// <param name="errorRate">The most that the chance can be of each end being on the wrong side.</param>
    public ConfidenceInterval Interval(double errorRate)
    {
        Guard.Probability(errorRate);
        return new(BinomialTest.ProbabilityWhere(p => BinomialTest.AtLeast(Events, Trials, p) > errorRate).Low,
            BinomialTest.ProbabilityWhere(p => BinomialTest.AtMost(Events, Trials, p) <= errorRate).High);
    }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{Events} of {Trials} ({Rate:G4})");
}
