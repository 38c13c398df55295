namespace NormBound.Verification;

/// <summary>Tests anyone's randomized upper bound on the spectral norm against the failure probability that it claims.</summary>
public static class Audit
{
    /// <summary>
    /// Runs the estimator on 20 matrices of known norm: rotated and not, rectangular, at several scales, hard and easy.
    /// It searches with one set of draws and confirms with fresh ones. NaN counts as a failure.
    /// </summary>
    /// <param name="upperBound">Returns the bound for an operator, and takes all its randomness from its second argument.</param>
    /// <param name="claimedDelta">The most that the chance of a bound below the norm is claimed to be.</param>
    /// <param name="draws">About how many times to call the estimator, from 1,000 to 10⁹. More draws catch smaller violations.</param>
    /// <param name="falseAlarmRate">The most that the chance can be of refuting a true claim.</param>
    /// <param name="seed">From 0 to 2⁵³ − 1; fresh if omitted.</param>
    /// <param name="progress">Is told the fraction done.</param>
    /// <param name="cancellationToken">Is checked between calls of the estimator, which all come from the calling thread.</param>
    public static AuditResult Run(
        Func<LinearOperator, RandomSource, double> upperBound, double claimedDelta, int draws = 2_000_000, double falseAlarmRate = 1e-6,
        long? seed = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(upperBound);
        Guard.Probability(claimedDelta);
        Guard.Range(draws, draws is >= 1000 and <= 1_000_000_000, "from 1000 to 1e9");
        Guard.Probability(falseAlarmRate);
        return new Auditor(upperBound, claimedDelta, draws, falseAlarmRate, new RandomSource(seed), progress, cancellationToken).Run();
    }

    /// <summary>
    /// A fifth of the draws screens every matrix, and a suspect is confirmed at once. Two fifths find the riskiest matrix by
    /// halving the field, and two fifths confirm it. Half the false-alarm rate goes to that, and half to the suspects.
    /// </summary>
    private sealed class Auditor(
        Func<LinearOperator, RandomSource, double> upperBound, double delta, int draws, double falseAlarmRate, RandomSource random,
        IProgress<double>? progress, CancellationToken cancellationToken)
    {
        private const double Suspicion = 0.002;
        private const double MissRate = 0.01;
        private const int Halvings = 4;

        // The matrices are rounded, so their norms are known to about 1e-14.
        private const double NormError = 1e-12;

        private readonly AuditCase[] cases = AuditCase.Gallery(delta, random);
        private long calls;
        private long? failingSeed;
        private (AuditCase Case, Exception Exception)? thrown;

        private int ScreeningDraws => draws / 5 / cases.Length;

        private int SuspectDraws => 4 * ScreeningDraws;

        private int FinalDraws => draws / 5 * 2;

        private double SuspectFalseAlarmRate => falseAlarmRate / 2 / cases.Length;

        public AuditResult Run()
        {
            // The screening has the fewest draws. If it could not catch a bound that always fails, a pass would mean nothing.
            bool hasPower = Math.Pow(delta, ScreeningDraws) <= Suspicion && Math.Pow(delta, SuspectDraws) <= SuspectFalseAlarmRate;
            Guard.Range(draws, hasPower, "larger to test this delta at this false-alarm rate");
            var failures = new Dictionary<AuditCase, long>();
            foreach (AuditCase matrix in cases)
            {
                Frequency screened = Try(matrix, ScreeningDraws);
                failures[matrix] = screened.Events;
                if (BinomialTest.IsAbove(screened, delta, Suspicion) && Confirm(matrix, SuspectDraws, SuspectFalseAlarmRate) is { Passed: false } refutation)
                    return refutation;
            }

            AuditCase[] field = cases;
            for (int round = 0; round < Halvings; round++)
            {
                field = [.. field.OrderByDescending(matrix => failures[matrix]).Take((field.Length + 1) / 2)];
                foreach (AuditCase matrix in field)
                    failures[matrix] += Try(matrix, FinalDraws / Halvings / field.Length).Events;
            }

            return Confirm(field.MaxBy(matrix => failures[matrix])!, FinalDraws, falseAlarmRate / 2);
        }

        private AuditResult Confirm(AuditCase matrix, int count, double level)
        {
            Frequency frequency = Try(matrix, count);
            bool refuted = BinomialTest.IsAbove(frequency, delta, level);
            AuditVerdict verdict = thrown is not null ? AuditVerdict.Threw : refuted ? AuditVerdict.Refuted : AuditVerdict.Passed;
            return new AuditResult(verdict, thrown?.Case ?? matrix, delta, falseAlarmRate, random.Seed)
            {
                Frequency = thrown is null ? frequency : null,
                Exception = thrown?.Exception,
                FailingSeed = verdict == AuditVerdict.Passed ? null : failingSeed,

                // To be caught for certain, a matrix must both look suspect and be confirmed.
                DetectableRisk = Math.Max(
                    BinomialTest.Detectable(delta, ScreeningDraws, Suspicion, MissRate / 2),
                    BinomialTest.Detectable(delta, SuspectDraws, SuspectFalseAlarmRate, MissRate / 2)),
                DetectableRiskOnRiskiest = BinomialTest.Detectable(delta, FinalDraws, falseAlarmRate / 2, MissRate),
            };
        }

        /// <summary>Counts failures in fresh draws. After an exception the estimator is not called again.</summary>
        private Frequency Try(AuditCase matrix, int count)
        {
            long failures = 0;
            for (int i = 0; i < count && thrown is null; i++, calls++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                long seed = random.NextSeed();
                try
                {
                    if (!(upperBound(matrix.Operator, new RandomSource(seed)) >= matrix.Spectrum.Norm * (1 - NormError)))
                        (failures, failingSeed) = (failures + 1, seed);
                }
                catch (Exception exception) when (!cancellationToken.IsCancellationRequested)
                {
                    (thrown, failingSeed) = ((matrix, exception), seed);
                }

                if (calls % 4096 == 0)
                    progress?.Report(Math.Min(1, (double)calls / draws));
            }

            return new Frequency(failures, count);
        }
    }
}
