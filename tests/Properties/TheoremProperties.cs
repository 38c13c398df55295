using FsCheck;
using FsCheck.Fluent;

namespace NormBound.Tests.Properties;

/// <summary>
/// The theorem and the calibrations, by sampling. Each sample detects a risk 25% above its bound, or above 0.005 if
/// the bound is less.
/// </summary>
public class TheoremProperties
{
    private static readonly double[] Deltas = [0.2, 0.1, 0.05, 0.01];

    private static readonly Shape[] Shapes =
    [
        new("square", MoreRows: 0, MoreColumns: 0),
        new("tall", MoreRows: 9, MoreColumns: 0),
        new("wide", MoreRows: 0, MoreColumns: 7),
        new("rank-deficient", MoreRows: 3, MoreColumns: 5),
    ];

    public static TheoryData<string> Families => Spectra.Families;

    [Theory]
    [MemberData(nameof(Families))]
    public void Underestimates_are_no_more_frequent_than_g(string family)
    {
        Gate.ForAll(Spectra.Of(family, Spectra.Thetas(3)), count: 30, Check, family);

        static void Check(SpectrumCase test)
        {
            (Spectrum spectrum, double theta, long seed) = test;
            double g = TheoremBound.G(theta, spectrum.EffectiveRank);
            Frequency seen = Gate.Sample(Method.Counterbalance, theta, spectrum, Draws(g), seed);
            Gate.NotAbove(Claims.Theorem, seen, g, $"{spectrum} at θ = {theta}");
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void Underestimates_are_no_more_frequent_than_delta_at_each_calibration(string family)
    {
        foreach (double delta in Deltas)
        {
            double theta = Theta.For(Method.Counterbalance, delta);
            Arbitrary<SpectrumCase> cases = Spectra.Of(family, Gen.Constant(theta));
            Gate.ForAll(cases, count: 2, test => CheckEachCalibration(test, delta), (family, delta));
        }
    }

    /// <summary>
    /// The public estimators on UΣVᵀ: within g, within δ, and on both sides in line with the exact risk.
    /// </summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void The_estimators_keep_their_promises_on_real_matrices(string family)
    {
        Arbitrary<SpectrumCase> cases = Spectra.Of(family, Gen.Elements(1.15, 1.3, 1.6), mostRepeats: 20);
        foreach (Shape shape in Shapes)
            Gate.ForAll(cases, count: 1, test => CheckOnRealMatrix(test, shape), (family, shape.Name));
    }

    /// <summary>The paper's Lemma 1: P(Q ≤ t) ≤ F₁((ρ − 1)t/(1 − t)), exactly and by sampling.</summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void The_ratio_is_small_no_more_often_than_the_lemma_says(string family)
    {
        Gate.ForAll(Spectra.Of(family, Spectra.Thetas(3)), count: 6, Check, family);

        static void Check(SpectrumCase test)
        {
            (Spectrum spectrum, double theta, long seed) = test;
            double t = 0.99 / (theta * theta);
            double bound = ChiSquare.Cdf(1, (spectrum.EffectiveRank - 1) * t / (1 - t));

            // Q ≤ t when Σλᵢ(λᵢ − t)ξᵢ² ≤ 0.
            double[] weights = [.. spectrum.Lambdas.Select(lambda => lambda * (lambda - t))];
            double exact = new QuadraticForm(weights, spectrum.Degrees).Cdf(0);
            Assert.InRange(exact, 0, bound * (1 + 1e-9));

            var probes = new ProbeSampler(spectrum, new Generator(seed));
            int draws = (int)Draws(Math.Clamp(bound, 0.05, 0.5));
            int small = Enumerable.Range(0, draws).Count(_ => probes.Ratio(probes.NextImage()) <= Math.Sqrt(t));
            RunLog.Tried(spectrum, draws);
            Gate.Agrees(Claims.Ratio, new Frequency(small, draws), exact, $"{spectrum} at θ = {theta}");
        }
    }

    /// <summary>P(Σwᵢξᵢ² ≤ x) ≤ F₁(x) for x ≤ 1 and weights that sum to 1.</summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void One_weight_has_the_heaviest_lower_tail(string family)
    {
        Gate.ForAll(Spectra.Of(family, Spectra.Thetas(100)), count: 50, Check, family);

        static void Check(SpectrumCase test)
        {
            double x = 1 / (test.Theta * test.Theta);
            double total = test.Spectrum.EffectiveRank;
            double[] weights = [.. test.Spectrum.Lambdas.Select(lambda => lambda / total)];
            double tail = new QuadraticForm(weights, test.Spectrum.Degrees).Cdf(x);
            Assert.InRange(tail, 0, ChiSquare.Cdf(1, x) * (1 + 1e-9));
        }
    }

    /// <summary>Every case of a family is of its kind, and every property above runs every family.</summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void Each_family_reaches_what_it_is_for(string family)
    {
        SpectrumFamily kind = Enum.Parse<SpectrumFamily>(family);
        Arbitrary<SpectrumCase> cases = Spectra.Of(family, Spectra.Thetas(10), mostRepeats: 20);
        Gate.ForAll(cases, count: 200, test => Assert.True(IsOfKind(test, kind)), family);
    }

    [Fact]
    public void A_failing_spectrum_is_shrunk_and_printed_as_it_is_typed()
    {
        Arbitrary<SpectrumCase> cases = Spectra.Of(nameof(SpectrumFamily.Clustered), Gen.Constant(2.0));
        string report = Assert.ThrowsAny<Exception>(CheckFalseProperty).Message;
        Assert.Matches(@"Shrunk:\s+1(x\d)?(,[\d.e-]+(x\d)?)* at theta 2", report);
        Assert.Contains(Gate.Replay, report, StringComparison.Ordinal);

        void CheckFalseProperty() => Gate.ForAll(cases, count: 10, test => Assert.True(test.Spectrum.Count < 4));
    }

    private static void CheckEachCalibration(SpectrumCase test, double delta)
    {
        foreach (Method method in Matrices.ThreeProductMethods)
            Check(method, Calibration.Sharp);
        Check(Method.Counterbalance, Calibration.Theorem);

        void Check(Method method, Calibration calibration)
        {
            double theta = Theta.For(method, delta, calibration);
            Frequency seen = Gate.Sample(method, theta, test.Spectrum, Draws(delta), test.Seed);
            Gate.NotAbove(Claims.Promise(method), seen, delta, $"{calibration} θ on {test.Spectrum}");
        }
    }

    private static void CheckOnRealMatrix(SpectrumCase test, Shape shape)
    {
        var random = new RandomSource(test.Seed);
        double norm = random.Pick(1, 1e-7, 3e11);
        double delta = random.Pick(0.2, 0.1, 0.05);
        Spectrum spectrum = test.Spectrum;
        int rows = (int)spectrum.Count + shape.MoreRows;
        int columns = (int)spectrum.Count + shape.MoreColumns;
        Matrix<double> matrix = norm * spectrum.ToMatrix(rows, columns, random.NextSeed());
        LinearOperator a = random.Pick(
            LinearOperator.From(matrix),
            LinearOperator.From(matrix.ToArray()),
            LinearOperator.From(CreateMatrix.SparseOfMatrix(matrix)));

        string what = $"{spectrum}, {shape.Name}";
        foreach (Method method in Matrices.ThreeProductMethods)
        {
            Frequency seen = Gate.Sample(a, Underestimates, Draws(delta), random.NextSeed());
            double theta = Theta.For(method, delta);
            Gate.NotAbove(Claims.Promise(method), seen, delta, what);
            Gate.HasRisk(seen, method, theta, spectrum, what);
            if (method == Method.Counterbalance)
                Gate.NotAbove(Claims.Theorem, seen, TheoremBound.G(theta, spectrum.EffectiveRank), what);

            bool Underestimates(RandomSource seeds) => method.Estimate(a, seeds.NextSeed(), delta).Statistic < norm;
        }
    }

    /// <summary>With c = ρ − 1 and s = 1/θ², g jumps at c = s.</summary>
    private static bool IsOfKind(SpectrumCase test, SpectrumFamily kind)
    {
        double c = test.Spectrum.EffectiveRank - 1;
        double s = 1 / (test.Theta * test.Theta);
        IReadOnlyList<(double Value, long Multiplicity)> levels = test.Spectrum.Levels;
        return kind switch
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
        };
    }

    /// <summary>Enough to detect a risk 25% above the bound.</summary>
    private static long Draws(double bound)
    {
        // A smaller risk would take too many draws, and the larger risk must stay a probability.
        double risk = Math.Clamp(bound, 0.004, 0.7);
        return Gate.Draws(risk, 1.25 * risk);
    }

    /// <summary>How far a matrix's sides exceed its rank.</summary>
    private sealed record Shape(string Name, int MoreRows, int MoreColumns);
}
