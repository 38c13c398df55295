namespace NormBound.Tests.Properties;

/// <summary>For every start whose share a of the top singular vector has a² &gt; q, every step's interval holds the norm. There is no sampling error.</summary>
public class LanczosProperties
{
    public static TheoryData<string> Families => Spectra.Families;

    [Theory]
    [MemberData(nameof(Families))]
    public void Every_step_holds_the_norm(string family) => Gate.ForAll(Spectra.Of(family, Spectra.Thetas(3), mostRepeats: 20), (int)(12 * Gate.Scale), test =>
    {
        var random = new RandomSource(test.Seed);
        int rank = (int)test.Spectrum.Count;
        (Matrix<double> matrix, double[] top) = Rotated([.. test.Spectrum.Values()], rank + random.Next(4), rank + random.Next(1, 4), random);
        double delta = random.LogUniform(1e-10, 0.5), excess = random.Pick(1.0001, 1.0001, 2, 1e3);
        LinearOperator a = random.Pick(LinearOperator.From(matrix), LinearOperator.From(matrix.ToArray()));
        double[] start = StartAbove(top, delta, excess, random);
        for (int steps = 1; steps <= 24; steps++)
            Expect.Holds(1, Run(a, start, delta, steps), $"step {steps}, delta {delta}, a = {excess} sqrt(q)");
    }, family);

    /// <summary>Here rounding, not the start, decides what the run sees, and only the margin keeps the norm inside.</summary>
    [GateProperty(150)]
    public void Nearly_equal_top_values_stay_inside_the_margin(Seeded test)
    {
        RandomSource random = test.Random();
        int n = random.Next(2, 40);
        double delta = random.LogUniform(1e-11, 1e-2), gap = Vectors.Epsilon / Math.Sqrt(LanczosPolynomials.Threshold(delta, n)) * random.LogUniform(0.03, 100);
        (Matrix<double> matrix, double[] top) = Rotated([1, .. Enumerable.Repeat(1 - gap, n - 1)], n, n, random);
        double[] start = StartAbove(top, delta, 1.0001, random);
        for (int steps = 1; steps <= 8; steps++)
            Expect.Holds(1, Run(matrix, start, delta, steps), $"step {steps}, n {n}, delta {delta}, gap {gap}");
    }

    [GateProperty(3)]
    public void A_top_value_hidden_over_20000_values_of_0_999_is_covered(Seeded test)
    {
        LinearOperator a = Spectrum.Parse("1,0.999x20000").Diagonal();
        double[] start = StartAbove([1, .. new double[20_000]], 1e-6, 1.0001, test.Random());
        for (int steps = 1; steps <= 8; steps++)
            Expect.Holds(1, Run(a, start, 1e-6, steps), $"step {steps}");
    }

    /// <summary>The property can fail: below q the top value stays hidden, so q is no smaller than it must be.</summary>
    [GateProperty(3)]
    public void A_start_just_below_q_loses_the_norm(Seeded test)
    {
        double[] start = StartAbove([1, .. new double[200]], 0.01, 0.9, test.Random());
        Assert.InRange(Run(Spectrum.Parse("1,0.5x200").Diagonal(), start, 0.01, 2).Upper, 0.5, 0.99);
    }

    [GateProperty]
    public void It_stops_at_the_tolerance_or_the_budget_and_says_which(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Ragged(50);
        double tolerance = random.LogUniform(1e-3, 10);
        int budget = random.Next(1, 80);
        NormEstimate estimate = SpectralNorm.Lanczos(matrix, Gate.FalseAlarmRate, tolerance, budget, test.Seed);
        Assert.Equal(estimate.Upper <= (1 + tolerance) * estimate.Lower, estimate.Converged);
        Assert.True(estimate.Converged || (estimate.StopReason, estimate.Products) == (StopReason.Budget, budget), estimate.ToString());
        Assert.InRange(estimate.Lower, 0, matrix.L2Norm());
    }

    private static NormEstimate Run(LinearOperator a, double[] start, double delta, int steps) =>
        new LanczosMethod(a, delta, tolerance: 1e-300, steps).Run([.. start], seed: 0, progress: null, CancellationToken.None);

    /// <summary>A random unit vector whose share of <paramref name="top"/> is a multiple of √q.</summary>
    private static double[] StartAbove(double[] top, double delta, double multiple, RandomSource random)
    {
        double share = Math.Min(0.9, multiple * Math.Sqrt(Math.PI * delta * delta / (2 * top.Length)));
        Vector<double> v = CreateVector.Dense(top), rest = CreateVector.Dense(random.NextNormals(top.Length));
        rest -= rest * v * v;
        rest -= rest * v * v;
        return [.. (share * v) + (Math.Sqrt(1 - (share * share)) * rest.Normalize(2))];
    }

    private static (Matrix<double>, double[] Top) Rotated(double[] values, int rows, int columns, RandomSource random)
    {
        Matrix<double> u = random.Gaussian(rows, values.Length).QR().Q, v = random.Gaussian(columns, values.Length).QR().Q;
        return (u * CreateMatrix.DenseOfDiagonalArray(values) * v.Transpose(), [.. v.Column(0)]);
    }
}
