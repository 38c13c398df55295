namespace NormBound.Tests.Statistical;

public class AuditTests
{
    [Theory]
    [InlineData(Method.Counterbalance, 60_000)]
    [InlineData(Method.Vanilla, 60_000)]
    [InlineData(Method.Dixon, 60_000)]
    [InlineData(Method.Lanczos, 20_000)]
    public void Our_estimators_pass(Method method, int draws)
    {
        int products = method == Method.Lanczos ? 100 : 3;
        AuditResult result = Run((a, random) => method.Estimate(a, random.NextSeed(), products: products).Upper, 0.05, draws, method);
        result.ThrowIfFailed();
        Assert.InRange(result.DetectableRiskOnRiskiest, 0.05, Math.Min(0.08, result.DetectableRisk));
        Assert.Contains("would be caught", result.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void The_published_theta_is_refuted()
    {
        AuditResult result = Run((a, random) => SpectralNorm.Counterbalance(a, 0.01, calibration: Calibration.PublishedUnsafe, seed: random.NextSeed()).Upper, 0.01, 700_000, "published");
        Assert.True(result.Verdict == AuditVerdict.Refuted, $"{result} {Gate.Replay}");
        (double low, double high) = result.ConfidenceInterval;
        Assert.InRange(Risk.Exact(Method.Counterbalance, 2.46, result.Case.Spectrum), Math.Max(0.01, low), high);
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(1.01)]
    public void Power_iteration_is_refuted_with_a_case_that_repeats(double factor)
    {
        AuditResult result = Run(Bound, 0.05, 100_000, factor);
        Assert.Equal(AuditVerdict.Refuted, result.Verdict);
        Assert.True(Bound(result.Case.Operator, new RandomSource(result.FailingSeed)) < result.Case.ToMatrix().L2Norm());
        Assert.Same(result, Assert.Throws<AuditFailedException>(result.ThrowIfFailed).Result);

        double Bound(LinearOperator a, RandomSource random)
        {
            double[] x = random.NextNormals(a.Columns);
            for (int step = 0; step < 10; step++)
            {
                x = a.ApplyTranspose(a.Apply(x));
                Vectors.Normalise(x, Vectors.Norm(x), x);
            }

            return factor * Vectors.Norm(a.Apply(x));
        }
    }

    [Fact]
    public void Probes_of_random_signs_are_refuted() => Assert.Equal(
        AuditVerdict.Refuted, Run((a, random) => 100 * Vectors.Norm(a.Apply([.. random.NextNormals(a.Columns).Select(x => Math.CopySign(1, x))])), 0.05, 20_000, "signs").Verdict);

    [Fact]
    public void NaN_is_a_failure() => Assert.Equal(1, Run((_, _) => double.NaN, 0.05, 10_000, "NaN").Frequency!.Rate);

    [Fact]
    public void Too_few_draws_to_catch_anything_are_refused() => Expect.Refuses<ArgumentException>("draws must be larger", () => Audit.Run((_, _) => 0, 0.97, draws: 1000));

    [Fact]
    public void An_exception_comes_back_with_its_case()
    {
        AuditResult result = Run((a, _) => a.Rows == 1 ? throw new InvalidOperationException("one row") : double.MaxValue, 0.05, 1000, "throws");
        Assert.Equal((AuditVerdict.Threw, 1, "one row"), (result.Verdict, result.Case.Operator.Rows, result.Exception!.Message));
        Assert.Same(result.Exception, Assert.Throws<AuditFailedException>(result.ThrowIfFailed).InnerException);
    }

    /// <summary>A bound that fails with exactly δ everywhere is the worst case. This detects a rate of 0.7 for 0.1.</summary>
    [Fact]
    public void The_false_alarm_rate_is_true()
    {
        const int Audits = 60;
        int alarms = Enumerable.Range(0, Audits).Count(i =>
            !Audit.Run((_, random) => random.NextDouble() < 0.3 ? 0 : double.MaxValue, 0.3, 1000, falseAlarmRate: 0.1, seed: Gate.SeedFor(i)).Passed);
        Gate.NotAbove(new Frequency(alarms, Audits), 0.1, "false alarms");
    }

    private static AuditResult Run(Func<LinearOperator, RandomSource, double> bound, double delta, int draws, object name) =>
        Audit.Run(bound, delta, (int)(draws * Gate.Scale), Gate.Spend(), Gate.SeedFor(name));
}
