using NormBound.Methods;

namespace NormBound.Tests.Properties;

/// <summary>
/// Each step of the proof in docs/why/deflated.md, for a diagonal matrix of norm 1. The images are (ξ, p) and (η, q).
/// </summary>
public class DeflatedProofProperties
{
    public static TheoryData<string> Families => Spectra.Families;

    [GateProperty]
    public void Step_1_the_statistic_depends_only_on_a_few_numbers(Seeded test)
    {
        RandomSource random = test.Random();
        var tails = new Tails(random);
        (double xi, double eta) = (random.NextNormal(), random.NextNormal());
        Vector<double> first = CreateVector.Dense<double>([xi, .. tails.P]).Normalize(2);
        Vector<double> second = CreateVector.Dense<double>([eta, .. tails.Q]);
        double ratio = first.PointwiseMultiply(CreateVector.Dense<double>([1, .. tails.Values])).L2Norm();
        double across = (second - (second * first * first)).L2Norm();

        double tau = xi / tails.Pair.Length;
        double d = tails.Pair.SquaredAcross + (Math.Pow(eta - (tau * tails.Pair.Along), 2) / (1 + (tau * tau)));
        Expect.Close(ratio, DeflatedBound.R(tau, tails.Ell), 1e-12);
        Assert.Equal(across * across, d, tolerance: 1e-12);

        // At the θ that makes T just 1, D is just h(R).
        Assert.Equal(d, DeflatedBound.H(theta: 1 / Deflated.Of(ratio, across), ratio), tolerance: 1e-12);
    }

    /// <summary>The bound is attained if q has no part along p, and p is short.</summary>
    [GateProperty]
    public void Step_2_given_the_tails_the_risk_is_at_most_J(Seeded test)
    {
        const int Offsets = 256;
        RandomSource random = test.Random();
        var tails = new Tails(random);
        double theta = random.LogUniform(1.01, 3);
        double j = DeflatedBound.J(theta, tails.Ell, tails.Pair.SquaredAcross);
        Assert.InRange(RiskGiven(tails.Pair), 0, tails.Pair.Length * j * (1 + 1e-5));
        Expect.Close(1e-6 * j, RiskGiven(tails.Pair with { Length = 1e-6, Along = 0 }), 1e-5);

        double RiskGiven(ImagePair pair) =>
            Enumerable.Range(0, Offsets).Average(i => DeflatedRisk.Given(theta, pair, (i + 0.5) / Offsets));
    }

    /// <summary>v = qᵀPq for the projector P across p, so the mean of exp(−uv) is det(I + 2uPΛ)^(−1/2).</summary>
    [GateProperty]
    public void Step_3_the_determinant_lemma_and_Jensen_bound_the_transform_of_v(Seeded test)
    {
        RandomSource random = test.Random();
        var tails = new Tails(random);
        double u = random.LogUniform(1e-2, 1e4);
        Vector<double> direction = tails.P.Normalize(2);
        Vector<double> lambdas = tails.Values.PointwisePower(2);
        Matrix<double> identity = CreateMatrix.DenseIdentity<double>(lambdas.Count);
        Matrix<double> projector = identity - direction.OuterProduct(direction);
        Matrix<double> covariance = CreateMatrix.DenseOfDiagonalVector(lambdas);
        double determinant = (identity + (2 * u * projector * covariance)).Determinant();

        double l = lambdas.Sum(lambda => Math.Log(1 + (2 * u * lambda))) / 2;
        double w = direction.PointwisePower(2) * (1 / (1 + (2 * u * lambdas)));
        Expect.Close(1 / Math.Sqrt(determinant), Math.Exp(-l) / Math.Sqrt(w), 1e-9);
        Assert.InRange(w * (1 + (2 * u * tails.Ell)), 1 - 1e-12, double.MaxValue);
    }

    [GateProperty]
    public void Step_3_K_is_its_integral_and_its_reciprocal_is_at_most_v_plus_3_ell(Seeded test)
    {
        RandomSource random = test.Random();
        double v = random.LogUniform(1e-9, 10);
        double ell = v * random.LogUniform(1e-5, 1e3);
        double integral = GaussKronrod.Integrate(Integrand, 0, 50, 1e-12).Value;
        Expect.Close(integral / v, DeflatedBound.K(ell, v), 1e-10);
        Assert.InRange(1 / DeflatedBound.K(ell, v), v, (v + (3 * ell)) * (1 + 1e-12));

        double Integrand(double uv) => Math.Pow(1 + (2 * uv * ell / v), -1.5) * Math.Exp(-uv);
    }

    /// <summary>
    /// The mean is allowed 6.5 standard errors, and detects an excess of about 15%. It is 1 for equal values.
    /// </summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void Step_3_the_mean_of_the_weights_is_at_most_1(string family)
    {
        Gate.ForAll(Spectra.Of(family, Spectra.Thetas(10)), count: 4, Check, family);

        static void Check(SpectrumCase test)
        {
            double[] weights = [.. Pairs(test, draws: 4000).Select(Weight)];
            double mean = weights.Average();
            double error = Math.Sqrt(weights.Average(weight => Math.Pow(weight - mean, 2)) / weights.Length);
            Assert.InRange(mean, 0, 1 + (SampledRisk.SignificantErrors * error));
        }
    }

    /// <summary>Cauchy–Schwarz holds for a sample as for the distribution, so nothing here is left to chance.</summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void Step_4_the_supremum_and_the_weights_bound_the_mean_of_J(string family)
    {
        Gate.ForAll(Spectra.Of(family, Spectra.Thetas(10)), count: 3, Check, family);

        static void Check(SpectrumCase test)
        {
            double theta = Math.Max(test.Theta, 1.01);
            double supremum = DeflatedBound.At(theta) * (1 + 1e-8);
            ImagePair[] pairs = Pairs(test, draws: 200);
            double[] terms = [.. pairs.Select(Term)];
            foreach ((ImagePair pair, double term) in pairs.Zip(terms))
                Assert.InRange(term, 0, supremum * Math.Sqrt(Weight(pair)));
            Assert.InRange(terms.Average(), 0, supremum * Math.Sqrt(pairs.Average(Weight)));

            double Term(ImagePair pair) =>
                pair.Length * DeflatedBound.J(theta, pair.Ratio * pair.Ratio, pair.SquaredAcross);
        }
    }

    /// <summary>‖p‖²·K(ℓ, v).</summary>
    private static double Weight(ImagePair pair) =>
        pair.Length * pair.Length * DeflatedBound.K(pair.Ratio * pair.Ratio, pair.SquaredAcross);

    /// <summary>Draws of p and q. A matrix of rank one has neither, so it gets one more small value.</summary>
    private static ImagePair[] Pairs(SpectrumCase test, int draws)
    {
        Spectrum spectrum = test.Spectrum.Count > 1 ? test.Spectrum : Spectrum.Of(1, 1e-3);
        (double[] lambdas, long[] degrees) = PairSampler.WithOneLess(spectrum.Lambdas, spectrum.Degrees, levels: 1);
        var sampler = new PairSampler(lambdas, degrees, test.Seed);
        return [.. Enumerable.Range(0, draws).Select(_ => sampler.Next())];
    }

    /// <summary>The singular values below the top one, and p and q as whole vectors.</summary>
    private sealed class Tails
    {
        public Tails(RandomSource random)
        {
            double largest = random.LogUniform(0.02, 1);
            Values = CreateVector.Dense(random.Next(1, 7), _ => largest * random.LogUniform(0.05, 1));
            P = Values.Map(value => value * random.NextNormal());
            Q = Values.Map(value => value * random.NextNormal());
            Vector<double> direction = P.Normalize(2);
            Vector<double> across = Q - (Q * direction * direction);
            double ratio = Values.PointwiseMultiply(direction).L2Norm();
            Pair = new ImagePair(P.L2Norm(), ratio, Q * direction, across * across);
        }

        public Vector<double> Values { get; }

        public Vector<double> P { get; }

        public Vector<double> Q { get; }

        public ImagePair Pair { get; }

        public double Ell => Pair.Ratio * Pair.Ratio;
    }
}
