namespace NormBound.Tests.Properties;

/// <summary>
/// A user's functions, whose precision is measured or checked. By chance, an interval here misses the norm with
/// probability 1e-10, or 1e-6 in the slow tests, which use the default δ.
/// </summary>
public class FunctionProperties
{
    private const double Delta = 1e-10;

    [Theory, InlineData(1000), InlineData(30_000)]
    public void A_plain_sum_in_single_precision_has_1_inside(int length) => CheckPlainSum(length, budgets: [10_000]);

    [Theory, Trait("Speed", "Slow"), InlineData(100_000), InlineData(300_000), InlineData(1_000_000)]
    public void A_long_plain_sum_has_1_inside_on_any_budget(int length) =>
        CheckPlainSum(length, budgets: [2, 3, 4, 8, 20, 30, 40, 60, 200, 10_000]);

    [Fact]
    public void A_stencil_in_single_precision_reaches_one_percent() => CheckStencil(side: 48, Delta);

    [Fact, Trait("Speed", "Slow")]
    public void A_stencil_on_a_large_image_reaches_one_percent() => CheckStencil(side: 512, delta: 1e-6);

    /// <summary>Declared too finely, or left at the default of double.</summary>
    [GateProperty(30)]
    public void A_precision_that_is_overstated_is_corrected(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Gaussian(random.Next(20, 40), random.Next(20, 40));
        LinearOperator exact = matrix;
        int bits = random.Next(18, 40);
        double declared = random.Pick(LinearOperator.DoublePrecision, 1e-14);
        var coarse = LinearOperator.FromFunctions(
            exact.Rows, exact.Columns, x => Cut(exact.Apply(x)), y => Cut(exact.ApplyTranspose(y)), declared);

        NormEstimate estimate = SpectralNorm.Bound(coarse, Delta, tolerance: 1e-13, seed: test.Seed);
        Assert.Equal((Guarantee.Declared, StopReason.Precision), (estimate.Guarantee, estimate.StopReason));
        Expect.Holds(matrix.L2Norm(), estimate);
        Assert.InRange(estimate.Upper / estimate.Lower, 1, 1.01);

        // Always away from zero, so that the errors add up.
        double[] Cut(double[] product) => Array.ConvertAll(product, entry =>
        {
            double unit = Math.ScaleB(1, Math.ILogB(entry) - bits);
            return Math.CopySign(unit * Math.Ceiling(Math.Abs(entry) / unit), entry);
        });
    }

    /// <summary>No probe before the run comes near enough to the top vector to see this error.</summary>
    [GateProperty(10)]
    public void An_error_that_shows_only_at_the_top_vector_is_found_there(Seeded test)
    {
        const double Error = 1e-5;
        double[] values = [1, .. Enumerable.Range(0, 999).Select(i => 0.9 - (i * 1e-4))];
        var a = LinearOperator.Symmetric(values.Length, (x, y) =>
        {
            Vectors.Multiply(values, x, y);
            y[0] *= Math.Abs(x[0]) > 0.8 * Vectors.Norm(x) ? 1 + Error : 1;
        });
        NormEstimate estimate = SpectralNorm.Bound(a, Delta, tolerance: 1e-6, starts: 8, seed: test.Seed);
        Assert.Equal(Guarantee.Declared, estimate.Guarantee);
        Expect.Holds(1, estimate);
    }

    /// <summary>A decision can stop while the upper end is so high that E there would explain any defect.</summary>
    [GateProperty(20)]
    public void Errors_that_a_check_has_seen_do_not_give_a_verdict_of_above(Seeded test)
    {
        const int Length = 10_000;
        (double? precision, int products) = test.Random().Pick<(double?, int)>((null, 20), (null, 45), (1e-5, 10_000));
        var mean = LinearOperator.FromSingleFunctions(Length, Length, Mean, Mean, precision);
        NormDecision decision = SpectralNorm.Decide(mean, limit: 1, products: products, seed: test.Seed);
        Assert.Equal(Verdict.Undecided, decision.Verdict);

        static void Mean(float[] x, float[] y) => Array.Fill(y, PlainSum(x) / Length);
    }

    [GateProperty(30)]
    public void A_wrong_transpose_is_still_blamed(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<float> matrix = random.Gaussian(30, 30).ToSingle();
        Matrix<float> wrong = random.Pick(matrix, 1.01f * matrix.Transpose(), matrix.Transpose().UpperTriangle());
        var a = LinearOperator.FromSingleFunctions(
            30, 30, x => [.. matrix * CreateVector.Dense(x)], y => [.. wrong * CreateVector.Dense(y)]);
        Assert.Throws<TransposeMismatchException>(() => SpectralNorm.Bound(a, seed: test.Seed));
    }

    [GateProperty(10)]
    public void A_product_of_functions_is_guaranteed_once_the_budget_allows(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> left = random.Gaussian(20, 30);
        Matrix<double> right = random.Gaussian(30, 25);
        double norm = (left * right).L2Norm();
        foreach (int rounds in new[] { 1, 2, 6, 10, 40, 10_000 })
        {
            var counted = new CountedProducts(left);
            NormEstimate estimate =
                SpectralNorm.Bound(counted * right.WithoutEntries(), Delta, rounds: rounds, seed: test.Seed);
            Assert.Equal(rounds <= 2 ? Guarantee.None : Guarantee.Declared, estimate.Guarantee);
            Assert.InRange(estimate.Rounds, 1, rounds);
            Assert.InRange(counted.Products, 1, estimate.Products);
            Expect.Holds(norm, estimate);
            Assert.True(rounds < 40 || estimate.Converged, $"{estimate}");
        }
    }

    [GateProperty(60)]
    public void Measuring_and_checking_stay_within_the_budget(Seeded test)
    {
        RandomSource random = test.Random();
        var f = new CountedProducts(random.Gaussian(12, 12));
        LinearOperator g = random.Gaussian(12, 12).WithoutEntries();
        LinearOperator a = random.Pick(f, f * g, f - g, g * f * g * g * g.Transpose() * g * g * g);
        int products = (int)random.LogUniform(1, 600);
        int? rounds = random.Pick<int?>(null, (int)random.LogUniform(1, 60));
        NormEstimate estimate = SpectralNorm.Bound(a, Delta, rounds: rounds, products: products, seed: test.Seed);
        Assert.InRange(estimate.Products, f.Products, products);
        Assert.InRange(estimate.Rounds, 1, rounds ?? int.MaxValue);
    }

    [Fact]
    public void Each_result_says_what_it_rests_on()
    {
        double[,] mixed = { { 1, 1 }, { 1, -1 } };
        LinearOperator function = LinearOperator.From(mixed).WithoutEntries();
        (NormEstimate Estimate, Guarantee Expected)[] cases =
        [
            (SpectralNorm.Bound(mixed, delta: 0), Guarantee.Certain),
            (SpectralNorm.Bound(mixed, seed: Gate.Seed), Guarantee.Probable),
            (SpectralNorm.Counterbalance(mixed), Guarantee.Probable),
            (SpectralNorm.Bound(function), Guarantee.Declared),
            (SpectralNorm.Bound(function, products: 1), Guarantee.Declared),
            (SpectralNorm.Bound(function - LinearOperator.Identity(2)), Guarantee.Declared),
            (SpectralNorm.Vanilla(function), Guarantee.Declared),
            (SpectralNorm.Vanilla(function * function), Guarantee.None),
            (SpectralNorm.Vanilla(mixed, calibration: Calibration.PublishedUnsafe), Guarantee.None),
        ];
        foreach ((NormEstimate estimate, Guarantee expected) in cases)
        {
            Assert.Equal(expected, estimate.Guarantee);
            Assert.Equal(expected != Guarantee.None, estimate.IsGuaranteed);
            Assert.Equal(expected == Guarantee.Certain, estimate.IsCertain);
        }
    }

    /// <summary>A constant vector is the top singular one, and the worst for a plain sum.</summary>
    private static void CheckPlainSum(int length, int[] budgets)
    {
        float root = MathF.Sqrt(length);
        var sum = LinearOperator.FromSingleFunctions(
            rows: 1, length, (x, y) => y[0] = PlainSum(x) / root, (y, x) => Array.Fill(x, y[0] / root));
        foreach (int products in budgets)
        {
            foreach (LinearOperator a in new[] { sum, sum.Transpose() })
            {
                NormEstimate estimate = SpectralNorm.Bound(a, Delta, products: products, seed: Gate.SeedFor(length));
                Assert.True(estimate.IsGuaranteed || length > 30_000, $"{estimate}");
                if (estimate.IsGuaranteed)
                    Expect.Holds(1, estimate, (a, products));
            }
        }
    }

    private static float PlainSum(float[] terms)
    {
        float total = 0;
        foreach (float term in terms)
            total += term;
        return total;
    }

    private static void CheckStencil(int side, double delta)
    {
        var f = LinearOperator.FromSingleFunctions(side * side, side * side, Stencil, Stencil);
        double norm = 4 + (4 * Math.Cos(Math.PI / (side + 1)));
        foreach ((LinearOperator a, double expected) in new[] { (f, norm), (f.Transpose() * f, norm * norm) })
        {
            NormEstimate estimate = SpectralNorm.Bound(a, delta, seed: Gate.SeedFor(side));
            Assert.True(estimate is { Converged: true, Guarantee: Guarantee.Declared }, $"{estimate}");
            Expect.Holds(expected, estimate);
        }

        void Stencil(float[] x, float[] y)
        {
            for (int row = 0; row < side; row++)
            {
                for (int k = row * side; k < (row + 1) * side; k++)
                {
                    float vertical = (row > 0 ? x[k - side] : 0) + (row < side - 1 ? x[k + side] : 0);
                    float horizontal = (k > row * side ? x[k - 1] : 0) + (k + 1 < (row + 1) * side ? x[k + 1] : 0);
                    y[k] = (4 * x[k]) - vertical - horizontal;
                }
            }
        }
    }
}
