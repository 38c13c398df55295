using FsCheck.Fluent;

namespace NormBound.Tests.Properties;

/// <summary>
/// The deflated estimator's risk by conditional sampling, which reaches δ = 1e-12. Each comparison allows 6.5 standard
/// errors, which in the normal approximation is a false-alarm rate of 4e-11. <see cref="TheoremProperties"/> counts its
/// failures on spectra and on real matrices.
/// </summary>
public class DeflatedProperties
{
    public static TheoryData<string> Families => Spectra.Families;

    /// <summary>Near the worst spectra, this detects a risk 1% above δ.</summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void The_risk_is_within_delta_on_random_spectra(string family)
    {
        foreach (double delta in new[] { 0.9, 0.3, 0.1, 0.05, 1e-3, 1e-6, 1e-12 })
        {
            var cases = Spectra.Of(family, Gen.Constant(Theta.For(Method.Deflated, delta)));
            Gate.ForAll(cases, count: 4, test => Check(test, delta), (family, delta));
        }

        RunLog.Confirm(Method.Deflated, "Finer sampling found no risk above δ, for δ from 0.9 down to 1e-12.");

        static void Check(SpectrumCase test, double delta)
        {
            SampledRisk risk = DeflatedRisk.Sample(test.Theta, test.Spectrum, (long)(2000 * Gate.Scale), test.Seed);
            RunLog.Tried(test.Spectrum, risk.Draws);
            Assert.False(risk.IsAbove(delta), $"{risk} at δ = {delta}");
        }
    }

    [Theory, InlineData(0.05, 0.995), InlineData(1e-9, 0.98)]
    public void A_search_for_the_worst_spectrum_comes_close_to_delta_and_stays_within_it(double delta, double share)
    {
        double theta = Theta.For(Method.Deflated, delta);
        WorstCase worst = WorstCaseSearch.Run(Method.Deflated, theta, delta, Gate.SeedFor(delta));
        Assert.False(worst.IsViolation, $"{worst}");
        Assert.InRange(worst.Probability, share * delta, 1.001 * delta);
        Assert.NotEqual(false, worst.SampleAgrees);
        RunLog.Confirm(Method.Deflated, "A search for the worst matrix came within 2% of δ, and not above it.");
    }

    [Theory, InlineData(0.1), InlineData(1e-7)]
    public void A_theta_one_percent_below_the_floor_is_rejected(double delta)
    {
        double theta = 0.99 * DeflatedTheta.Floor(delta);
        WorstCase worst = WorstCaseSearch.Run(Method.Deflated, theta, delta, Gate.SeedFor(delta));
        Assert.True(worst.IsViolation, $"{worst}");
        RunLog.Confirm(Method.Deflated, "That search refuted a θ that is 1% below the least that can work.");
    }

    [Theory, InlineData(0.2), InlineData(0.01)]
    public void The_floor_is_attained_by_one_value_over_many_small_ones(double delta)
    {
        const long Repeats = 1_000_000_000;
        double theta = DeflatedTheta.Floor(delta);
        var spectrum = new Spectrum([(1, 1), (Math.Sqrt(DeflatedBound.WorstLimit(theta).Mass / Repeats), Repeats)]);
        SampledRisk risk = DeflatedRisk.Sample(theta, spectrum, draws: 20_000, Gate.SeedFor(delta));
        Expect.Close(delta, risk.Probability, 1e-3);
    }

    /// <summary>Below θ = 1 the integral over ξ has no end. Each sample detects a risk that is 0.04 off.</summary>
    [Theory]
    [InlineData(0.6, "1,0.4x3")]
    [InlineData(0.9, "1x2")]
    [InlineData(0.9, "1")]
    [InlineData(1.05, "1,0.6,0.2x2")]
    public void Conditional_sampling_agrees_with_counting(double theta, string values)
    {
        var spectrum = Spectrum.Parse(values);
        Frequency seen = Gate.Sample(Method.Deflated, theta, spectrum, Gate.Draws(0.5, 0.54), Gate.SeedFor(values));
        Gate.HasRisk(seen, Method.Deflated, theta, spectrum, $"{values} at θ = {theta}");
    }
}
