namespace NormBound.Tests.Statistical;

/// <summary>The audit passes the bounds that keep their promise, and refutes those that do not.</summary>
public class AuditTests
{
    private const double Delta = TextbookBounds.Delta;

    [Theory]
    [InlineData(Method.Counterbalance, 60_000)]
    [InlineData(Method.Vanilla, 60_000)]
    [InlineData(Method.Dixon, 60_000)]
    [InlineData(Method.Deflated, 60_000)]
    [InlineData(Method.Lanczos, 20_000)]
    public void Our_estimators_pass(Method method, int draws)
    {
        int products = method == Method.Lanczos ? 100 : 3;
        AuditResult result = Run(Bound, Delta, draws, method);
        result.ThrowIfFailed();
        Assert.InRange(result.DetectableRiskOnRiskiest, Delta, result.DetectableRisk);
        Assert.InRange(result.DetectableRiskOnSmall, Delta, 0.25);
        Assert.Contains("would be caught", result.ToString(), StringComparison.Ordinal);

        double Bound(LinearOperator a, RandomSource random) =>
            method.Estimate(a, random.NextSeed(), products: products).Upper;
    }

    /// <summary>That about doubles its worst risk.</summary>
    [Fact]
    public void The_deflated_bound_lowered_by_a_fifth_is_refuted()
    {
        AuditResult result = Refute(Lowered, draws: 60_000, "deflated");
        Assert.InRange(result.Case.Spectrum.EffectiveRank, 1, 2);

        static double Lowered(LinearOperator a, RandomSource random) =>
            0.8 * SpectralNorm.Deflated(a, Delta, random.NextSeed()).Upper;
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_textbook_bounds_pass()
    {
        Run(Power, Delta, draws: 10_000, "power").ThrowIfFailed();
        Run(Lanczos, Delta, draws: 10_000, "Lanczos").ThrowIfFailed();

        static double Power(LinearOperator a, RandomSource random) =>
            TextbookBounds.PowerBound(a, random, steps: 9, Math.Sqrt(a.Columns));

        static double Lanczos(LinearOperator a, RandomSource random) =>
            TextbookBounds.LanczosBound(a, random, steps: 10, Math.Sqrt(a.Columns));
    }

    /// <summary>It fails 12% of the time on 1,0.9x999, 48% on 1,0.9x19999, and never above a level of 0.91.</summary>
    [Fact]
    [Trait("Speed", "Slow")]
    public void A_safety_factor_that_ignores_the_order_is_refuted_on_a_large_matrix()
    {
        AuditResult result = Refute(Bound, draws: 100_000, "factor");
        Assert.InRange(result.Case.Operator.Columns, 1000, 20_000);
        Assert.InRange(result.Case.Spectrum.Levels[1].Value, 0.8, 1 / 1.1);
        Assert.True(Bound(result.Case.Operator, new RandomSource(result.FailingSeed)) < 1);

        static double Bound(LinearOperator a, RandomSource random) =>
            1.1 * TextbookBounds.Power(a, random.NextNormals(a.Columns), steps: 20);
    }

    /// <summary>At order 40 its risk is 8% at most, and only near a level of 0.83, which no fixed matrix has.</summary>
    [Theory, InlineData(20_000, 30_000), InlineData(40, 150_000)]
    [Trait("Speed", "Slow")]
    public void A_power_bound_without_its_root_of_n_is_refuted(int maxSize, int draws)
    {
        AuditResult result = Refute(Bound, draws, maxSize, maxSize);
        Assert.InRange(result.Case.Spectrum.Levels[1].Value, 0.7, 0.87);

        static double Bound(LinearOperator a, RandomSource random) =>
            TextbookBounds.PowerBound(a, random, steps: 9, rootN: 1);
    }

    /// <summary>Thirty steps are exact on any matrix with thirty distinct values.</summary>
    [Fact]
    [Trait("Speed", "Slow")]
    public void A_Krylov_method_is_refuted_on_many_distinct_values()
    {
        AuditResult result = Refute(Bound, draws: 10_000, "Krylov");
        Assert.InRange(result.Case.Spectrum.Levels.Count, 40, 20_000);

        static double Bound(LinearOperator a, RandomSource random) => 1.002 * TextbookBounds.RitzValue(a, random, 30);
    }

    [Theory]
    [InlineData("the last coordinate")]
    [InlineData("the difference of the first two")]
    [InlineData("alternating signs")]
    [Trait("Speed", "Slow")]
    public void A_flaw_of_long_probes_alone_is_refuted(string blindSpot)
    {
        AuditResult result = Refute(Bound, draws: 5000, blindSpot);
        Assert.Contains(blindSpot, result.Case.Description, StringComparison.Ordinal);

        double Bound(LinearOperator a, RandomSource random)
        {
            double[] x = random.NextNormals(a.Columns);
            if (x.Length > 16_384)
                Blind(x);
            return TextbookBounds.OneProbe(a, x);
        }

        void Blind(double[] x)
        {
            if (blindSpot == "the last coordinate")
                x[^1] = 0;
            else if (blindSpot == "the difference of the first two")
                x[1] = x[0];
            else
                x[5] += x.Select((entry, i) => i % 2 == 0 ? entry : -entry).Sum();
        }
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_published_theta_is_refuted()
    {
        const double Promised = 0.01;
        const double PublishedTheta = 2.46;
        AuditResult result = Run(Bound, Promised, draws: 700_000, "published", maxSize: 104);
        Assert.True(result.Verdict == AuditVerdict.Refuted, $"{result} {Gate.Replay}");

        (double low, double high) = result.ConfidenceInterval;
        double exact = Risk.Exact(Method.Counterbalance, PublishedTheta, result.Case.Spectrum);
        Assert.InRange(exact, Math.Max(Promised, low), high);

        static double Bound(LinearOperator a, RandomSource random)
        {
            long seed = random.NextSeed();
            return SpectralNorm.Counterbalance(a, Promised, calibration: Calibration.PublishedUnsafe, seed: seed).Upper;
        }
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(1.01)]
    public void Power_iteration_is_refuted_with_a_case_that_repeats(double factor)
    {
        AuditResult result = Refute(Bound, draws: 100_000, factor);
        double repeated = Bound(result.Case.Operator, new RandomSource(result.FailingSeed));
        Assert.True(repeated < result.Case.ToMatrix().L2Norm());

        AuditFailedException failure = Assert.Throws<AuditFailedException>(result.ThrowIfFailed);
        Assert.Same(result, failure.Result);

        double Bound(LinearOperator a, RandomSource random) =>
            factor * TextbookBounds.Power(a, random.NextNormals(a.Columns), steps: 10);
    }

    [Fact]
    public void Probes_of_random_signs_are_refuted()
    {
        Refute(Bound, draws: 20_000, "signs");

        static double Bound(LinearOperator a, RandomSource random)
        {
            double[] signs = [.. random.NextNormals(a.Columns).Select(x => Math.CopySign(1, x))];
            return 100 * Vectors.Norm(a.Apply(signs));
        }
    }

    [Fact]
    public void NaN_is_a_failure()
    {
        AuditResult result = Run((_, _) => double.NaN, Delta, draws: 10_000, "NaN");
        Assert.Equal(1, result.Frequency!.Rate);
    }

    [Fact]
    public void Too_few_draws_to_catch_anything_are_refused() =>
        Expect.Refuses<ArgumentException>("draws must be at least", () => Audit.Run((_, _) => 0, 0.97, draws: 1000));

    [Fact]
    public void An_exception_comes_back_with_its_case()
    {
        AuditResult result = Run(Bound, Delta, draws: 1000, "throws");
        Assert.Equal(AuditVerdict.Threw, result.Verdict);
        Assert.Equal(1, result.Case.Operator.Rows);
        Assert.Equal("one row", result.Exception!.Message);

        AuditFailedException failure = Assert.Throws<AuditFailedException>(result.ThrowIfFailed);
        Assert.Same(result.Exception, failure.InnerException);

        static double Bound(LinearOperator a, RandomSource _)
        {
            if (a.Rows == 1)
                throw new InvalidOperationException("one row");
            return double.MaxValue;
        }
    }

    /// <summary>
    /// A bound that fails with exactly δ everywhere is the worst case, and gives the searches the most luck to mistake
    /// for risk. This detects a rate of 0.3 for 0.1.
    /// </summary>
    [Fact]
    public void The_false_alarm_rate_is_true()
    {
        const double LargeDelta = 0.3;
        const double FalseAlarmRate = 0.1;
        int audits = (int)Gate.Draws(FalseAlarmRate, 0.3);
        int alarms = Enumerable.Range(0, audits).Count(i => !AuditWith(Gate.SeedFor(i)).Passed);
        Gate.NotAbove(Claims.FalseAlarms, new Frequency(alarms, audits), FalseAlarmRate, "a risk of just δ");

        static AuditResult AuditWith(long seed)
        {
            var options = new AuditOptions { Draws = 2000, FalseAlarmRate = FalseAlarmRate, Seed = seed, MaxSize = 3 };
            return Audit.Run((_, random) => random.NextDouble() < LargeDelta ? 0 : 1e300, LargeDelta, options);
        }
    }

    private static AuditResult Refute(
        Func<LinearOperator, RandomSource, double> bound, int draws, object name, int maxSize = int.MaxValue)
    {
        AuditResult result = Run(bound, Delta, draws, name, maxSize);
        Assert.True(result.Verdict == AuditVerdict.Refuted, $"{result} {Gate.Replay}");
        return result;
    }

    private static AuditResult Run(
        Func<LinearOperator, RandomSource, double> bound,
        double delta,
        int draws,
        object name,
        int maxSize = int.MaxValue)
    {
        var options = new AuditOptions
        {
            Draws = (int)(draws * Gate.Scale),
            FalseAlarmRate = Gate.Spend(),
            Seed = Gate.SeedFor(name),
            MaxSize = maxSize,
        };
        return Audit.Run(bound, delta, options);
    }
}
