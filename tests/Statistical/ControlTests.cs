namespace NormBound.Tests.Statistical;

/// <summary>
/// The gate has teeth: it must reject each of these. A sample is sized to miss the stated risk with chance at most
/// 1e-10.
/// </summary>
public class ControlTests
{
    private const double Delta = 0.05;

    private const string RatioDropped = "the ratio dropped";
    private const string SecondProbeDropped = "the second probe dropped";
    private const string ProbeNormalised = "the probe normalised";
    private const string OneVector = "one vector for both terms";

    private static readonly Spectrum Hard = Spectrum.Parse("1,0.035x100");
    private static readonly double Sharp = Theta.For(Method.Counterbalance, Delta);

    [Fact]
    public void The_published_theta_is_rejected()
    {
        const double Promised = 0.01;
        const double ActualRisk = 0.01288;
        LinearOperator a = Spectrum.Parse("1,0.02x100").Diagonal();
        long draws = Gate.DrawsToReject(Promised, ActualRisk);
        Frequency seen = Gate.Sample(a, Underestimates, draws, Gate.SeedFor());
        Gate.Rejects(seen, Promised, "theta = 2.46");
        RunLog.Confirm(Method.Counterbalance, "The paper's own θ for δ = 0.01 was refuted, as it should be.");

        bool Underestimates(RandomSource random)
        {
            NormEstimate estimate = SpectralNorm.Counterbalance(
                a, Promised, calibration: Calibration.PublishedUnsafe, seed: random.NextSeed());
            return estimate.Upper < 1;
        }
    }

    [Fact]
    public void A_theta_three_percent_low_is_rejected_and_the_right_one_is_not()
    {
        LinearOperator a = Hard.Diagonal();
        double lowThetaRisk = Risk.Exact(Method.Counterbalance, 0.97 * Sharp, Hard);
        long draws = Gate.DrawsToReject(Delta, lowThetaRisk);
        Gate.Rejects(FailuresAt(0.97), Delta, "0.97 theta");
        Gate.NotAbove(Claims.Promise(Method.Counterbalance), FailuresAt(1), Delta, $"{Hard}");

        Frequency FailuresAt(double factor) =>
            Gate.Sample(a, random => factor * Statistic(random) < 1, draws, Gate.SeedFor(factor));

        double Statistic(RandomSource random) =>
            SpectralNorm.Counterbalance(a, Delta, seed: random.NextSeed()).Statistic;
    }

    /// <summary>Each fault at least doubles the risk.</summary>
    [Theory]
    [InlineData(RatioDropped)]
    [InlineData(SecondProbeDropped)]
    [InlineData(ProbeNormalised)]
    [InlineData(OneVector)]
    public void A_broken_estimator_is_rejected(string fault) => Gate.Rejects(Failures(fault), Delta, fault);

    [Fact]
    public void The_same_code_without_a_fault_has_the_exact_risk()
    {
        double exact = Risk.Exact(Method.Counterbalance, Sharp, Hard);
        Gate.Agrees(Claims.ExactRisk, Failures("none"), exact, $"the controls' Counterbalance on {Hard}");
    }

    /// <summary>
    /// The other side: an estimator that is needlessly loose is caught by the comparison with the exact risk.
    /// </summary>
    [Fact]
    public void A_theta_ten_percent_high_is_off_the_exact_risk()
    {
        double highTheta = 1.1 * Sharp;
        double exact = Risk.Exact(Method.Counterbalance, Sharp, Hard);
        double loose = Risk.Exact(Method.Counterbalance, highTheta, Hard);
        long draws = Gate.DrawsToReject(exact, loose);
        Frequency seen = Gate.Sample(Method.Counterbalance, highTheta, Hard, draws, Gate.SeedFor());
        Assert.True(BinomialTest.IsBelow(seen, exact, Gate.Spend()), $"{seen} {Gate.Replay}");
    }

    private static Frequency Failures(string fault)
    {
        LinearOperator a = Hard.Diagonal();
        long draws = Gate.DrawsToReject(Delta, 2 * Delta);
        return Gate.Sample(a, random => CounterbalanceWith(fault, a, random) < 1, draws, Gate.SeedFor(fault));
    }

    /// <summary>θ √(‖AᵀAx‖²/‖Ax‖² + ‖Ay‖²) for normal x and y, but for the fault.</summary>
    private static double CounterbalanceWith(string fault, LinearOperator a, RandomSource random)
    {
        double[] x = random.NextNormals(a.Columns);
        double[] y = fault == OneVector ? x : random.NextNormals(a.Columns);
        double[] ax = a.Apply(x);
        double ratio = Vectors.Norm(a.ApplyTranspose(ax)) / Vectors.Norm(ax);
        double image = Vectors.Norm(a.Apply(y));
        switch (fault)
        {
            case RatioDropped:
                ratio = 0;
                break;
            case SecondProbeDropped:
                image = 0;
                break;
            case ProbeNormalised:
                image /= Vectors.Norm(y);
                break;
        }

        return Sharp * double.Hypot(ratio, image);
    }
}
