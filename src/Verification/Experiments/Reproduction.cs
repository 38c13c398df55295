namespace NormBound.Verification.Experiments;

/// <summary>The proved contenders' estimates on one matrix at the budgets 3, 6, …, 30.</summary>
internal sealed record Convergence(TestMatrix Matrix, Tally[,] ByContenderAndBudget);

/// <summary>Every table and figure of the paper, redone. The same seed gives the same numbers, whatever the thread count.</summary>
internal sealed class Reproduction
{
    public const long PaperSamples = 1_000_000;

    private const int Budgets = 10;

    public Reproduction(long samples, long? seed, IProgress<(string Stage, double Fraction)>? progress, CancellationToken cancellationToken)
    {
        Guard.Range(samples, samples is >= 100 and <= 1_000_000_000, "from 100 to 1000000000");
        var random = new RandomSource(seed);
        (Samples, Seed, Matrices) = (samples, random.Seed, TestMatrix.All(random));

        Stage("the theta table").Report(0);
        ThetaTable = TheoryChecks.ThetaTable(cancellationToken);
        Stage("the theorem and the counterexamples").Report(0);
        Theorem = TheoryChecks.TheoremAt(Contender.Published.Theta!.Value, random, cancellationToken);
        Counterexamples = [.. Theta.PublishedDeltas.Select(delta => TheoryChecks.CounterexampleAt(delta, cancellationToken))];
        OracleThetas = Contender.Proved.Where(contender => contender.Theta is not null).ToDictionary(
            contender => contender, contender => Risk.OracleTheta(contender.Method, Contender.Delta, Matrices[1].Spectrum, cancellationToken));

        Comparisons = [.. Matrices.SelectMany(matrix => Comparison.Run(matrix, samples, random, Stage($"{matrix.Id}, three products"), cancellationToken))];

        // A draw of ten budgets costs ten times as much, and more on the large spectra.
        Convergences = [.. Matrices.Where(matrix => matrix.Id != "rank-2").Select(matrix => new Convergence(matrix, Comparison.SampleBudgets(
            matrix, Contender.Proved, Budgets, Math.Max(100, samples / (matrix.IsLarge ? 100 : 10)), _ => new Tally(), random.NextSeed(),
            Stage($"{matrix.Id}, larger budgets"), cancellationToken)))];

        IProgress<double> Stage(string name) => new StageProgress(name, progress);
    }

    public long Samples { get; }

    public long Seed { get; }

    public TestMatrix[] Matrices { get; }

    public ThetaRow[] ThetaTable { get; }

    public TheoremPlot Theorem { get; }

    public Counterexample[] Counterexamples { get; }

    /// <summary>The θ at which each method's risk on the rank-2 matrix is exactly δ.</summary>
    public Dictionary<Contender, double> OracleThetas { get; }

    public Comparison[] Comparisons { get; }

    public Convergence[] Convergences { get; }

    public Comparison Of(TestMatrix matrix, Contender contender) => Comparisons.Single(row => row.Matrix.Id == matrix.Id && row.Contender == contender);

    private sealed class StageProgress(string name, IProgress<(string, double)>? progress) : IProgress<double>
    {
        public void Report(double value) => progress?.Report((name, value));
    }
}
