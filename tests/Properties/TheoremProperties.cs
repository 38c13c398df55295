using FsCheck;
using FsCheck.Fluent;

namespace NormBound.Tests.Properties;

/// <summary>The theorem and the calibrations, by sampling. Each sample detects a risk 25% above its bound, or above 0.005 if the bound is less.</summary>
public class TheoremProperties
{
    private static readonly double[] Deltas = [0.2, 0.1, 0.05, 0.01];

    public static TheoryData<string> Families => Spectra.Families;

    [Theory]
    [MemberData(nameof(Families))]
    public void Underestimates_are_no_more_frequent_than_g(string family) => Gate.ForAll(Spectra.Of(family, Spectra.Thetas(3)), 10, test =>
    {
        double g = TheoremBound.G(test.Theta, test.Spectrum.EffectiveRank);
        Gate.NotAbove(Sampling.Underestimates(Method.Counterbalance, test.Theta, test.Spectrum, Draws(g), test.Seed), g, "Counterbalance");
    }, family);

    [Theory]
    [MemberData(nameof(Families))]
    public void Underestimates_are_no_more_frequent_than_delta_at_each_calibration(string family)
    {
        foreach (double delta in Deltas)
        {
            Gate.ForAll(Spectra.Of(family, Gen.Constant(Theta.For(Method.Counterbalance, delta))), 2, test =>
            {
                foreach ((Method method, Calibration calibration) in Matrices.ThreeProductMethods.Select(each => (each, Calibration.Sharp)).Append((Method.Counterbalance, Calibration.Theorem)))
                    Gate.NotAbove(Sampling.Underestimates(method, Theta.For(method, delta, calibration), test.Spectrum, Draws(delta), test.Seed), delta, $"{method}, {calibration}");
            }, (family, delta));
        }
    }

    /// <summary>The public estimators on UΣVᵀ: within g, within δ, and on both sides in line with the exact risk.</summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void The_estimators_keep_their_promises_on_real_matrices(string family)
    {
        foreach ((string shape, int moreRows, int moreColumns) in new[] { ("square", 0, 0), ("tall", 9, 0), ("wide", 0, 7), ("rank-deficient", 3, 5) })
        {
            Gate.ForAll(Spectra.Of(family, Gen.Elements(1.15, 1.3, 1.6), mostRepeats: 20), 1, test =>
            {
                var random = new RandomSource(test.Seed);
                double norm = random.Pick(1, 1e-7, 3e11), delta = random.Pick(0.2, 0.1, 0.05);
                Matrix<double> matrix = norm * test.Spectrum.ToMatrix((int)test.Spectrum.Count + moreRows, (int)test.Spectrum.Count + moreColumns, random.NextSeed());
                LinearOperator a = random.Pick(LinearOperator.From(matrix), LinearOperator.From(matrix.ToArray()), LinearOperator.From(CreateMatrix.SparseOfMatrix(matrix)));
                foreach (Method method in Matrices.ThreeProductMethods)
                {
                    Frequency seen = Sampling.Count(draws => method.Estimate(a, draws.NextSeed(), delta).Statistic < norm, Draws(delta), random.NextSeed());
                    double theta = Theta.For(method, delta);
                    Gate.NotAbove(seen, delta, $"{method}, {shape}");
                    Gate.Agrees(seen, Risk.Exact(method, theta, test.Spectrum), $"{method}, {shape}");
                    if (method == Method.Counterbalance)
                        Gate.NotAbove(seen, TheoremBound.G(theta, test.Spectrum.EffectiveRank), $"g, {shape}");
                }
            }, (family, shape));
        }
    }

    /// <summary>The paper's Lemma 1: P(Q ≤ t) ≤ F₁((ρ − 1)t/(1 − t)), exactly and by sampling.</summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void The_ratio_is_small_no_more_often_than_the_lemma_says(string family) => Gate.ForAll(Spectra.Of(family, Spectra.Thetas(3)), 6, test =>
    {
        double t = 0.99 / (test.Theta * test.Theta), bound = ChiSquare.Cdf(1, (test.Spectrum.EffectiveRank - 1) * t / (1 - t));
        double exact = new QuadraticForm([.. test.Spectrum.Lambdas.Select(lambda => lambda * (lambda - t))], test.Spectrum.Degrees).Cdf(0);
        Assert.InRange(exact, 0, bound * (1 + 1e-9));

        var probes = new ProbeSampler(test.Spectrum, new Generator(test.Seed));
        int draws = (int)Draws(Math.Clamp(bound, 0.05, 0.5));
        Gate.Agrees(new Frequency(Enumerable.Range(0, draws).Count(_ => probes.Ratio(probes.NextImage()) <= Math.Sqrt(t)), draws), exact, "P(Q <= t)");
    }, family);

    /// <summary>P(Σwᵢξᵢ² ≤ x) ≤ F₁(x) for x ≤ 1 and weights that sum to 1.</summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void One_weight_has_the_heaviest_lower_tail(string family) => Gate.ForAll(Spectra.Of(family, Spectra.Thetas(100)), 50, test =>
    {
        double x = 1 / (test.Theta * test.Theta), total = test.Spectrum.EffectiveRank;
        Assert.InRange(new QuadraticForm([.. test.Spectrum.Lambdas.Select(lambda => lambda / total)], test.Spectrum.Degrees).Cdf(x), 0, ChiSquare.Cdf(1, x) * (1 + 1e-9));
    }, family);

    /// <summary>Every case of a family is of its kind, and every property above runs every family.</summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void Each_family_reaches_what_it_is_for(string family) => Gate.ForAll(Spectra.Of(family, Spectra.Thetas(10), mostRepeats: 20), 200, test =>
    {
        double c = test.Spectrum.EffectiveRank - 1, s = 1 / (test.Theta * test.Theta);
        IReadOnlyList<(double Value, long Multiplicity)> levels = test.Spectrum.Levels;
        Assert.True(Enum.Parse<SpectrumFamily>(family) switch
        {
            SpectrumFamily.RankOne => c == 0,
            SpectrumFamily.BelowJump => c < s && c > 0.94 * s,
            SpectrumFamily.AboveJump => c >= s && c < 1.06 * s && c < 6,
            SpectrumFamily.Broad => c >= 6,
            SpectrumFamily.Flat => levels is [(1, > 1)],
            SpectrumFamily.TwoValues => test.Spectrum.Count == 2,
            SpectrumFamily.Hard => levels is [(1, 1), (_, >= 20)] && c < s,
            SpectrumFamily.Decaying => levels.Count >= 4 && test.Spectrum.Count <= levels.Count + 1,
            _ => test.Spectrum.Count >= 5 && levels.Count <= 4,
        });
    }, family);

    [Fact]
    public void A_failing_spectrum_is_shrunk_and_printed_as_it_is_typed()
    {
        Arbitrary<SpectrumCase> cases = Spectra.Of(nameof(SpectrumFamily.Clustered), Gen.Constant(2.0));
        string report = Assert.ThrowsAny<Exception>(() => Gate.ForAll(cases, 10, test => Assert.True(test.Spectrum.Count < 4))).Message;
        Assert.Matches(@"Shrunk:\s+1(x\d)?(,[\d.e-]+(x\d)?)* at theta 2", report);
        Assert.Contains(Gate.Replay, report, StringComparison.Ordinal);
    }

    private static long Draws(double bound) => Gate.Draws(Math.Clamp(bound, 0.004, 0.7), 1.25 * Math.Clamp(bound, 0.004, 0.7));
}
