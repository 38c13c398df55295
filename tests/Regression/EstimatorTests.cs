namespace NormBound.Tests.Regression;

/// <summary>Golden values and edge cases. The seed is a constant, so a result is the same in every run, and no run of the gate can fail here by chance.</summary>
public class EstimatorTests
{
    private const long Seed = 1;

    private static readonly Dictionary<string, (double[,] Entries, double Norm)> Awkward = new()
    {
        ["one entry"] = (new double[,] { { -3 } }, 3),
        ["one row"] = (new double[,] { { 3, 4, 12 } }, 13),
        ["one column"] = (new double[,] { { 3 }, { 4 }, { 12 } }, 13),
        ["rank one"] = (new double[,] { { 1, 2, 2 }, { 2, 4, 4 }, { 2, 4, 4 } }, 9),
        ["nilpotent"] = (new double[,] { { 0, 2, 0 }, { 0, 0, 7 }, { 0, 0, 0 } }, 7),
        ["identity"] = (new double[,] { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } }, 1),
        ["repeated top"] = (new double[,] { { 5, 0, 0 }, { 0, -5, 0 }, { 0, 0, 1 } }, 5),
        ["nearly repeated top"] = (new double[,] { { 1, 0, 0 }, { 0, 1 - 1e-13, 0 }, { 0, 0, 1 - 1e-9 } }, 1),
        ["huge"] = (new double[,] { { 3e300, 3e300 }, { 3e300, 3e300 } }, 6e300),
        ["nearly the largest double"] = (new double[,] { { 1.7e308, 0 }, { 0, 1e308 } }, 1.7e308),
        ["tiny"] = (new double[,] { { 3e-300, 3e-300 }, { 3e-300, 3e-300 } }, 6e-300),
        ["subnormal"] = (new double[,] { { 3e-310, 0 }, { 0, 1e-310 } }, 3e-310),
        ["huge beside tiny"] = (new double[,] { { 1e300, 0 }, { 0, 1e-300 } }, 1e300),
        ["zero"] = (new double[2, 3], 0),
    };

    public static TheoryData<string> AwkwardNames => [.. Awkward.Keys];

    [Fact]
    public void The_Lanczos_table() => Assert.All(Reference.Table("lanczos"), row =>
    {
        double[] values = [.. Enumerable.Range(1, (int)row["n"]).Select(i => (double)i)];
        NormEstimate estimate = new LanczosMethod(LinearOperator.Diagonal(values), row["delta"], 1e-9, (int)row["products"]).Run([.. values.Select(_ => 1.0)], 0, null, default);
        double margin = 2 * LinearOperator.DoublePrecision / Math.Sqrt(Math.PI * row["delta"] * row["delta"] / (2 * row["n"]));
        Expect.Close(row["upper"], estimate.Statistic, 1e-12, row);
        Assert.InRange(estimate.Upper / estimate.Statistic, 1 + margin, 1 + margin + 1e-12);
        Assert.InRange(estimate.Lower / row["lower"], 1 - 1e-12, 1);
    });

    [Theory]
    [MemberData(nameof(AwkwardNames))]
    public void Lanczos_handles(string name)
    {
        (double[,] entries, double norm) = Awkward[name];
        foreach (LinearOperator a in new LinearOperator[] { entries, CreateMatrix.DenseOfArray(entries), CreateMatrix.SparseOfArray(entries) })
        {
            NormEstimate estimate = SpectralNorm.Lanczos(a, seed: Seed);
            Expect.Holds(norm, estimate, name, error: 2e-16);
            Assert.True(estimate is { Converged: true, Products: <= 8 }, estimate.ToString());
        }
    }

    [Fact]
    public void The_zero_matrix_gives_zero() => Assert.All(Enum.GetValues<Method>(), method => Assert.Equal(0, method.Estimate(new double[3, 2], Seed).Upper));

    [Fact]
    public void A_one_percent_interval_on_the_Laplacian_takes_at_most_150_products()
    {
        (LinearOperator laplacian, double norm) = Matrices.Laplacian(300);
        NormEstimate estimate = SpectralNorm.Lanczos(laplacian, seed: Seed);
        Expect.Holds(norm, estimate);
        Assert.True(estimate is { Converged: true, Products: <= 150 }, estimate.ToString());
    }

    [Fact]
    public void A_long_run_stays_valid_past_the_preallocated_steps()
    {
        // The top values crowd together, so the gap closes only slowly.
        LinearOperator a = LinearOperator.Diagonal([.. Enumerable.Range(0, 12_000).Select(i => Math.Cos(i * Math.PI / 24_000))]);
        NormEstimate estimate = SpectralNorm.Lanczos(a, delta: 0.01, tolerance: 1e-10, products: 17_000, seed: Seed);
        Assert.Equal((StopReason.Budget, 17_000), (estimate.StopReason, estimate.Products));
        Expect.Holds(1, estimate);
    }

    [Fact]
    public void The_iteration_allocates_nothing()
    {
        LinearOperator laplacian = Matrices.Laplacian(40).Operator, dense = new RandomSource(Seed).Gaussian(600, 600);
        LinearOperator functions = LinearOperator.FromFunctions(1600, 1600, laplacian.Apply, (y, x) => laplacian.ApplyTranspose(y, x));
        LinearOperator convolution = LinearOperator.Convolution(new double[,,,] { { { { 1, 2 }, { 3, -4 } } } }, 41, 41);
        foreach (LinearOperator a in new[] { laplacian, dense, dense.Transpose(), functions, (2 * laplacian * convolution) - convolution, LinearOperator.StackVertically(laplacian, laplacian) })
        {
            var meter = new AllocationMeter();
            SpectralNorm.Lanczos(a, tolerance: 1e-5, products: 60, seed: Seed, progress: meter);
            Assert.True(meter.Steps > 20);

            // The thread pool's queue may grow once in a while.
            Assert.InRange(meter.StepsThatAllocated, 0, a.Rows == 600 ? 3 : 0);
        }
    }

    [Fact]
    public void The_derivative_of_exp_has_the_norm_that_SciPy_gives()
    {
        LinearOperator derivative = LinearOperator.ExponentialDerivative(CreateMatrix.DenseOfArray(new[,] { { 1, 10, 0 }, { 0, -1, 5 }, { 0.5, 0, 2 } }));
        Expect.Close(129.9254597968, SpectralNorm.Lanczos(derivative, delta: 0.01, tolerance: 1e-10, seed: Seed).Lower, 1e-10);
    }

    /// <summary>The residual of a sketch sends the sketch's own vectors to zero, so they must not be the probes.</summary>
    [Fact]
    public void One_seed_for_the_sketch_and_for_the_bound_does_no_harm()
    {
        Matrix<double> a = new RandomSource(2).Gaussian(60, 60), q = (a * new RandomSource(Seed).Gaussian(60, 8)).QR().Q, residual = a - (q * q.TransposeThisAndMultiply(a));
        Assert.All(Enum.GetValues<Method>(), method => Expect.Holds(residual.L2Norm(), method.Estimate(residual, Seed, delta: 1e-6), method));
    }

    [Fact]
    public void A_sparse_matrix_is_never_made_dense()
    {
        // Dense, this would take 8 TB.
        Matrix<double> sparse = CreateMatrix.SparseOfIndexed(1_000_000, 1_000_000, new[] { (5, 999_999, -4.0), (70, 3, 2.0) });
        Expect.Holds(4, SpectralNorm.Lanczos(sparse, seed: Seed));
    }

    [Fact]
    public void An_operator_without_a_transpose_works_with_Vanilla_only()
    {
        LinearOperator a = 2 * LinearOperator.FromFunctions(2, 2, (x, y) => (y[0], x[0]) = (x[1], 0));
        Assert.Equal(SpectralNorm.Vanilla(new double[,] { { 0, 2 }, { 0, 0 } }, seed: Seed), SpectralNorm.Vanilla(a, seed: Seed));
        foreach (Method method in new[] { Method.Counterbalance, Method.Dixon, Method.Lanczos })
            Expect.Refuses<NotSupportedException>($"{method} needs products with the transpose", () => method.Estimate(a, Seed));
    }

    [Fact]
    public void The_published_calibration_is_marked_unsafe()
    {
        NormEstimate estimate = SpectralNorm.Counterbalance(LinearOperator.Identity(3), calibration: Calibration.PublishedUnsafe);
        Assert.Equal((false, 1.58), (estimate.IsGuaranteed, estimate.Theta));
        Assert.Contains("UNSAFE", estimate.ToString(), StringComparison.Ordinal);
        Expect.Refuses<ArgumentException>("products must be 3", () => SpectralNorm.Counterbalance(LinearOperator.Identity(3), products: 6, calibration: Calibration.PublishedUnsafe));
    }

    [Theory]
    [InlineData(Method.Counterbalance)]
    [InlineData(Method.Vanilla)]
    [InlineData(Method.Dixon)]
    [InlineData(Method.Lanczos)]
    public void Bad_input_is_refused_with_its_cause(Method method)
    {
        LinearOperator a = LinearOperator.Identity(2);
        Assert.All([0, 1, 9e-13, -0.1, double.NaN], delta => Expect.Refuses<ArgumentOutOfRangeException>("delta must be at least 1e-12 and below 1", () => method.Estimate(a, Seed, delta)));
        Assert.All([-1, 1L << 53], seed => Expect.Refuses<ArgumentOutOfRangeException>("seed must be", () => method.Estimate(a, seed)));
        Expect.Refuses<ArgumentOutOfRangeException>("products must be at least", () => method.Estimate(a, Seed, products: 0));
        Expect.Refuses<NotFiniteNumberException>("NaN", () => method.Estimate(new[,] { { 1, double.NaN } }, Seed));
        Expect.Refuses<NotFiniteNumberException>("infinite", () => method.Estimate(new[,] { { 1, double.PositiveInfinity } }, Seed));
        Expect.Refuses<ArithmeticException>("overflows", () => method.Estimate(CreateMatrix.Dense(50, 50, 1.7e308), Seed));
        Expect.Refuses<ArgumentException>("must have 2 entries, but has 3", () => method.Estimate(LinearOperator.FromFunctions(2, 2, _ => new double[3], y => y), Seed));
        if (method != Method.Vanilla)
            Expect.Refuses<NotFiniteNumberException>("NaN", () => method.Estimate(LinearOperator.FromFunctions(2, 2, x => x, _ => [1, double.NaN]), Seed));
    }

    [Fact]
    public void Sizes_are_checked_when_an_operator_is_built()
    {
        LinearOperator wide = new double[2, 3], square = LinearOperator.Identity(2);
        Expect.Refuses<ArgumentException>("cannot add a 2x3 and a 2x2", () => wide + square);
        Expect.Refuses<ArgumentException>("cannot subtract", () => square - wide);
        Expect.Refuses<ArgumentException>("cannot multiply a 2x3 and a 2x2", () => wide * square);
        Expect.Refuses<ArgumentException>("cannot stack", () => LinearOperator.StackVertically(wide, square));
        Expect.Refuses<ArgumentException>("x must have 3 entries, but has 2", () => wide.Apply([1, 2]));
        Expect.Refuses<ArgumentException>("rows must be at least 1", () => LinearOperator.From(new double[0, 3]));
        Expect.Refuses<ArgumentException>("need 3 row starts", () => LinearOperator.FromCsr(2, 2, [0, 1], [0], [1]));
        Expect.Refuses<ArgumentException>("never fall", () => LinearOperator.FromCsr(2, 2, [0, 1, 0], [0], [1]));
        Expect.Refuses<ArgumentException>("hold 2 entries", () => LinearOperator.FromCsr(2, 2, [0, 1, 2], [0], [1]));
        Expect.Refuses<ArgumentException>("from 0 to 1, but is 2", () => LinearOperator.FromCsr(1, 2, [0, 1], [2], [1]));
        Expect.Refuses<ArgumentException>("kernel's side", () => LinearOperator.Convolution(new double[1, 1, 5, 5], 3, 3));
        Expect.Refuses<ArgumentException>("square", () => LinearOperator.ExponentialDerivative(CreateMatrix.Dense<double>(2, 3)));
    }

    /// <summary>Counts the steps, after the first few, in which the iterating thread allocated.</summary>
    private sealed class AllocationMeter : IProgress<int>
    {
        private long allocated;

        public int Steps { get; private set; }

        public int StepsThatAllocated { get; private set; }

        public void Report(int value)
        {
            long now = GC.GetAllocatedBytesForCurrentThread();
            StepsThatAllocated += ++Steps > 2 && now != allocated ? 1 : 0;
            allocated = now;
        }
    }
}
