namespace NormBound.Tests.Statistical;

/// <summary>The gate has teeth: it must reject each of these. A sample is sized to miss the stated risk with chance at most 1e-10.</summary>
public class ControlTests
{
    private const double Delta = 0.05;

    private static readonly Spectrum Hard = Spectrum.Parse("1,0.035x100");
    private static readonly double Sharp = Theta.For(Method.Counterbalance, Delta);

    [Fact]
    public void The_published_theta_is_rejected()
    {
        LinearOperator a = Spectrum.Parse("1,0.02x100").Diagonal();
        Frequency seen = Sampling.Count(
            random => SpectralNorm.Counterbalance(a, 0.01, calibration: Calibration.PublishedUnsafe, seed: random.NextSeed()).Upper < 1, Gate.DrawsToReject(0.01, 0.01288), Gate.SeedFor());
        Gate.Rejects(seen, 0.01, "theta = 2.46");
    }

    [Fact]
    public void A_theta_three_percent_low_is_rejected_and_the_right_one_is_not()
    {
        LinearOperator a = Hard.Diagonal();
        long draws = Gate.DrawsToReject(Delta, Risk.Exact(Method.Counterbalance, 0.97 * Sharp, Hard));
        Gate.Rejects(Failures(0.97), Delta, "0.97 theta");
        Gate.NotAbove(Failures(1), Delta, "theta");

        Frequency Failures(double factor) => Sampling.Count(random => factor * SpectralNorm.Counterbalance(a, Delta, seed: random.NextSeed()).Statistic < 1, draws, Gate.SeedFor(factor));
    }

    /// <summary>Each fault at least doubles the risk.</summary>
    [Theory]
    [InlineData("the ratio dropped")]
    [InlineData("the second probe dropped")]
    [InlineData("the probe normalised")]
    [InlineData("one vector for both terms")]
    public void A_broken_estimator_is_rejected(string fault) => Gate.Rejects(Failures(fault), Delta, fault);

    [Fact]
    public void The_same_code_without_a_fault_has_the_exact_risk() => Gate.Agrees(Failures("none"), Risk.Exact(Method.Counterbalance, Sharp, Hard), "no fault");

    /// <summary>The other side: an estimator that is needlessly loose is caught by the comparison with the exact risk.</summary>
    [Fact]
    public void A_theta_ten_percent_high_is_off_the_exact_risk()
    {
        double exact = Risk.Exact(Method.Counterbalance, Sharp, Hard), loose = Risk.Exact(Method.Counterbalance, 1.1 * Sharp, Hard);
        Frequency seen = Sampling.Underestimates(Method.Counterbalance, 1.1 * Sharp, Hard, Gate.DrawsToReject(exact, loose), Gate.SeedFor());
        Assert.True(BinomialTest.IsBelow(seen, exact, Gate.Spend()), $"{seen} {Gate.Replay}");
    }

    private static Frequency Failures(string fault)
    {
        LinearOperator a = Hard.Diagonal();
        return Sampling.Count(
            random =>
            {
                double[] first = random.NextNormals(a.Columns), second = fault == "one vector for both terms" ? first : random.NextNormals(a.Columns);
                double ratio = Vectors.Norm(a.ApplyTranspose(a.Apply(first))) / Vectors.Norm(a.Apply(first));
                double image = Vectors.Norm(a.Apply(second)) / (fault == "the probe normalised" ? Vectors.Norm(second) : 1);
                return Sharp * double.Hypot(fault == "the ratio dropped" ? 0 : ratio, fault == "the second probe dropped" ? 0 : image) < 1;
            },
            Gate.DrawsToReject(Delta, 2 * Delta), Gate.SeedFor(fault));
    }
}
