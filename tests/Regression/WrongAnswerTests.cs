namespace NormBound.Tests.Regression;

/// <summary>
/// Inputs on which margins from experiment give wrong answers, in every method. An upper end is too low here with
/// probability at most 1e-12 a call, which is below 1e-9 for them all.
/// </summary>
public class WrongAnswerTests
{
    private const double Delta = 1e-12;
    private const int Length = 10_000;

    /// <summary>The double nearest to 0.01 is 2.0816681711721685e-19 above it.</summary>
    private const double ExcessOfSquares = 2 * Length * 0.01 * 2.0816681711721685e-19;

    private static readonly Method[] Methods = Enum.GetValues<Method>();

    [Fact]
    public void A_long_sum_that_cancels_gives_no_false_lower_end()
    {
        LinearOperator q = CreateMatrix.Dense(Length, 1, 0.01);
        AllHold(ExcessOfSquares, (q.Transpose() * q) - LinearOperator.Identity(1));
    }

    /// <summary>With one column nothing is left to chance, so no δ can excuse a low upper end.</summary>
    [Fact]
    public void A_million_equal_terms_give_no_low_upper_end()
    {
        const int Million = 1_000_000;

        // The double nearest to 1/3 is (1 − 2⁻⁵⁴)/3, which changes only the last digit of the norm.
        const double Norm = Million / 9.0;
        LinearOperator a = CreateMatrix.Dense(Million, 1, 1.0 / 3);
        LinearOperator gram = a.Transpose() * a;
        for (int seed = 0; seed < 5; seed++)
            Expect.Holds(Norm, SpectralNorm.Lanczos(gram, delta: 1e-3, seed: seed), error: 1e-15);
        AllHold(Norm, gram, seeds: 1);
    }

    [Fact]
    public void Long_sums_that_cancel_are_not_taken_for_a_wrong_transpose()
    {
        LinearOperator q = CreateMatrix.Dense(Length, 2, (i, j) => i * j >= Length / 2 ? -0.01 : 0.01);
        LinearOperator defect = (q.Transpose() * q) - LinearOperator.Identity(2);
        defect.CheckTranspose(seed: 1);
        AllHold(ExcessOfSquares, defect);
    }

    [Fact]
    public void A_projection_does_not_hide_the_error_of_a_function()
    {
        const float Small = 1e-9f;
        var f = LinearOperator.FromFunctions(2, 2, Multiply, MultiplyTranspose, LinearOperator.SinglePrecision);
        LinearOperator projected = LinearOperator.Diagonal(0, 1) * f;
        AllHold(Small, projected);
        Assert.False(SpectralNorm.Lanczos(projected, seed: 1).Converged);

        static double[] Multiply(double[] x)
        {
            float a = (float)x[0];
            float sum = a + (Small * (float)x[1]);
            return [a, sum - a];
        }

        static double[] MultiplyTranspose(double[] y) => [(float)y[0], Small * (float)y[1]];
    }

    [Fact]
    public void A_product_that_underflows_on_the_way_is_not_taken_for_zero()
    {
        LinearOperator d = LinearOperator.Diagonal(1e-300);
        AllHold(1e-300, 1e300 * (d * d));
    }

    [Fact]
    public void A_function_that_is_scaled_out_of_range_is_not_taken_for_zero()
    {
        LinearOperator f = LinearOperator.Diagonal(1e-200).WithoutEntries();
        AllHold(1e-100, 1e300 * (1e-200 * f));
    }

    [Fact]
    public void Products_that_cancel_beyond_any_bound_are_not_a_certain_zero()
    {
        LinearOperator one = LinearOperator.Identity(3);
        LinearOperator huge = 1e200 * ((1e200 * one) + one - (1e200 * one));
        LinearOperator repeats = LinearOperator.FromCsr(1, 1, [0, 3], [0, 0, 0], [1e308, 1, -1e308]);
        foreach (LinearOperator a in new[] { huge, repeats })
        {
            Assert.False(SpectralNorm.Bound(a, starts: 1, seed: 1).IsGuaranteed);
            Assert.Equal(Verdict.Undecided, SpectralNorm.Decide(a, limit: 0.5, seed: 1).Verdict);
            Assert.Throws<OverflowException>(() => SpectralNorm.Bound(a, delta: 0, seed: 1));
            Assert.All(Methods, method => Assert.False(method.Estimate(a, seed: 1).IsGuaranteed));
        }
    }

    /// <summary>The function is as precise as it says, but its inputs here never show how large it is.</summary>
    [Fact]
    public void A_function_whose_size_is_hidden_is_guaranteed_only_once_measured()
    {
        const double Large = 1e17;
        var f = LinearOperator.FromFunctions(
            2,
            2,
            x => [(Large * x[0]) + x[0] - (Large * x[1]), 1e-3 * x[0]],
            y => [(Large * y[0]) + y[0] + (1e-3 * y[1]), -Large * y[0]]);
        LinearOperator a = f * LinearOperator.From([[1], [1]]);

        NormEstimate measured = SpectralNorm.Bound(a, seed: 1);
        Assert.True(measured.IsGuaranteed);
        Expect.Holds(double.Hypot(1, 1e-3), measured);

        Assert.All(Methods, method => Assert.False(method.Estimate(a, seed: 1).IsGuaranteed));
        Assert.Contains("NOT GUARANTEED", $"{SpectralNorm.Bound(a, rounds: 2, seed: 1)}", StringComparison.Ordinal);
        Assert.Equal(Verdict.Undecided, SpectralNorm.Decide(a, limit: 0.5, rounds: 2, seed: 1).Verdict);

        // Beside a stored term, a function's size follows from the sum's.
        Assert.True(SpectralNorm.Counterbalance(f - LinearOperator.Identity(2), seed: 1).IsGuaranteed);
    }

    [Fact]
    public void Single_precision_reaches_one_percent_at_the_default_delta()
    {
        const int Order = 100_000;
        var laplacian = LinearOperator.FromFunctions(Order, Order, Stencil, Stencil, LinearOperator.SinglePrecision);
        NormEstimate estimate = SpectralNorm.Lanczos(laplacian, seed: 1);
        Assert.True(estimate is { Converged: true, IsGuaranteed: true, Starts: > 1 }, estimate.ToString());
        Expect.Holds(2 + (2 * Math.Cos(Math.PI / (Order + 1))), estimate);

        static void Stencil(double[] x, double[] y)
        {
            for (int i = 0; i < Order; i++)
            {
                float before = i > 0 ? (float)x[i - 1] : 0;
                float after = i < Order - 1 ? (float)x[i + 1] : 0;
                y[i] = (2 * (float)x[i]) - before - after;
            }
        }
    }

    private static void AllHold(double norm, LinearOperator matrix, int seeds = 10)
    {
        for (int seed = 0; seed < seeds; seed++)
        {
            foreach (Method method in Methods)
                Expect.Holds(norm, method.Estimate(matrix, seed, Delta, products: 6), method, error: 1e-15);
            Expect.Holds(norm, SpectralNorm.Lanczos(matrix, Delta, seed: seed), error: 1e-15);
            Expect.Holds(norm, SpectralNorm.Bound(matrix, Delta, seed: seed), error: 1e-15);
        }
    }
}
