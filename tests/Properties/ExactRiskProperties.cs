using FsCheck.Fluent;
using MathNet.Numerics;

namespace NormBound.Tests.Properties;

/// <summary>What holds of the exact risk and the calibrations, with no sampling error.</summary>
public class ExactRiskProperties
{
    private static readonly int Cases = (int)(5 * Gate.Scale);

    public static TheoryData<string> Families => Spectra.Families;

    [Theory]
    [MemberData(nameof(Families))]
    public void The_risk_is_at_most_g_and_falls_as_theta_grows(string family) => Gate.ForAll(Spectra.Of(family, Spectra.Thetas(30)), Cases, test =>
    {
        Assert.InRange(Risk.Exact(Method.Counterbalance, test.Theta, test.Spectrum), 0, TheoremBound.G(test.Theta, test.Spectrum.EffectiveRank) * (1 + 1e-6));
        foreach (Method method in Matrices.ThreeProductMethods)
            Assert.InRange(Risk.Exact(method, 1.02 * test.Theta, test.Spectrum), 0, Risk.Exact(method, test.Theta, test.Spectrum) + 1e-16);
    }, family);

    [Theory]
    [MemberData(nameof(Families))]
    public void The_risk_at_the_calibrated_theta_is_at_most_delta(string family)
    {
        foreach (double delta in new[] { 0.28, 0.2, 0.05, 1e-3, 1e-6, 1e-9 })
        {
            Gate.ForAll(Spectra.Of(family, Gen.Constant(Theta.For(Method.Counterbalance, delta))), family == "Hard" ? Cases : Cases / 4, test =>
                Assert.All(Matrices.ThreeProductMethods, method => Assert.InRange(Risk.Exact(method, Theta.For(method, delta), test.Spectrum), 0, delta)), (family, delta));
        }
    }

    /// <summary>With weights a &gt; 0 &gt; −b, the form is negative when a beta variable is below b/(a + b).</summary>
    [GateProperty(300)]
    public void Two_weights_agree_with_the_incomplete_beta_function(Seeded test)
    {
        RandomSource random = test.Random();
        (long m, long n) = ((long)random.LogUniform(1, 30), (long)random.LogUniform(1, 1e5));
        double b = random.LogUniform(1e-12, 30) / n;
        Expect.Close(SpecialFunctions.BetaRegularized(m / 2.0, n / 2.0, b / (1 + b)), new QuadraticForm([1, -b], [m, n]).Cdf(0), 2e-9, (m, n, b));
    }

    /// <summary>A second method for the whole risk: the incomplete beta function for Q, and the Bessel form for W.</summary>
    [GateProperty(30)]
    public void The_risk_on_two_values_agrees_with_the_incomplete_beta_function(Seeded test)
    {
        RandomSource random = test.Random();
        double theta = random.LogUniform(1.01, 30), s = 1 / (theta * theta), lambda = s * random.LogUniform(1e-3, 0.95);
        double expected = GaussKronrod.Integrate(
            v =>
            {
                double t = lambda + (v * v), share = lambda * v * v / (1 - t + (lambda * v * v)), z = (s - t) * (1 - lambda) / (4 * lambda);
                return 2 * v * SpecialFunctions.BetaRegularized(0.5, 0.5, share) * Math.Exp((t - s) / 2) * SpecialFunctions.BesselIScaled(0, z) / (2 * Math.Sqrt(lambda));
            },
            0, Math.Sqrt(s - lambda)).Value;
        Expect.Close(expected, Risk.Exact(Method.Counterbalance, theta, Spectrum.Of(1, Math.Sqrt(lambda))), 1e-7, (theta, lambda));
    }

    [GateProperty(300)]
    public void Equal_weights_are_a_chi_square_in_both_tails(Seeded test)
    {
        RandomSource random = test.Random();
        int degrees = (int)random.LogUniform(2, 1e6);
        double weight = random.LogUniform(1e-100, 1e100), x = degrees * Math.Exp(random.NextNormal() * 4 / Math.Sqrt(degrees)), cdf = ChiSquare.Cdf(degrees, x);
        Expect.Close(cdf, new QuadraticForm([weight, weight], [1, degrees - 1]).Cdf(weight * x), 1e-9, (degrees, x));
        Expect.Close(cdf, new QuadraticForm([-weight], [degrees]).Survival(-weight * x), 1e-9, (degrees, x));
        Expect.Close(ChiSquare.Density(degrees, x), new QuadraticForm([1], [degrees]).Density(x), 1e-9, (degrees, x));
    }

    [GateProperty(300)]
    public void The_convolution_agrees_with_the_Bessel_form_and_the_inversion(Seeded test)
    {
        RandomSource random = test.Random();
        double alpha = random.LogUniform(1e-5, 1e3), t = random.LogUniform(1e-12, 30), z = Math.Abs(t * (1 - alpha) / (4 * alpha));
        double bessel = Math.Exp(-t / (2 * Math.Max(1, alpha))) * SpecialFunctions.BesselIScaled(0, z) / (2 * Math.Sqrt(alpha));
        Expect.Close(bessel, WeightedChiSquare.Density(alpha, t), 1e-10, (alpha, t));
        Expect.Close(new QuadraticForm([1, alpha]).Cdf(t), WeightedChiSquare.Cdf(alpha, t), 1e-9, (alpha, t));
    }

    [GateProperty(25)]
    public void Theta_falls_as_delta_grows_and_lies_between_the_floor_and_the_theorem(Seeded test)
    {
        RandomSource random = test.Random();
        double delta = random.Pick(random.LogUniform(1e-12, 0.1), random.LogUniform(0.1, 0.95)), sharp = Theta.For(Method.Counterbalance, delta);
        double theorem = Theta.For(Method.Counterbalance, delta, Calibration.Theorem);
        Assert.InRange(sharp, Theta.Floor(delta), theorem);
        Assert.InRange(Theta.For(Method.Counterbalance, 1.01 * delta, Calibration.Theorem), 1, theorem);
        Assert.InRange(Theta.Floor(1.01 * delta), 1, Theta.Floor(delta));
        Assert.All(Matrices.ThreeProductMethods, method => Assert.InRange(Theta.For(method, 1.01 * delta), 0, Theta.For(method, delta)));
    }

    [GateProperty(200)]
    public void No_effective_rank_has_a_larger_g_than_the_supremum(Seeded test)
    {
        RandomSource random = test.Random();
        double theta = random.LogUniform(1, 50), s = 1 / (theta * theta);
        Assert.InRange(TheoremBound.G(theta, 1 + random.LogUniform(0.1 * s, 10)), 0, TheoremBound.Supremum(s) * (1 + 1e-9));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_spectrum_survives_printing_shuffling_and_a_matrix(string family) => Gate.ForAll(Spectra.Of(family, Spectra.Thetas(3), mostRepeats: 20), 5, test =>
    {
        Assert.Equal(test.Spectrum, Spectrum.Parse(string.Join(", ", test.Spectrum.ToString().Split(',').Reverse())));
        Spectrum found = Spectrum.From(1e200 * test.Spectrum.ToMatrix((int)test.Spectrum.Count + 2, (int)test.Spectrum.Count, test.Seed));
        Expect.Close([.. test.Spectrum.Values().Select(value => 1e200 * value)], [.. found.Values()], 1e-13);
    }, family);
}
