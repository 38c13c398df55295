namespace NormBound.Tests.Statistical;

/// <summary>
/// The gate must reject each of these versions of the deflated statistic. A sample is sized to miss the stated risk
/// with chance at most 1e-10.
/// </summary>
public class DeflatedControlTests
{
    private const double Delta = 0.05;

    private const string FactorDropped = "Deflated without its factor 3";
    private const string FirstDeflated = "Deflated with Ax₁ deflated by Ax₂";
    private const string ProbeDeflated = "Deflated with x₂ deflated by x₁";

    private static readonly Spectrum Hard = Spectrum.Parse("1,0.04x100");
    private static readonly double Factor = Theta.For(Method.Deflated, Delta);

    /// <summary>Each fault raises the risk by half or more.</summary>
    [Theory, InlineData(FactorDropped), InlineData(FirstDeflated)]
    public void A_broken_statistic_is_rejected(string fault) => Gate.Rejects(Failures(fault), Delta, fault);

    /// <summary>In many dimensions this deflates nothing, and lowers the risk by a third or more.</summary>
    [Fact]
    public void Deflating_the_probe_and_not_its_image_is_off_the_true_risk()
    {
        var rankTwo = Spectrum.Parse("1,0.3,0x98");
        double risk = DeflatedRisk.Sample(Factor, rankTwo, draws: 40_000, Gate.SeedFor()).Probability;
        Frequency seen = Failures(ProbeDeflated, rankTwo, Gate.DrawsToReject(0.97 * risk, 0.67 * risk));
        Assert.True(BinomialTest.IsBelow(seen, 0.97 * risk, Gate.Spend()), $"{seen} {Gate.Replay}");
    }

    [Fact]
    public void The_same_code_without_a_fault_has_the_true_risk() =>
        Gate.HasRisk(Failures("none"), Method.Deflated, Factor, Hard, $"the controls' statistic on {Hard}");

    private static Frequency Failures(string fault) => Failures(fault, Hard, Gate.DrawsToReject(Delta, 1.5 * Delta));

    private static Frequency Failures(string fault, Spectrum spectrum, long draws)
    {
        LinearOperator a = spectrum.Diagonal();
        return Gate.Sample(a, random => Factor * StatisticWith(fault, a, random) < 1, draws, Gate.SeedFor(fault));
    }

    private static double StatisticWith(string fault, LinearOperator a, RandomSource random)
    {
        double[] x = random.NextNormals(a.Columns);
        double[] y = random.NextNormals(a.Columns);
        double[] ax = a.Apply(x);
        double ratio = Vectors.Norm(a.ApplyTranspose(ax)) / Vectors.Norm(ax);
        double[] rest = fault switch
        {
            FirstDeflated => Across(ax, a.Apply(y)),
            ProbeDeflated => a.Apply(Across(y, x)),
            _ => Across(a.Apply(y), ax),
        };
        double factor = fault == FactorDropped ? 1 : 3;
        return Math.Cbrt(ratio * ((ratio * ratio) + (factor * Vectors.Dot(rest, rest))));
    }

    private static double[] Across(double[] vector, double[] direction)
    {
        double[] rest = [.. vector];
        Vectors.AddScaled(-Vectors.Dot(vector, direction) / Vectors.Dot(direction, direction), direction, rest);
        return rest;
    }
}
