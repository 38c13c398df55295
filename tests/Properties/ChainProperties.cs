using NormBound.Methods;

namespace NormBound.Tests.Properties;

/// <summary>
/// Long products, and the checked solves that bound their error. By chance, an interval here misses the norm with
/// probability 1e-10.
/// </summary>
public class ChainProperties
{
    private const double Delta = 1e-10;

    [Theory, InlineData(12, false), InlineData(12, true), InlineData(40, false)]
    public void A_power_of_a_Gaussian_matrix_reaches_one_percent(int power, bool asFunctions)
    {
        Matrix<double> matrix = new RandomSource(Gate.SeedFor(power)).Gaussian(80, 80);
        LinearOperator factor = asFunctions ? matrix.WithoutEntries() : matrix;
        AssertTight(matrix.Power(power), Enumerable.Repeat(factor, power).Aggregate((a, b) => a * b));
    }

    [Theory, InlineData(24, false), InlineData(50, false), InlineData(50, true)]
    public void The_Jacobian_of_a_ReLU_network_reaches_one_percent(int layers, bool asFunctions)
    {
        const int Width = 64;
        var random = new RandomSource(Gate.SeedFor(layers));
        Matrix<double> whole = CreateMatrix.DenseIdentity<double>(Width);
        LinearOperator chain = LinearOperator.Identity(Width);
        for (int layer = 0; layer < layers; layer++)
        {
            Matrix<double> weights = random.Gaussian(Width, Width);
            double[] mask = [.. Enumerable.Range(0, Width).Select(_ => (double)random.Next(2))];
            whole = CreateMatrix.DiagonalOfDiagonalArray(mask) * weights * whole;
            chain = LinearOperator.Diagonal(mask) * (asFunctions ? weights.WithoutEntries() : weights) * chain;
        }

        AssertTight(whole, chain);
        AssertTight(whole.Transpose() / 3, chain.Transpose() / 3);
    }

    /// <summary>Scales, multiples and transposes at every level, against exact arithmetic.</summary>
    [GateProperty(20)]
    public void A_measured_chain_errs_within_its_bound(Seeded test)
    {
        const int Order = 8;
        RandomSource random = test.Random();
        LinearOperator chain = LinearOperator.Identity(Order);
        var exact = ExactMatrix.Of(CreateMatrix.DenseIdentity<double>(Order));
        for (int layer = 0; layer < 30; layer++)
        {
            Matrix<double> weights = random.LogUniform(1e-4, 1e4) * random.Gaussian(Order, Order);
            double multiple = random.Pick(1, 1, -0.3, 7);
            chain = multiple * (weights * chain);
            exact = ExactMatrix.Of(weights).Times(exact).Scale(multiple);
            if (random.Next(4) == 0)
                (chain, exact) = (chain.Transpose(), exact.Transpose());
        }

        LanczosPlan plan = Planner.Plan(chain, new IntervalRequest(Delta, new Goal(0.01), Products: 1000, test.Seed));
        ErrorBound bound = plan.Errors.Expression.BestKnown.Error(ErrorUse.Whole);
        Dyadic norm = exact.NormBelow();
        Assert.True(norm <= bound.Size);
        Assert.InRange(bound.At(0) / norm.ToDouble(), 0, 1e-3);
        Assert.Equal(Guarantee.Probable, plan.Errors.Basis);
        foreach (bool transposed in new[] { false, true })
        {
            double[] x = random.NextNormals(Order);
            Vectors.MakeUnit(x);
            Dyadic[] computed = Dyadic.Of(transposed ? chain.ApplyTranspose(x) : chain.Apply(x));
            Dyadic squares = Dyadic.SumOfSquares(computed.Zip(exact.Apply(Dyadic.Of(x), transposed), (a, b) => a - b));
            Dyadic allowed = bound.At(norm.ToDouble());
            Assert.True(squares <= allowed * allowed);
        }
    }

    /// <summary>
    /// Each of L identities errs by e along its input, so the chain errs by Le. The bound has G ≈ 2L/π in it twice.
    /// </summary>
    [Fact]
    public void Errors_that_add_up_along_a_chain_stay_within_its_bound()
    {
        const int Factors = 20;
        const double Error = 1e-9;
        ErrorBound stated = ErrorBound.Declared(2 * Vectors.Epsilon, 1, 1) with { Absolute = Error, Size = 2 };
        LinearOperator factor = new InflatedGains([1], Error, InflatedGains.Aim.AlongTheImage, stated);
        LinearOperator chain = Enumerable.Repeat(factor, Factors).Aggregate((a, b) => a * b);
        var request = new IntervalRequest(Delta, new Goal(0.01), Products: 1000, Gate.SeedFor());
        double bound = Planner.Plan(chain, request).Errors.Expression.Chains[0].Error(ErrorUse.Whole).At(1);
        Assert.InRange(bound, chain.Apply([1])[0] - 1, Factors * Factors * Error);
    }

    /// <summary>The solver makes the inverse look smaller or larger, perhaps in one direction alone.</summary>
    [GateProperty(30)]
    public void Any_solver_gives_a_true_bound_on_the_inverse(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Gaussian(12, 12);
        LinearOperator inverse = matrix.Inverse();
        double error = random.Pick(-1, 1) * random.LogUniform(1e-8, 1e-3);
        (bool Forward, bool Backward) errs = random.Pick((true, true), (true, false), (false, true));
        var solves = new CheckedInverse(matrix, (rightSides, solutions, transposed) =>
        {
            inverse.Product(rightSides, solutions, transposed);
            foreach (double[] solution in solutions)
                Vectors.Scale((transposed ? errs.Backward : errs.Forward) ? 1 + error : 1, solution, solution);
        });

        NormEstimate estimate = SpectralNorm.Bound(solves, Delta, tolerance: 1e-9, starts: 16, seed: test.Seed);
        Assert.Equal(Guarantee.Probable, estimate.Guarantee);
        Expect.Holds(matrix.Inverse().L2Norm(), estimate, error: 1e-10);
        Assert.InRange(solves.Error(ErrorUse.Whole).Relative, Math.Abs(error), 2 * Math.Abs(error));
    }

    [Fact]
    public void A_residual_that_rounds_to_zero_still_counts_its_rounding()
    {
        var solves = new CheckedInverse(LinearOperator.Diagonal(3.0), (b, x, _) => x[0][0] = b[0][0] / 3);
        Dyadic third = solves.Apply([1])[0];
        Assert.Equal(1, 3 * third.ToDouble());
        Assert.True(Dyadic.Abs(1 - (3 * third)) <= solves.Error(ErrorUse.Whole).Relative);
    }

    private static void AssertTight(Matrix<double> whole, LinearOperator chain)
    {
        NormEstimate estimate = SpectralNorm.Bound(chain, Delta, seed: Gate.SeedFor());
        Assert.True(estimate is { Converged: true, IsGuaranteed: true }, $"{estimate}");
        Expect.Holds(whole.L2Norm(), estimate, error: 1e-12);
    }
}
