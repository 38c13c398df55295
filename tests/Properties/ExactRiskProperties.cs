using FsCheck;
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
    public void The_risk_is_at_most_g_and_falls_as_theta_grows(string family)
    {
        Gate.ForAll(Spectra.Of(family, Spectra.Thetas(30)), Cases, Check, family);

        static void Check(SpectrumCase test)
        {
            RunLog.Tried(test.Spectrum, draws: 0);
            double g = TheoremBound.G(test.Theta, test.Spectrum.EffectiveRank);
            Assert.InRange(Risk.Exact(Method.Counterbalance, test.Theta, test.Spectrum), 0, g * (1 + 1e-6));
            foreach (Method method in Matrices.MethodsWithExactRisk)
            {
                double risk = Risk.Exact(method, test.Theta, test.Spectrum);
                double atLargerTheta = Risk.Exact(method, 1.02 * test.Theta, test.Spectrum);
                Assert.InRange(atLargerTheta, 0, risk + 1e-16);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void The_risk_at_the_calibrated_theta_is_at_most_delta(string family)
    {
        int count = family == nameof(SpectrumFamily.Hard) ? Cases : Cases / 4;
        foreach (double delta in new[] { 0.28, 0.2, 0.05, 1e-3, 1e-6, 1e-9 })
        {
            double theta = Theta.For(Method.Counterbalance, delta);
            Arbitrary<SpectrumCase> cases = Spectra.Of(family, Gen.Constant(theta));
            Gate.ForAll(cases, count, test => Check(test.Spectrum, delta), (family, delta));
        }

        static void Check(Spectrum spectrum, double delta) => Assert.All(Matrices.MethodsWithExactRisk, method =>
        {
            RunLog.Tried(spectrum, draws: 0);
            double risk = Risk.Exact(method, Theta.For(method, delta), spectrum);
            Assert.InRange(risk, 0, delta);
        });
    }

    /// <summary>With weights a &gt; 0 &gt; −b, the form is negative when a beta variable is below b/(a + b).</summary>
    [GateProperty(300)]
    public void Two_weights_agree_with_the_incomplete_beta_function(Seeded test)
    {
        RandomSource random = test.Random();
        long m = (long)random.LogUniform(1, 30);
        long n = (long)random.LogUniform(1, 1e5);
        double b = random.LogUniform(1e-12, 30) / n;
        double expected = SpecialFunctions.BetaRegularized(m / 2.0, n / 2.0, b / (1 + b));
        var form = new QuadraticForm([1, -b], [m, n]);
        Expect.Close(expected, form.Cdf(0), 2e-9, (m, n, b));
    }

    /// <summary>
    /// A second method for the whole risk: the incomplete beta function for Q, and the Bessel form for W.
    /// </summary>
    [GateProperty(30)]
    public void The_risk_on_two_values_agrees_with_the_incomplete_beta_function(Seeded test)
    {
        RandomSource random = test.Random();
        double theta = random.LogUniform(1.01, 30);
        double s = 1 / (theta * theta);
        double lambda = s * random.LogUniform(1e-3, 0.95);
        double expected = GaussKronrod.Integrate(Integrand, 0, Math.Sqrt(s - lambda)).Value;
        double actual = Risk.Exact(Method.Counterbalance, theta, Spectrum.Of(1, Math.Sqrt(lambda)));
        Expect.Close(expected, actual, 1e-7, (theta, lambda));

        // P(Q ≤ t) times the density of W at s − t, with t = λ + v² and dt = 2v dv.
        double Integrand(double v)
        {
            double t = lambda + (v * v);
            double share = lambda * v * v / (1 - t + (lambda * v * v));
            double cdfOfQ = SpecialFunctions.BetaRegularized(0.5, 0.5, share);
            double z = (s - t) * (1 - lambda) / (4 * lambda);
            double bessel = SpecialFunctions.BesselIScaled(0, z);
            return 2 * v * cdfOfQ * Math.Exp((t - s) / 2) * bessel / (2 * Math.Sqrt(lambda));
        }
    }

    [GateProperty(300)]
    public void Equal_weights_are_a_chi_square_in_both_tails(Seeded test)
    {
        RandomSource random = test.Random();
        int degrees = (int)random.LogUniform(2, 1e6);
        double weight = random.LogUniform(1e-100, 1e100);
        double x = degrees * Math.Exp(random.NextNormal() * 4 / Math.Sqrt(degrees));
        double cdf = ChiSquare.Cdf(degrees, x);

        var split = new QuadraticForm([weight, weight], [1, degrees - 1]);
        Expect.Close(cdf, split.Cdf(weight * x), 1e-9, (degrees, x));

        var negated = new QuadraticForm([-weight], [degrees]);
        Expect.Close(cdf, negated.Survival(-weight * x), 1e-9, (degrees, x));

        var unweighted = new QuadraticForm([1], [degrees]);
        Expect.Close(ChiSquare.Density(degrees, x), unweighted.Density(x), 1e-9, (degrees, x));
    }

    [GateProperty(300)]
    public void The_convolution_agrees_with_the_Bessel_form_and_the_inversion(Seeded test)
    {
        RandomSource random = test.Random();
        double alpha = random.LogUniform(1e-5, 1e3);
        double t = random.LogUniform(1e-12, 30);

        double z = Math.Abs(t * (1 - alpha) / (4 * alpha));
        double decay = Math.Exp(-t / (2 * Math.Max(1, alpha)));
        double besselForm = decay * SpecialFunctions.BesselIScaled(0, z) / (2 * Math.Sqrt(alpha));
        Expect.Close(besselForm, WeightedChiSquare.Density(alpha, t), 1e-10, (alpha, t));

        double byInversion = new QuadraticForm([1, alpha]).Cdf(t);
        Expect.Close(byInversion, WeightedChiSquare.Cdf(alpha, t), 1e-9, (alpha, t));
    }

    [GateProperty(25)]
    public void Theta_falls_as_delta_grows_and_lies_between_the_floor_and_the_theorem(Seeded test)
    {
        RandomSource random = test.Random();
        double delta = random.Pick(random.LogUniform(1e-12, 0.1), random.LogUniform(0.1, 0.95));
        double floor = Theta.Floor(delta);
        double sharp = Theta.For(Method.Counterbalance, delta);
        double theorem = Theta.For(Method.Counterbalance, delta, Calibration.Theorem);
        Assert.InRange(sharp, floor, theorem);

        double larger = 1.01 * delta;
        Assert.InRange(Theta.For(Method.Counterbalance, larger, Calibration.Theorem), 1, theorem);
        Assert.InRange(Theta.Floor(larger), 1, floor);
        Assert.All(
            Matrices.MethodsWithExactRisk,
            method => Assert.InRange(Theta.For(method, larger), 0, Theta.For(method, delta)));
    }

    [GateProperty(200)]
    public void No_effective_rank_has_a_larger_g_than_the_supremum(Seeded test)
    {
        RandomSource random = test.Random();
        double theta = random.LogUniform(1, 50);
        double s = 1 / (theta * theta);
        double effectiveRank = 1 + random.LogUniform(0.1 * s, 10);
        Assert.InRange(TheoremBound.G(theta, effectiveRank), 0, TheoremBound.Supremum(s) * (1 + 1e-9));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_spectrum_survives_printing_shuffling_and_a_matrix(string family)
    {
        Gate.ForAll(Spectra.Of(family, Spectra.Thetas(3), mostRepeats: 20), count: 5, Check, family);

        static void Check(SpectrumCase test)
        {
            string[] levels = test.Spectrum.ToString().Split(',');
            string reversed = string.Join(", ", levels.Reverse());
            Assert.Equal(test.Spectrum, Spectrum.Parse(reversed));

            const double Scale = 1e200;
            int rank = (int)test.Spectrum.Count;
            Matrix<double> matrix = Scale * test.Spectrum.ToMatrix(rank + 2, rank, test.Seed);
            double[] expected = [.. test.Spectrum.Values().Select(value => Scale * value)];
            double[] found = [.. Spectrum.From(matrix).Values()];
            Expect.Close(expected, found, 1e-13);
        }
    }
}
