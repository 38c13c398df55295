namespace NormBound.Verification.Experiments;

/// <summary>
/// Every table and figure of the paper, redone. The same seed gives the same numbers, whatever the thread count.
/// </summary>
internal sealed class Reproduction
{
    public const long PaperSamples = 1_000_000;

    private const int Budgets = 12;
    private const int FewestDraws = 100;

    // A draw of every budget costs about this many of the first, and more on the large spectra.
    private const int BudgetsCost = 50;
    private const int LargeBudgetsCost = 200;

    // These give Deflated's oracle θ to about 0.1%.
    private const int OracleDraws = 40_000;

    private const string RankTwo = "rank-2";

    public Reproduction(
        long samples,
        long? seed,
        IProgress<(string Stage, double Fraction)>? progress,
        CancellationToken cancellationToken)
    {
        Guard.Range(samples, samples is >= FewestDraws and <= 1_000_000_000, "from 100 to 1000000000");
        var random = new RandomSource(seed);
        Samples = samples;
        Seed = random.Seed;
        Matrices = TestMatrix.All(random);

        progress?.Report(("the theta table", 0));
        ThetaTable = TheoryChecks.ThetaTable(cancellationToken);

        progress?.Report(("the theorem and the counterexamples", 0));
        Theorem = TheoryChecks.TheoremAt(Contender.Published.Theta!.Value, random, cancellationToken);
        Counterexamples =
            [.. Theta.PublishedDeltas.Select(delta => TheoryChecks.CounterexampleAt(delta, cancellationToken))];
        OracleThetas = FindOracleThetas(random.NextSeed(), cancellationToken);

        Comparisons = CompareAtThreeProducts(random, progress, cancellationToken);
        Convergences = CompareAtLargerBudgets(random, progress, cancellationToken);

        progress?.Report(("the variants of Counterbalance", 0));
        Variants = [.. Matrices.Select(matrix => VariantErrors.Of(matrix, samples, random, cancellationToken))];
        OneVectorFailures = VariantErrors.SampleWorstOfOneVector(samples, random.NextSeed(), cancellationToken);
    }

    public long Samples { get; }

    public long Seed { get; }

    public TestMatrix[] Matrices { get; }

    public ThetaRow[] ThetaTable { get; }

    public TheoremPlot Theorem { get; }

    public Counterexample[] Counterexamples { get; }

    /// <summary>The θ at which each method's risk on the rank-2 matrix is δ.</summary>
    public Dictionary<Contender, double> OracleThetas { get; }

    public Comparison[] Comparisons { get; }

    public Convergence[] Convergences { get; }

    public VariantErrors[] Variants { get; }

    /// <summary>The failures of the variant with one vector, on its worst spectrum.</summary>
    public Frequency OneVectorFailures { get; }

    public Comparison Of(TestMatrix matrix, Contender contender) =>
        Comparisons.Single(row => row.Matrix.Id == matrix.Id && row.Contender == contender);

    private Dictionary<Contender, double> FindOracleThetas(long seed, CancellationToken cancellationToken)
    {
        Spectrum spectrum = Matrices.Single(matrix => matrix.Id == RankTwo).Spectrum;
        var thetas = new Dictionary<Contender, double>();
        foreach (Contender contender in Contender.Proved.Where(contender => contender.Theta is not null))
        {
            Method method = contender.Method;
            thetas[contender] = Risk.ThetaWhere(method, Contender.Delta, theta => RiskOf(method, theta));
        }

        return thetas;

        // With one seed, the sampled risk is a smooth function of θ.
        double RiskOf(Method method, double theta) => method == Method.Deflated
            ? DeflatedRisk.Sample(theta, spectrum, OracleDraws, seed, cancellationToken).Probability
            : Risk.Exact(method, theta, spectrum, cancellationToken);
    }

    private Comparison[] CompareAtThreeProducts(
        RandomSource random, IProgress<(string, double)>? progress, CancellationToken cancellationToken)
    {
        List<Comparison> comparisons = [];
        foreach (TestMatrix matrix in Matrices)
        {
            var stage = new StageProgress($"{matrix.Id}, three products", progress);
            comparisons.AddRange(Comparison.Run(matrix, Samples, random, stage, cancellationToken));
        }

        return [.. comparisons];
    }

    private Convergence[] CompareAtLargerBudgets(
        RandomSource random, IProgress<(string, double)>? progress, CancellationToken cancellationToken)
    {
        List<Convergence> convergences = [];
        foreach (TestMatrix matrix in Matrices.Where(matrix => matrix.Id != RankTwo))
        {
            int cost = matrix.IsLarge ? LargeBudgetsCost : BudgetsCost;
            long draws = Math.Max(FewestDraws, Samples / cost);
            long seed = random.NextSeed();
            var stage = new StageProgress($"{matrix.Id}, larger budgets", progress);
            Tally[,] tallies = Comparison.SampleBudgets(
                matrix, Contender.AtLargerBudgets, Budgets, draws, _ => new Tally(), seed, stage, cancellationToken);
            convergences.Add(new Convergence(matrix, tallies));
        }

        return [.. convergences];
    }

    private sealed class StageProgress(string name, IProgress<(string, double)>? progress) : IProgress<double>
    {
        public void Report(double value) => progress?.Report((name, value));
    }
}
