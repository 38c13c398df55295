using NormBound.Methods;

namespace NormBound.Tests.Properties;

/// <summary>
/// Each margin in the two ends of Lanczos, and in the errors of its chains, as <see cref="RoundingTermProperties"/>
/// has those of the operators.
/// </summary>
public class LanczosTermProperties
{
    [Fact]
    public void The_quantile_of_Lanczos_is_lowered_for_the_rounding_of_its_norms()
    {
        const int Side = 1_000_000;
        var interval = new PooledInterval(Side, Side, delta: 0.1, starts: 1, capacity: 1);
        interval.Runs[0].Begin(weight: 1);
        for (int step = 0; step < 100_000; step++)
            interval.Add(interval.Runs[0], gamma: 1);
        double lowered = 1 - (interval.LeastShare * interval.LeastShare / ChiSquareQuantile.Below(1, 0.1));
        Assert.Equal((2.0 * Side) + (8 * 100_000) + 1 + 16, lowered / Vectors.Epsilon, tolerance: 4);
    }

    /// <summary>From the top vector of an exact matrix, all that is lost is the rounding of a long norm.</summary>
    [Theory, InlineData(false), InlineData(true)]
    public void The_lower_end_allows_for_the_length_of_a_computed_unit_vector(bool byWitness)
    {
        const int Order = 5000;
        var a = LinearOperator.Identity(Order);
        double lower = byWitness ? SpectralNorm.TopPair(a).Estimate.Lower : SpectralNorm.Lanczos(a).Lower;
        Assert.InRange((1 - lower) / Vectors.LengthError(2 * Order), 0.9, 3);
    }

    [Fact]
    public void The_pivot_test_allows_for_its_own_rounding_and_for_subnormal_lengths()
    {
        Assert.False(Proves(gamma: 1 + (6 * Vectors.Epsilon), sigma: 1));
        Assert.True(Proves(gamma: 1 + (12 * Vectors.Epsilon), sigma: 1));
        Assert.False(Proves(gamma: 101 * double.Epsilon, sigma: 100 * double.Epsilon));
        Assert.True(Proves(gamma: 110 * double.Epsilon, sigma: 100 * double.Epsilon));

        static bool Proves(double gamma, double sigma)
        {
            var run = new Tridiagonal(capacity: 1);
            run.Add(gamma);
            return run.ProvesNormAbove(sigma, error: 0, lengthError: 0);
        }
    }

    /// <summary>With one step of γ = 1.5 at σ = 1: d = −1.25, same·other = 1.5 and Σz² = 3.25.</summary>
    [Fact]
    public void The_pivot_test_multiplies_the_error_by_the_length_and_rounds_its_slack_up()
    {
        const double Nu = 0.1;
        var run = new Tridiagonal(capacity: 1);
        run.Add(gamma: 1.5);
        double mostError = (1.25 - (Nu * (3.25 + 2.5))) / (3 * (1 + Nu));
        Assert.True(run.ProvesNormAbove(sigma: 1, 0.999 * mostError, Nu));
        Assert.False(run.ProvesNormAbove(sigma: 1, 1.001 * mostError, Nu));

        double exactly = (1.25 / 3) - (8 * Vectors.Epsilon);
        Assert.True(run.ProvesNormAbove(sigma: 1, exactly * (1 - (40 * Vectors.Epsilon)), lengthError: 0));
        Assert.False(run.ProvesNormAbove(sigma: 1, exactly * (1 - (16 * Vectors.Epsilon)), lengthError: 0));
    }

    /// <summary>The vectors here are so long that ν is 1e-6.</summary>
    [Fact]
    public void The_lower_end_hands_the_length_error_to_the_pivot_test()
    {
        const int Side = int.MaxValue;
        LanczosPlan plan = ChosenStarts.Plan(LinearOperator.Identity(1), starts: 1, delta: 0.1, steps: 1);
        var interval = new PooledInterval(Side, Side, delta: 0.1, starts: 1, capacity: 1);

        // Once the run has converged, the first candidates fail by ν·Σz² alone.
        for (int step = 0; step < 200; step++)
            interval.Add(interval.Runs[0], gamma: step == 0 ? 1 : 0.5);
        double lower = new LowerEnd(plan, interval, new Witness(plan, interval, [])).Proved();
        Assert.True(interval.Runs[0].ProvesNormAbove(lower, error: 0, interval.LengthError));
    }

    /// <summary>After a breakdown, the test passes just above the Ritz value of 1.</summary>
    [Fact]
    public void The_upper_end_is_raised_for_the_rounding_of_its_pivots()
    {
        var interval = new PooledInterval(rows: 2, columns: 2, delta: 0.1, starts: 1, capacity: 2);
        interval.Runs[0].Begin(weight: 1);
        interval.Add(interval.Runs[0], gamma: 1);
        interval.Add(interval.Runs[0], gamma: 0);
        Assert.InRange((interval.Upper(error: default) - 1) / Vectors.Epsilon, 5, 8);
        Assert.False(interval.IsUpper(1 + (6 * Vectors.Epsilon), error: default));
        Assert.True(interval.IsUpper(1 + (12 * Vectors.Epsilon), error: default));
    }

    /// <summary>One round leaves the upper end far above the gain, and the error of a product grows with it.</summary>
    [Fact]
    public void The_gain_of_a_returned_vector_is_lowered_by_the_error_at_the_upper_end()
    {
        const double Error = 1e-6;
        double[] values = [.. Enumerable.Range(1, 100).Select(i => i / 100.0)];
        var a = new InflatedGains(values, error: 0, default, ErrorBound.Declared(Error, 100, 100));
        SingularPair top = SpectralNorm.TopPair(a, new BoundOptions { Rounds = 3, Seed = Gate.SeedFor() });
        double gain = Vectors.Norm(a.Apply([.. top.Right]));
        Expect.Close(Error * top.Estimate.Upper, gain - top.Estimate.Lower, 1e-4);
    }

    [Fact]
    public void Defects_of_an_expression_that_cancels_raise_its_absolute_error()
    {
        var errors = new RunErrors(LinearOperator.Symmetric(2, x => x) - LinearOperator.Identity(2));
        errors.Observe(new Defects(Gain: 1e-6, Mismatch: 0, Nonlinearity: 1e-10));
        Assert.True(errors.Revise(upper: 1e-6));
        Expect.Close(4e-10, errors.Current.Absolute, 1e-9);
    }

    [Fact]
    public void Measured_sizes_are_paid_for_out_of_delta()
    {
        LinearOperator f = LinearOperator.Identity(2).WithoutEntries();
        var request = new IntervalRequest(Delta: 0.5, new Goal(0.01), Products: 1000, Gate.SeedFor());
        Expect.Close(0.5 * (1 - Survey.MeasuringShare), Planner.Plan(f * f, request).Delta, 1e-15);

        NormEstimate estimate = SpectralNorm.Vanilla(1e-3 * LinearOperator.Identity(2), 1e-6, seed: Gate.SeedFor());
        Expect.Close(2 * Survey.MeasuringShare, (estimate.Upper / estimate.Statistic) - 1, 0.01);
    }

    /// <summary>Exact factors that shrink a vector, so that the scales magnify what underflows.</summary>
    [Fact]
    public void A_chain_allows_for_its_multiples_and_for_its_scales()
    {
        var stated = new ErrorBound(Relative: 0, Absolute: 0, Underflow: 1e-100, Entrywise: 0, Size: 1e9);
        LinearOperator factor = new InflatedGains([0.5], error: 0, default, stated);
        WatchedChain chain = WatchedChain.Of(factor * (3 * (factor * factor)) * factor)!;
        chain.Measured(ChainSystem.Of(chain.Factors, new Generator(seed: 1))!, inverseNorm: 1);
        ErrorBound bound = chain.Error(ErrorUse.Whole);
        Expect.Close(3.0 / 16 * 8 * Upward.UnitRoundoff, bound.Absolute, 1e-12);
        Expect.Close(3.0 / 16 * 16 * 4e-100, bound.Underflow, 1e-12);
    }

    [Fact]
    public void A_checked_solve_allows_for_underflow_and_for_the_rounding_of_its_lengths()
    {
        const int Order = 10_000;
        var stated = new ErrorBound(Relative: 0, Absolute: 0, Underflow: 0.25, Entrywise: 0, Size: 1);
        var identity = new InflatedGains([.. Enumerable.Repeat(1.0, Order)], error: 0, default, stated);
        var solves = new CheckedInverse(identity, (b, x, _) => b[0].CopyTo(x[0], 0));
        solves.Apply([1, .. new double[Order - 1]]);
        Expect.Close(0.25 * (1 + Vectors.LengthError(Order)), solves.Error(ErrorUse.Whole).Relative, 1e-14);
    }
}
