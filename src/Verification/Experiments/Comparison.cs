namespace NormBound.Verification.Experiments;

/// <summary>One contender on one matrix, with three products.</summary>
/// <param name="Matrix">The matrix.</param>
/// <param name="Contender">The method and its calibration.</param>
/// <param name="FromSpectrum">The bulk of the draws.</param>
/// <param name="FromOperator">Fewer draws, by the public estimator on the real operator.</param>
/// <param name="ExactRisk">Null for Lanczos and Deflated, which have no formula.</param>
internal sealed record Comparison(
    TestMatrix Matrix, Contender Contender, Tally FromSpectrum, Tally FromOperator, double? ExactRisk)
{
    private const double FalseAlarmRate = 1e-7;
    private const double MostStandardErrors = 5;

    // The batches grow with a long run, so that their tallies stay about this few.
    private const int MostBatches = 1000;
    private const int SpectrumBatchSize = 4096;
    private const int OperatorBatchSize = 10;

    // The draws from the spectrum for each one on the operator. A product with the Fréchet derivative, which is the
    // only wide operator, takes about a millisecond, and one with the others microseconds.
    private const int OperatorCost = 100;
    private const int WideOperatorCost = 5000;
    private const int WideColumns = 1000;
    private const int FewestOperatorDraws = 20;

    // A histogram spans a pilot run without its most extreme draws, and a share of that span more on either side.
    private const int PilotDraws = 2000;
    private const int LowOutliers = 2;
    private const int HighOutliers = 4;
    private const double PaddingShare = 0.1;

    public ReportedValue? PaperRisk => ExactRisk is double exact ? ReportedValues.Risk(Matrix, Contender, exact) : null;

    public ReportedValue? PaperMeanError => ReportedValues.MeanError(Matrix, Contender, FromSpectrum);

    /// <summary>The difference of the two mean errors, in standard errors.</summary>
    public double OperatorGap
    {
        get
        {
            double difference = FromOperator.MeanError - FromSpectrum.MeanError;
            double reciprocalDraws = (1.0 / FromOperator.Draws) + (1.0 / FromSpectrum.Draws);
            double standardError = FromSpectrum.ErrorDeviation * Math.Sqrt(reciprocalDraws);
            return difference / standardError;
        }
    }

    /// <summary>Whether the two mean errors are close, and the two risks' intervals overlap.</summary>
    public bool OperatorAgrees => Math.Abs(OperatorGap) <= MostStandardErrors && RiskIntervalsOverlap();

    /// <summary>Whether the failures drawn from the spectrum agree with the exact risk.</summary>
    public bool? RiskAgrees =>
        ExactRisk is double exact ? BinomialTest.Agrees(FromSpectrum.Failures, exact, FalseAlarmRate) : null;

    /// <summary>A comparison for each of <see cref="Contender.All"/>.</summary>
    public static Comparison[] Run(
        TestMatrix matrix,
        long draws,
        RandomSource random,
        IProgress<double>? progress,
        CancellationToken cancellationToken)
    {
        Contender[] contenders = Contender.All;
        (double Low, double High)[] ranges = HistogramRanges(matrix, random.NextSeed());
        Tally[,] bulk = SampleBudgets(
            matrix, contenders, budgets: 1, draws, NewHistogram, random.NextSeed(), progress, cancellationToken);

        int cost = matrix.Operator.Columns > WideColumns ? WideOperatorCost : OperatorCost;
        long operatorDraws = Math.Max(FewestOperatorDraws, draws / cost);
        var comparisons = new Comparison[contenders.Length];
        for (int c = 0; c < contenders.Length; c++)
        {
            Contender contender = contenders[c];
            Tally fromOperator = RunEstimator(matrix, contender, operatorDraws, random.NextSeed(), cancellationToken);
            double? exactRisk = null;
            if (contender != Contender.Deflated && contender.Theta is double theta)
                exactRisk = Risk.Exact(contender.Method, theta, matrix.Spectrum, cancellationToken);
            comparisons[c] = new Comparison(matrix, contender, bulk[c, 0], fromOperator, exactRisk);
        }

        return comparisons;

        Tally NewHistogram(int contender) => new(ranges[contender].Low, ranges[contender].High);
    }

    /// <summary>
    /// A tally for each contender and each of the budgets 3, 6, 9, …. <c>newTally</c> is given the contender's index.
    /// </summary>
    public static Tally[,] SampleBudgets(
        TestMatrix matrix,
        Contender[] contenders,
        int budgets,
        long draws,
        Func<int, Tally> newTally,
        long seed,
        IProgress<double>? progress,
        CancellationToken cancellationToken)
    {
        int batchSize = (int)Math.Max(SpectrumBatchSize / budgets, draws / MostBatches);
        Tally[][][] batches = Batches.Map(draws, batchSize, SampleBatch, progress, cancellationToken);

        var merged = new Tally[contenders.Length, budgets];
        for (int c = 0; c < contenders.Length; c++)
        {
            for (int b = 0; b < budgets; b++)
                merged[c, b] = Tally.Merge(batches.Select(batch => batch[c][b]));
        }

        return merged;

        Tally[][] SampleBatch(int batch, int count)
        {
            var sampler = new BudgetSampler(matrix.Spectrum, contenders, budgets, new Generator(seed, batch));
            var tallies = new Tally[contenders.Length][];
            for (int c = 0; c < tallies.Length; c++)
                tallies[c] = [.. Enumerable.Repeat(c, budgets).Select(newTally)];

            for (int draw = 0; draw < count; draw++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                sampler.Draw();
                AddEstimates(sampler, tallies);
            }

            return tallies;
        }
    }

    private static void AddEstimates(BudgetSampler sampler, Tally[][] tallies)
    {
        for (int c = 0; c < tallies.Length; c++)
        {
            Tally[] byBudget = tallies[c];
            for (int b = 0; b < byBudget.Length; b++)
                byBudget[b].Add(sampler.Estimate(c, b));
        }
    }

    /// <summary>A short pilot run finds where each histogram must lie.</summary>
    private static (double, double)[] HistogramRanges(TestMatrix matrix, long seed)
    {
        var sampler = new BudgetSampler(matrix.Spectrum, Contender.All, budgets: 1, new Generator(seed));
        double[][] estimates = Vectors.Block(Contender.All.Length, PilotDraws);
        for (int draw = 0; draw < PilotDraws; draw++)
        {
            sampler.Draw();
            for (int c = 0; c < estimates.Length; c++)
                estimates[c][draw] = sampler.Estimate(c, budget: 0);
        }

        return Array.ConvertAll(estimates, PaddedRange);
    }

    private static (double Low, double High) PaddedRange(double[] estimates)
    {
        Array.Sort(estimates);
        double low = estimates[LowOutliers];
        double high = estimates[^(HighOutliers + 1)];
        double padding = PaddingShare * (high - low);
        return (Math.Max(0, low - padding), high + padding);
    }

    private static Tally RunEstimator(
        TestMatrix matrix, Contender contender, long draws, long seed, CancellationToken cancellationToken)
    {
        int batchSize = (int)Math.Max(OperatorBatchSize, draws / MostBatches);
        Tally[] batches = Batches.Map(draws, batchSize, RunBatch, progress: null, cancellationToken);
        return Tally.Merge(batches);

        Tally RunBatch(int batch, int count)
        {
            var generator = new Generator(seed, batch);
            var tally = new Tally();
            for (int draw = 0; draw < count; draw++)
            {
                double estimate = contender.Estimate(matrix.Operator, generator.NextSeed());
                tally.Add(estimate / matrix.Spectrum.Norm);
            }

            return tally;
        }
    }

    private bool RiskIntervalsOverlap()
    {
        ConfidenceInterval sampled = FromSpectrum.Failures.Interval(FalseAlarmRate);
        ConfidenceInterval real = FromOperator.Failures.Interval(FalseAlarmRate);
        return sampled.Low <= real.High && real.Low <= sampled.High;
    }
}
