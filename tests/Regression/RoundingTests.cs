namespace NormBound.Tests.Regression;

/// <summary>
/// Operators whose products are less exact than their results suggest. The seeds are constants, so no run can fail here
/// by chance.
/// </summary>
public class RoundingTests
{
    private const long Seed = 1;

    [Fact]
    public void A_margin_above_the_tolerance_is_not_reported_as_convergence()
    {
        Matrix<float> single = new RandomSource(Seed).Gaussian(30, 30).ToSingle();
        LinearOperator honest = InSinglePrecision(single, declaredPrecision: LinearOperator.SinglePrecision);
        LinearOperator overstated = InSinglePrecision(single, declaredPrecision: 1e-14);

        NormEstimate estimate = SpectralNorm.Lanczos(honest, tolerance: 1e-7, seed: Seed);
        Assert.Equal(StopReason.Precision, estimate.StopReason);
        Assert.False(estimate.Converged, estimate.ToString());
        Assert.True(estimate.IsGuaranteed, estimate.ToString());
        Assert.True(estimate.Rounds < 50, estimate.ToString());
        Expect.Holds(single.ToDouble().L2Norm(), estimate);

        Assert.True(SpectralNorm.Lanczos(honest, seed: Seed).Converged);
        Assert.True(SpectralNorm.Lanczos(single, seed: Seed).Converged);

        // A precision that the products refute is measured instead.
        NormEstimate corrected = SpectralNorm.Lanczos(overstated, tolerance: 1e-7, seed: Seed);
        Assert.Equal((StopReason.Precision, Guarantee.Declared), (corrected.StopReason, corrected.Guarantee));
        Expect.Holds(single.ToDouble().L2Norm(), corrected);
    }

    /// <summary>
    /// Every product of (A + E) − A is exactly zero when E is lost in rounding, and yet the norm is not.
    /// </summary>
    [Fact]
    public void Cancellation_in_a_difference_widens_the_bounds()
    {
        LinearOperator a = new RandomSource(Seed).Gaussian(20, 20);
        LinearOperator e = 1e-19 * LinearOperator.Identity(20);
        LinearOperator lost = (a + e) - a;
        Assert.All(Enum.GetValues<Method>(), method => Expect.Holds(1e-19, method.Estimate(lost, Seed), method));
        Assert.Equal(StopReason.Precision, SpectralNorm.Lanczos(lost, seed: Seed).StopReason);

        // Here the products are rounding noise, which must not be taken for a wrong transpose.
        Matrix<double> u = new RandomSource(Seed).Gaussian(30, 3);
        Matrix<double> vt = new RandomSource(Seed, 1).Gaussian(3, 25);
        LinearOperator noise = LinearOperator.From(u * vt) - (LinearOperator.From(u) * vt);
        noise.CheckTranspose(Seed);
        Assert.True(SpectralNorm.Lanczos(noise, seed: Seed) is { Lower: 0, Upper: > 0 and < 1e-5 });
    }

    [Fact]
    public void So_does_cancellation_in_a_product_or_a_stack()
    {
        const double Small = 1e-10;
        Matrix<double> u = new RandomSource(2).Gaussian(50, 50).QR().Q;
        Matrix<double> v = new RandomSource(3).Gaussian(50, 50).QR().Q;
        Matrix<double> identity = CreateMatrix.DenseIdentity<double>(50);

        // A has five singular values of 1, and projecting out their vectors leaves only the small ones.
        Matrix<double> singularValues = CreateMatrix.DenseDiagonal(50, 50, i => i < 5 ? 1 : Small);
        Matrix<double> a = u * singularValues * v.Transpose();
        Matrix<double> top = u.SubMatrix(0, 50, 0, 5);
        LinearOperator storedProjector = identity - (top * top.Transpose());
        LinearOperator lazyProjector = identity - (LinearOperator.From(top) * top.Transpose());
        EveryMethodHolds(Small, storedProjector * a);
        EveryMethodHolds(Small, LinearOperator.From(a.Transpose()) * lazyProjector);

        LinearOperator nearlyOpposite = LinearOperator.StackHorizontally(u, -(u + (Small * v)));
        EveryMethodHolds(Small, nearlyOpposite * LinearOperator.StackVertically(identity, identity));

        LinearOperator annihilator = new double[,] { { 3, -1 }, { 6, -2 } };
        LinearOperator annihilated = new double[,] { { 1, 5 }, { 3, 15 } };
        EveryMethodHolds(0, annihilator * annihilated);

        LinearOperator rowDifference = new double[,] { { 1, -1 } };
        LinearOperator nearlyEqualRows = new double[,] { { 1e18, 1 }, { 1e18, 0 } };
        EveryMethodHolds(1, rowDifference * nearlyEqualRows);

        LinearOperator rankOne = new double[,] { { 3, 9 }, { 7, 21 } };
        LinearOperator factored = LinearOperator.From([[3], [7]]) * LinearOperator.From([[1, 3]]);
        EveryMethodHolds(0, rankOne - factored);
    }

    [Fact]
    public void Scaling_and_long_products_still_converge()
    {
        var random = new RandomSource(Seed);
        Matrix<double> b = random.Gaussian(20, 20);
        double[] scales = [.. Enumerable.Range(0, 20).Select(i => Math.Pow(4, i))];
        Matrix<double> scaled = b.MapIndexed((i, j, entry) => scales[i] * entry * scales[j]);
        LinearOperator unscale = LinearOperator.Diagonal(scales.Select(scale => 1 / scale));
        NormEstimate balanced = SpectralNorm.Lanczos(unscale * scaled * unscale, seed: Seed);
        Expect.Holds(b.L2Norm(), balanced);
        Assert.True(balanced.Converged);

        LinearOperator layers = LinearOperator.From(random.Gaussian(50, 50));
        for (int count = 1; count < 10; count++)
            layers *= LinearOperator.From(random.Gaussian(50, 50));

        Assert.True(SpectralNorm.Lanczos(layers, seed: Seed).Converged);
    }

    [Fact]
    public void Products_that_underflow_do_not_pass_for_the_zero_matrix()
    {
        LinearOperator smallest = LinearOperator.Diagonal(Enumerable.Repeat(double.Epsilon, 1000));
        Expect.Refuses<ArithmeticException>("underflow", () => SpectralNorm.Lanczos(smallest, seed: Seed));

        LinearOperator tiny = LinearOperator.Diagonal(1e-200);
        LinearOperator lostOnTheWay = LinearOperator.Diagonal(1e300) * (tiny * tiny);
        Expect.Refuses<ArithmeticException>("underflow", () => SpectralNorm.Vanilla(lostOnTheWay, seed: Seed));
    }

    /// <summary>A subnormal γ has few digits, so the vector that is divided by it is not quite a unit one.</summary>
    [Theory, InlineData(-1060), InlineData(-1050)]
    public void Subnormal_entries_give_neither_a_false_lower_end_nor_a_false_alarm(int exponent)
    {
        for (int seed = 0; seed < 300; seed++)
        {
            Matrix<double> tiny = new RandomSource(seed).Ragged(6).Map(entry => Math.ScaleB(entry, exponent));
            double norm = tiny.Map(entry => Math.ScaleB(entry, -exponent)).L2Norm();
            NormEstimate estimate = SpectralNorm.Lanczos(tiny, delta: 1e-12, tolerance: 1e-9, seed: seed);
            Assert.InRange(norm, Math.ScaleB(estimate.Lower, -exponent), Math.ScaleB(estimate.Upper, -exponent));
        }
    }

    [Fact]
    public void An_expression_nested_too_deep_throws_and_does_not_end_the_process()
    {
        LinearOperator one = LinearOperator.Identity(1);
        LinearOperator sum = Enumerable.Repeat(one, 200_000).Aggregate((x, y) => x + y);
        Assert.Throws<InsufficientExecutionStackException>(() => sum.Apply([1]));
    }

    /// <summary>An operator that computes in single precision, whatever precision it declares.</summary>
    private static LinearOperator InSinglePrecision(Matrix<float> matrix, double declaredPrecision)
    {
        return LinearOperator.FromFunctions(
            matrix.RowCount, matrix.ColumnCount, Multiply, MultiplyTranspose, declaredPrecision);

        double[] Multiply(double[] x) => [.. (matrix * Rounded(x)).ToDouble()];

        double[] MultiplyTranspose(double[] y) => [.. (Rounded(y) * matrix).ToDouble()];

        static Vector<float> Rounded(double[] values) => CreateVector.Dense(values).ToSingle();
    }

    private static void EveryMethodHolds(double norm, LinearOperator lazy)
    {
        for (int seed = 0; seed < 30; seed++)
        {
            Assert.All(Enum.GetValues<Method>(), method =>
            {
                NormEstimate estimate = method.Estimate(lazy, seed, delta: 1e-6, products: 6);
                Expect.Holds(norm, estimate, (method, lazy), error: 1e-4);
            });
        }
    }
}
