namespace NormBound.Tests.Properties;

/// <summary>The paper's open problem: Counterbalance with one probe for both terms.</summary>
public class OneVectorProperties
{
    public static TheoryData<string> Families => Spectra.Families;

    /// <summary>Each sample detects a risk 25% above the worst.</summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void The_worst_risk_is_never_exceeded(string family)
    {
        Gate.ForAll(Spectra.Of(family, Spectra.Thetas(3)), count: 5, Check, family);

        static void Check(SpectrumCase test)
        {
            double worst = OneVector.WorstRisk(test.Theta);
            long draws = Gate.Draws(worst, 1.25 * worst);
            RunLog.Tried(test.Spectrum, draws);
            Frequency seen = OneVector.Underestimates(test.Theta, test.Spectrum, draws, test.Seed);
            Gate.NotAbove(Claims.OneVector, seen, worst, $"{test.Spectrum} at θ = {test.Theta}");
        }
    }

    /// <summary>Each sample detects a risk 5% off. The first θ is just above 1/√2.</summary>
    [Theory, InlineData(0.68), InlineData(0.2), InlineData(0.05)]
    public void The_worst_risk_is_attained(double delta)
    {
        double theta = OneVector.Theta(delta);
        Spectrum spectrum = OneVector.WorstSpectrum(theta, repeats: 1_000_000_000);
        long draws = Gate.Draws(delta, 0.95 * delta);
        RunLog.Tried(spectrum, draws);
        Frequency seen = OneVector.Underestimates(theta, spectrum, draws, Gate.SeedFor(delta));
        Gate.Agrees(Claims.OneVector, seen, delta, $"{spectrum}", shortfall: 0.01);
        Assert.InRange(OneVector.WorstRisk(theta), delta * (1 - 1e-10), delta);
    }

    /// <summary>On every draw. So Dixon's bound has the same δ, and is never larger.</summary>
    [GateProperty]
    public void The_statistic_is_at_least_that_of_Dixon_which_is_at_least_the_top_coordinate(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Ragged(8);
        Vector<double> x = CreateVector.Dense(random.NextNormals(matrix.ColumnCount));
        double image = (matrix * x).L2Norm();
        double ratio = (matrix.Transpose() * matrix * x).L2Norm() / image;
        double ofTop = matrix.L2Norm() * Math.Sqrt(2 * Math.Abs(matrix.Svd().VT.Row(0) * x));
        Assert.InRange(OneVector.DixonStatistic(image, ratio), ofTop * (1 - 1e-9), OneVector.Statistic(image, ratio));
    }
}
