namespace NormBound.Tests.Regression;

/// <summary>Operators whose products are less exact than their results suggest. The seeds are constants, so no run can fail here by chance.</summary>
public class RoundingTests
{
    private const long Seed = 1;

    [Fact]
    public void A_margin_above_the_tolerance_is_not_reported_as_convergence()
    {
        Matrix<float> single = new RandomSource(Seed).Gaussian(30, 30).ToSingle();
        LinearOperator Rounded(double precision) => LinearOperator.FromFunctions(
            30, 30, x => [.. (single * CreateVector.Dense(x).ToSingle()).ToDouble()], y => [.. (CreateVector.Dense(y).ToSingle() * single).ToDouble()], precision);

        NormEstimate estimate = SpectralNorm.Lanczos(Rounded(LinearOperator.SinglePrecision), seed: Seed);
        Assert.True(estimate is { StopReason: StopReason.Precision, Converged: false, Products: < 100 }, estimate.ToString());
        Expect.Holds(single.ToDouble().L2Norm(), estimate);
        Assert.True(SpectralNorm.Lanczos(Rounded(LinearOperator.SinglePrecision), delta: 0.01, seed: Seed).Converged);
        Assert.True(SpectralNorm.Lanczos(single, seed: Seed).Converged);
        Expect.Refuses<TransposeMismatchException>("declare the operator's precision", () => SpectralNorm.Lanczos(Rounded(LinearOperator.DoublePrecision), seed: Seed));
    }

    /// <summary>Every product of (A + E) − A is exactly zero when E is lost in rounding, and yet the norm is not.</summary>
    [Fact]
    public void Cancellation_in_a_difference_widens_the_bounds()
    {
        LinearOperator a = new RandomSource(Seed).Gaussian(20, 20), lost = (a + (1e-19 * LinearOperator.Identity(20))) - a;
        Assert.All(Enum.GetValues<Method>(), method => Expect.Holds(1e-19, method.Estimate(lost, Seed), method));
        Assert.Equal(StopReason.Precision, SpectralNorm.Lanczos(lost, seed: Seed).StopReason);

        // Here the products are rounding noise, which must not be taken for a wrong transpose.
        Matrix<double> u = new RandomSource(Seed).Gaussian(30, 3), vt = new RandomSource(Seed, 1).Gaussian(3, 25);
        LinearOperator noise = LinearOperator.From(u * vt) - (LinearOperator.From(u) * vt);
        noise.CheckTranspose(Seed);
        Assert.True(SpectralNorm.Lanczos(noise, seed: Seed) is { Lower: 0, Upper: > 0 and < 1e-5 });
    }

    [Fact]
    public void So_does_cancellation_in_a_product_or_a_stack()
    {
        Matrix<double> u = new RandomSource(2).Gaussian(50, 50).QR().Q, v = new RandomSource(3).Gaussian(50, 50).QR().Q, top = u.SubMatrix(0, 50, 0, 5);
        Matrix<double> a = u * CreateMatrix.DenseDiagonal(50, 50, i => i < 5 ? 1 : 1e-10) * v.Transpose(), identity = CreateMatrix.DenseIdentity<double>(50);
        (LinearOperator Operator, double Norm)[] cases =
        [
            (LinearOperator.From(identity - (top * top.Transpose())) * a, 1e-10),
            (LinearOperator.From(a.Transpose()) * (identity - (LinearOperator.From(top) * top.Transpose())), 1e-10),
            (LinearOperator.StackHorizontally(u, -(u + (1e-10 * v))) * LinearOperator.StackVertically(identity, identity), 1e-10),
            (LinearOperator.From(new double[,] { { 3, -1 }, { 6, -2 } }) * LinearOperator.From(new double[,] { { 1, 5 }, { 3, 15 } }), 0),
            (LinearOperator.From(new double[,] { { 1, -1 } }) * LinearOperator.From(new double[,] { { 1e18, 1 }, { 1e18, 0 } }), 1),
            (LinearOperator.From(new double[,] { { 3, 9 }, { 7, 21 } }) - (LinearOperator.From([[3], [7]]) * LinearOperator.From([[1, 3]])), 0),
        ];
        foreach ((LinearOperator lazy, double norm) in cases)
        {
            for (int seed = 0; seed < 30; seed++)
                Assert.All(Enum.GetValues<Method>(), method => Expect.Holds(norm, method.Estimate(lazy, seed, delta: 1e-6, products: 6), (method, lazy), error: 1e-4));
        }
    }

    [Fact]
    public void Scaling_and_long_products_still_converge()
    {
        var random = new RandomSource(Seed);
        double[] scales = [.. Enumerable.Range(0, 20).Select(i => Math.Pow(4, i))];
        Matrix<double> b = random.Gaussian(20, 20);
        LinearOperator d = LinearOperator.Diagonal(scales.Select(scale => 1 / scale)), layers = Enumerable.Range(0, 10).Select(_ => LinearOperator.From(random.Gaussian(50, 50))).Aggregate((x, y) => x * y);
        NormEstimate balanced = SpectralNorm.Lanczos(d * b.MapIndexed((i, j, entry) => scales[i] * entry * scales[j]) * d, seed: Seed);
        Expect.Holds(b.L2Norm(), balanced);
        Assert.True(balanced.Converged && SpectralNorm.Lanczos(layers, seed: Seed).Converged);
    }

    [Fact]
    public void Products_that_underflow_do_not_pass_for_the_zero_matrix()
    {
        LinearOperator tiny = LinearOperator.Diagonal(1e-200);
        Expect.Refuses<ArithmeticException>("underflow", () => SpectralNorm.Lanczos(LinearOperator.Diagonal(Enumerable.Repeat(double.Epsilon, 1000)), seed: Seed));
        Expect.Refuses<ArithmeticException>("underflow", () => SpectralNorm.Vanilla(LinearOperator.Diagonal(1e300) * (tiny * tiny), seed: Seed));
    }

    [Fact]
    public void An_expression_nested_too_deep_throws_and_does_not_end_the_process()
    {
        LinearOperator one = LinearOperator.Identity(1), sum = Enumerable.Repeat(one, 200_000).Aggregate((x, y) => x + y);
        Assert.Throws<InsufficientExecutionStackException>(() => sum.Apply([1]));
    }

    /// <summary>For H = QNQ, with Q orthogonal and N nilpotent, the derivative at the triangular N has the same norm and no cancellation.</summary>
    [Fact]
    public void The_derivative_of_exp_far_from_normal_knows_its_precision()
    {
        Matrix<double> q = CreateMatrix.Dense(4, 4, (i, j) => int.PopCount(i & j) % 2 == 0 ? 0.5 : -0.5);
        foreach (double size in new[] { 20, 200, 500 })
        {
            LinearOperator triangular = LinearOperator.ExponentialDerivative(Nilpotent(size));
            double norm = CreateMatrix.DenseOfColumnArrays(CreateMatrix.DenseIdentity<double>(16).ToColumnArrays().Select(unit => triangular.Apply(unit))).L2Norm();
            LinearOperator rotated = LinearOperator.ExponentialDerivative(q * Nilpotent(size) * q);
            Assert.All(Enumerable.Range(0, 20), seed => Expect.Holds(norm, SpectralNorm.Lanczos(rotated, seed: seed), size, error: 1e-12));
        }

        Expect.Refuses<ArithmeticException>("far from normal", () => LinearOperator.ExponentialDerivative(q * Nilpotent(2000) * q));

        static Matrix<double> Nilpotent(double size) => CreateMatrix.Dense(4, 4, (i, j) => j == i + 1 ? size : 0);
    }
}
