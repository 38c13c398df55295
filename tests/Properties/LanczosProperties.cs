using FsCheck;

namespace NormBound.Tests.Properties;

/// <summary>
/// For all starts with Σ⟨xᵢ, v₁⟩² &gt; Q, and all errors within the declared ones, every step's interval holds the
/// norm. There is no sampling error.
/// </summary>
public class LanczosProperties
{
    /// <summary>Starts with this multiple of √Q along the top vector only just meet the condition.</summary>
    private const double JustAbove = 1.0001;

    private const int MostRuns = 16;

    /// <summary>How the runs share Σ⟨xᵢ, v₁⟩².</summary>
    private enum Split
    {
        Evenly,
        AllInOne,
        AmongSome,
        AtRandom,
    }

    public static TheoryData<string> Families => Spectra.Families;

    public static TheoryData<int> RunCounts => [.. Enumerable.Range(1, MostRuns)];

    [Theory]
    [MemberData(nameof(Families))]
    public void Every_step_holds_the_norm(string family)
    {
        Arbitrary<SpectrumCase> cases = Spectra.Of(family, Spectra.Thetas(3), mostRepeats: 20);
        Gate.ForAll(cases, (int)(12 * Gate.Scale), Check, family);

        static void Check(SpectrumCase test)
        {
            var random = new RandomSource(test.Seed);
            int rank = (int)test.Spectrum.Count;
            int rows = rank + random.Next(4);
            int columns = rank + random.Next(1, 4);
            (Matrix<double> matrix, double[] top) = Rotated([.. test.Spectrum.Values()], rows, columns, random);
            double delta = random.LogUniform(1e-10, 0.5);
            double excess = random.Pick(JustAbove, JustAbove, 2, 1e3);
            LinearOperator a = random.Pick(LinearOperator.From(matrix), LinearOperator.From(matrix.ToArray()));
            int runs = random.Pick(1, 2, random.Next(1, MostRuns + 1));
            Split split = random.Pick(Enum.GetValues<Split>());
            double[][] starts = StartsAbove(top, delta, excess, runs, split, random);
            for (int steps = 1; steps <= 24; steps++)
                Expect.Holds(1, ChosenStarts.Run(a, starts, delta, steps), (steps, delta, excess, runs, split));
        }
    }

    [Theory]
    [MemberData(nameof(RunCounts))]
    public void Errors_aimed_at_the_top_vector_cannot_hide_it(int runs)
    {
        var random = new RandomSource(Gate.SeedFor(runs));
        foreach (Split split in Enum.GetValues<Split>())
        {
            for (int trial = 0; trial < 3 * Gate.Scale; trial++)
                CheckAimedErrors(runs, split, random);
        }

        RunLog.Confirm(Method.Lanczos, "Planted rounding errors never took its upper bound below the norm.");
    }

    /// <summary>
    /// On 1 over many values of ½, Σy(1) is 2 after one round. So errors of √q/2 take all of the top vector out of the
    /// runs. Declared in full they leave an upper end of 1, and declared at half their size one of ⅔.
    /// </summary>
    [Theory]
    [MemberData(nameof(RunCounts))]
    public void With_half_the_error_declared_the_norm_is_lost(int runs)
    {
        const double Delta = 1e-4;
        double[] values = [.. Spectrum.Parse("1,0.5x1999").Values()];
        var random = new RandomSource(Gate.SeedFor(runs));
        double[][] starts = StartsAbove(FirstAxis(values.Length), Delta, JustAbove, runs, Split.Evenly, random);
        double error = LeastShare(starts, Delta) / 2;

        LinearOperator honest = AimedErrors.Declared(values, error, random);
        LinearOperator understated = AimedErrors.AsFunction(values, error, declared: error / 2);
        Assert.InRange(ChosenStarts.Run(honest, starts, Delta, steps: 2).Upper, 1, 1.05);
        Assert.InRange(ChosenStarts.Run(understated, starts, Delta, steps: 2).Upper, 0.6, 0.7);
    }

    /// <summary>A start along one axis breaks down in its first round, while the others go on.</summary>
    [GateProperty(40)]
    public void Runs_that_end_at_different_steps_keep_their_own_vectors(Seeded test)
    {
        const int Order = 30;
        const int Steps = 12;
        const double Delta = 1e-3;
        RandomSource random = test.Random();
        LinearOperator a = LinearOperator.Diagonal(Enumerable.Range(1, Order).Select(i => 1.0 / Math.Sqrt(i)));
        double[][] starts = [AlongLastAxis(), AlongLastAxis(), WithTop(), WithTop(), WithTop()];
        random.Shuffle(starts);

        NormEstimate pooled = ChosenStarts.Run(a, starts, Delta, Steps);
        NormEstimate reversed = ChosenStarts.Run(a, [.. starts.Reverse()], Delta, Steps);
        Assert.True(pooled.Products < Steps * starts.Length);
        Expect.Close(pooled.Upper, reversed.Upper, 1e-9);
        Expect.Close(starts.Max(start => ChosenStarts.Run(a, [start], Delta, Steps).Lower), pooled.Lower, 1e-9);

        double[] AlongLastAxis() => [.. new double[Order - 1], random.NextNormal()];

        double[] WithTop() => [1, .. random.NextNormals(Order - 1)];
    }

    /// <summary>The one run that has any of the top vector breaks down, because the errors could explain it.</summary>
    [Theory, InlineData(0), InlineData(1), InlineData(2)]
    public void A_run_that_broke_down_still_counts(int place)
    {
        const double Delta = 1e-6;
        double[] values = [1, 0.99, .. Enumerable.Range(1, 50).Select(i => i / 100.0)];
        var random = new RandomSource(Gate.SeedFor(place));
        double[][] starts = [.. Enumerable.Range(0, 3).Select(_ => (double[])[0, 0, .. random.NextNormals(50)])];
        double top = JustAbove * Math.Sqrt(ChiSquareQuantile.Below(starts.Length, Delta));
        starts[place] = [top, 7, .. new double[50]];

        LinearOperator a = AimedErrors.AsFunction(values, error: 0, declared: 0.03 * top / 7);
        NormEstimate estimate = ChosenStarts.Run(a, starts, Delta, steps: 24);
        Assert.True(estimate.Products < 3 * 2 * estimate.Rounds, estimate.ToString());
        Expect.Holds(1, estimate);
    }

    /// <summary>Here rounding, not the start, decides what the run sees.</summary>
    [GateProperty(150)]
    public void Nearly_equal_top_values_stay_inside(Seeded test)
    {
        RandomSource random = test.Random();
        int n = random.Next(2, 40);
        double delta = random.LogUniform(1e-11, 1e-2);
        double leastShare = Math.Sqrt(ChiSquareQuantile.Below(1, delta) / n);
        double gap = Vectors.Epsilon / leastShare * random.LogUniform(0.03, 100);
        double[] values = [1, .. Enumerable.Repeat(1 - gap, n - 1)];
        (Matrix<double> matrix, double[] top) = Rotated(values, n, n, random);
        double[][] starts = StartsAbove(top, delta, JustAbove, runs: 1, Split.Evenly, random);
        for (int steps = 1; steps <= 8; steps++)
            Expect.Holds(1, ChosenStarts.Run(matrix, starts, delta, steps), (steps, n, delta, gap));
    }

    [GateProperty(6)]
    public void A_top_value_hidden_over_20000_values_of_0_999_is_covered(Seeded test)
    {
        const double Delta = 1e-6;
        RandomSource random = test.Random();
        LinearOperator a = Spectrum.Parse("1,0.999x20000").Diagonal();
        int runs = random.Next(1, 4);
        double[][] starts = StartsAbove(FirstAxis(a.Columns), Delta, JustAbove, runs, Split.AtRandom, random);
        for (int steps = 1; steps <= 8; steps++)
            Expect.Holds(1, ChosenStarts.Run(a, starts, Delta, steps), (steps, runs));
    }

    /// <summary>The property can fail: below Q the top value stays hidden, so Q could not be larger.</summary>
    [Theory]
    [MemberData(nameof(RunCounts))]
    public void Starts_just_below_the_quantile_lose_the_norm(int runs)
    {
        const double Delta = 0.01;
        var random = new RandomSource(Gate.SeedFor(runs));
        LinearOperator a = Spectrum.Parse("1,0.5x2000").Diagonal();
        double[][] starts = StartsAbove(FirstAxis(a.Columns), Delta, multiple: 0.98, runs, Split.AtRandom, random);
        Assert.InRange(ChosenStarts.Run(a, starts, Delta, steps: 2).Upper, 0.98, 0.999);
    }

    [GateProperty]
    public void It_stops_at_the_tolerance_or_the_budget_and_says_which(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Ragged(50);
        double tolerance = random.LogUniform(1e-3, 10);
        int budget = random.Next(1, 80);
        NormEstimate estimate = SpectralNorm.Lanczos(matrix, Gate.FalseAlarmRate, tolerance, budget, test.Seed);

        bool withinTolerance = estimate.Upper <= (1 + tolerance) * estimate.Lower;
        bool budgetSpent = estimate.StopReason == StopReason.Budget && estimate.Products > budget - estimate.Starts;
        Assert.Equal(withinTolerance, estimate.Converged);
        Assert.True(estimate.Converged || budgetSpent || NeededMoreStarts(), estimate.ToString());
        Assert.InRange(estimate.Products, 1, budget);
        Assert.InRange(estimate.Lower, 0, matrix.L2Norm());

        // A small budget can rule out the starts that a fine tolerance takes at this δ.
        bool NeededMoreStarts()
        {
            NormEstimate ample = SpectralNorm.Lanczos(matrix, Gate.FalseAlarmRate, tolerance, seed: test.Seed);
            return estimate.StopReason == StopReason.Precision && ample.Converged && ample.Starts > estimate.Starts;
        }
    }

    private static void CheckAimedErrors(int runs, Split split, RandomSource random)
    {
        const double LargestError = 0.01;
        double second = random.Pick(0.1, 0.5, 0.9, 0.99);
        double spread = random.Pick(0, 0.1, 1);
        double[] values = [1, .. Enumerable.Range(0, 199).Select(_ => second * (1 - (spread * random.NextDouble())))];
        double delta = random.LogUniform(1e-8, 0.1);
        double[][] starts = StartsAbove(FirstAxis(values.Length), delta, JustAbove, runs, split, random);

        // The errors do the most harm where they just cancel the top vector's growth, near (1 − σ₂)·√q.
        double error = (1 - second) * LeastShare(starts, delta) * random.Pick(1, random.LogUniform(0.3, 1.1));
        error = Math.Min(error, LargestError);
        LinearOperator a = AimedErrors.Declared(values, error, random);
        for (int steps = 1; steps <= 16; steps++)
        {
            NormEstimate estimate = ChosenStarts.Run(a, starts, delta, steps);
            Assert.True(estimate.IsGuaranteed);
            Expect.Holds(1, estimate, (steps, split, second, spread, delta, error));
        }
    }

    private static double[] FirstAxis(int length) => [1, .. new double[length - 1]];

    /// <summary>√q.</summary>
    private static double LeastShare(double[][] starts, double delta) =>
        Math.Sqrt(ChiSquareQuantile.Below(starts.Length, delta) / starts.Sum(start => Vectors.Dot(start, start)));

    /// <summary>Random starts whose components along <paramref name="top"/> have a multiple of √Q for a norm.</summary>
    private static double[][] StartsAbove(
        double[] top, double delta, double multiple, int runs, Split split, RandomSource random)
    {
        double[] parts = [.. Enumerable.Range(0, runs).Select(Part)];
        double scale = multiple * Math.Sqrt(ChiSquareQuantile.Below(runs, delta) / Vectors.Dot(parts, parts));
        Vector<double> v = CreateVector.Dense(top);
        return Array.ConvertAll(parts, part => ((scale * part * v) + Across(v, random)).ToArray());

        double Part(int run) => split switch
        {
            Split.AllInOne => run == runs / 2 ? 1 : 0,
            Split.AmongSome => run == 0 ? 1 : random.Next(2),
            Split.AtRandom => random.LogUniform(1e-3, 1),
            _ => 1,
        };
    }

    /// <summary>A random vector at right angles to v, as long as a Gaussian one usually is.</summary>
    private static Vector<double> Across(Vector<double> v, RandomSource random)
    {
        Vector<double> rest = CreateVector.Dense(random.NextNormals(v.Count));

        // The second projection removes what the rounding of the first left along v.
        rest -= rest * v * v;
        rest -= rest * v * v;
        return rest * (Math.Sqrt(v.Count) / Vectors.Norm(rest.AsArray()));
    }

    /// <summary>UΣVᵀ for random U and V, and its top right singular vector.</summary>
    private static (Matrix<double> Matrix, double[] Top) Rotated(
        double[] values,
        int rows,
        int columns,
        RandomSource random)
    {
        Matrix<double> u = random.Gaussian(rows, values.Length).QR().Q;
        Matrix<double> v = random.Gaussian(columns, values.Length).QR().Q;
        Matrix<double> matrix = u * CreateMatrix.DenseOfDiagonalArray(values) * v.Transpose();
        return (matrix, [.. v.Column(0)]);
    }
}
