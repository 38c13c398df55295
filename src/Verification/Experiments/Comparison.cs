namespace NormBound.Verification.Experiments;

/// <summary>One contender on one matrix, with three products.</summary>
/// <param name="Matrix">The matrix.</param>
/// <param name="Contender">The method and its calibration.</param>
/// <param name="FromSpectrum">The bulk of the draws.</param>
/// <param name="FromOperator">Fewer draws, by the public estimator on the real operator.</param>
/// <param name="ExactRisk">Null for Lanczos, which has no formula.</param>
internal sealed record Comparison(TestMatrix Matrix, Contender Contender, Tally FromSpectrum, Tally FromOperator, double? ExactRisk)
{
    private const int BatchSize = 4096;
    private const int PilotDraws = 2000;

    public PaperFigure? PaperRisk => ExactRisk is double exact ? PaperFigures.Risk(Matrix, Contender, exact) : null;

    public PaperFigure? PaperMeanError => PaperFigures.MeanError(Matrix, Contender, FromSpectrum);

    /// <summary>The difference of the two mean errors, in standard errors.</summary>
    public double OperatorGap => (FromOperator.MeanError - FromSpectrum.MeanError) / (FromSpectrum.ErrorDeviation * Math.Sqrt((1.0 / FromOperator.Draws) + (1.0 / FromSpectrum.Draws)));

    /// <summary>Whether the mean errors are within five standard errors, and the two risks' intervals at 1e-7 overlap.</summary>
    public bool OperatorAgrees =>
        Math.Abs(OperatorGap) <= 5 && (FromSpectrum.Failures.Interval(1e-7), FromOperator.Failures.Interval(1e-7)) is var (a, b) && a.Low <= b.High && b.Low <= a.High;

    /// <summary>Whether the failures drawn from the spectrum agree with the exact risk, at a false-alarm rate of 1e-7.</summary>
    public bool? RiskAgrees => ExactRisk is double exact ? BinomialTest.Agrees(FromSpectrum.Failures, exact, 1e-7) : null;

    public static Comparison[] Run(TestMatrix matrix, long draws, RandomSource random, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        Contender[] contenders = Contender.All;
        (double Low, double High)[] ranges = Ranges(matrix, random.NextSeed());
        Tally[,] bulk = SampleBudgets(matrix, contenders, 1, draws, c => new Tally(ranges[c].Low, ranges[c].High), random.NextSeed(), progress, cancellationToken);

        // A product with the Fréchet derivative takes about a millisecond, and one with the others microseconds.
        long real = Math.Max(20, draws / (matrix.Operator.Columns > 1000 ? 5000 : 100));
        return [.. contenders.Select((contender, c) => new Comparison(
            matrix, contender, bulk[c, 0], RunEstimator(matrix, contender, real, random.NextSeed(), cancellationToken),
            contender.Theta is double theta ? Risk.Exact(contender.Method, theta, matrix.Spectrum, cancellationToken) : null))];
    }

    /// <summary>A tally for each contender and each of the budgets 3, 6, 9, ….</summary>
    public static Tally[,] SampleBudgets(
        TestMatrix matrix, Contender[] contenders, int budgets, long draws, Func<int, Tally> newTally, long seed,
        IProgress<double>? progress, CancellationToken cancellationToken)
    {
        // The batches grow with a long run, so that their tallies stay few.
        Tally[][] batches = Batches.Map(draws, (int)Math.Max(BatchSize / budgets, draws / 1000), (batch, count) =>
        {
            var sampler = new BudgetSampler(matrix.Spectrum, contenders, budgets, new Generator(seed, batch));
            Tally[] tallies = [.. Enumerable.Range(0, contenders.Length * budgets).Select(i => newTally(i / budgets))];
            for (int draw = 0; draw < count; draw++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                sampler.Draw();
                for (int i = 0; i < tallies.Length; i++)
                    tallies[i].Add(sampler.Estimate(i / budgets, i % budgets));
            }

            return tallies;
        }, progress, cancellationToken);

        var merged = new Tally[contenders.Length, budgets];
        for (int i = 0; i < merged.Length; i++)
            merged[i / budgets, i % budgets] = Tally.Merge(batches.Select(batch => batch[i]));
        return merged;
    }

    /// <summary>A short pilot run finds where each histogram must lie.</summary>
    private static (double, double)[] Ranges(TestMatrix matrix, long seed)
    {
        var sampler = new BudgetSampler(matrix.Spectrum, Contender.All, 1, new Generator(seed));
        double[][] estimates = Vectors.Block(Contender.All.Length, PilotDraws);
        for (int draw = 0; draw < PilotDraws; draw++)
        {
            sampler.Draw();
            for (int c = 0; c < estimates.Length; c++)
                estimates[c][draw] = sampler.Estimate(c, 0);
        }

        return [.. estimates.Select(drawn =>
        {
            Array.Sort(drawn);
            double low = drawn[2], high = drawn[^5], padding = 0.1 * (high - low);
            return (Math.Max(0, low - padding), high + padding);
        })];
    }

    private static Tally RunEstimator(TestMatrix matrix, Contender contender, long draws, long seed, CancellationToken cancellationToken) =>
        Tally.Merge(Batches.Map(draws, (int)Math.Max(10, draws / 1000), (batch, count) =>
        {
            var generator = new Generator(seed, batch);
            var tally = new Tally();
            for (int draw = 0; draw < count; draw++)
                tally.Add(contender.Estimate(matrix.Operator, generator.NextSeed()) / matrix.Spectrum.Norm);
            return tally;
        }, null, cancellationToken));
}
