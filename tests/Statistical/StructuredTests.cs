namespace NormBound.Tests.Statistical;

/// <summary>
/// The public estimators on matrices whose top vector has a pattern. A probe with a flaw in one direction passes on any
/// rotated matrix, whose top vector is never that direction. Every matrix has norm 1.
/// </summary>
public class StructuredTests
{
    private const int LargeOrder = 10_007;

    // Stored matrices of two rows this long are split between the cores.
    private const int SplitOrder = 140_003;

    // A hundred intervals at this δ spend one comparison's false-alarm rate.
    private const double LeastDelta = 1e-12;
    private const int IntervalsPerComparison = 100;

    public static TheoryData<string> TopVectors =>
        ["first", "last", "first - second", "first - last", "alternating", "constant"];

    /// <summary>Each sample detects a risk that is 0.15 off, on either side.</summary>
    [Theory]
    [MemberData(nameof(TopVectors))]
    public void The_frequency_is_the_exact_risk_at_a_large_order(string top)
    {
        const double Delta = 0.2;
        const double Effect = 0.15;
        const double HidingLevel = 0.2;
        double[] v = TopVector(top, LargeOrder);
        (double Value, long) tail = SpectrumFamilies.Level(mass: 0.1, LargeOrder - 1);
        LinearOperator a = WithTopVector(v, tail.Value);
        string what = $"a top vector '{top}' at order {LargeOrder}";
        foreach (Method method in Matrices.ThreeProductMethods)
        {
            double theta = Theta.For(method, Delta);
            var spectrum = new Spectrum([(1, 1), tail]);
            double risk = method == Method.Deflated ? Delta : Risk.Exact(method, theta, spectrum);
            Frequency seen = Sample(a, seed => method.Estimate(a, seed, Delta), risk, method);
            Gate.HasRisk(seen, method, theta, spectrum, what);
            Gate.NotAbove(Claims.Promise(method), seen, Delta, what);
        }

        LinearOperator hidden = WithTopVector(v, HidingLevel);
        Frequency missed = Sample(hidden, seed => OneRound(hidden, seed), Delta, Method.Lanczos);
        Gate.Agrees(Claims.OneRound, missed, Delta, what, shortfall: 0.001);
        Gate.NotAbove(Claims.Promise(Method.Lanczos), missed, Delta, what);

        Frequency Sample(LinearOperator matrix, Func<long, NormEstimate> estimate, double risk, Method method)
        {
            long draws = Gate.Draws(risk, risk + Effect);
            return Gate.Sample(matrix, Fails, draws, Gate.SeedFor((top, method)));

            bool Fails(RandomSource random) => estimate(random.NextSeed()).Statistic < 1;
        }

        static NormEstimate OneRound(LinearOperator matrix, long seed) =>
            SpectralNorm.Bound(matrix, Delta, tolerance: 1e-9, starts: 2, rounds: 1, seed: seed);
    }

    /// <summary>On a matrix of rank one, a direction that is never probed gives a bound of zero.</summary>
    [Fact]
    public void No_coordinate_and_no_difference_or_sum_of_two_goes_unprobed()
    {
        const int Order = 11;
        var random = new RandomSource(Gate.SeedFor());
        List<LinearOperator> matrices = [];
        for (int i = 0; i < Order; i++)
        {
            matrices.Add(WithTopVector(Unit(Order, k => k == i ? 1 : 0), level: 0));
            for (int j = 0; j < i; j++)
            {
                matrices.Add(WithTopVector(Unit(Order, k => k == i || k == j ? 1 : 0), level: 0));
                matrices.Add(WithTopVector(Unit(Order, k => (k == i ? 1 : 0) - (k == j ? 1 : 0)), level: 0));
            }
        }

        CheckEveryEstimator(matrices, random);
    }

    [Theory]
    [MemberData(nameof(TopVectors))]
    [Trait("Speed", "Slow")]
    public void Every_storage_of_a_large_matrix_shows_its_top_vector(string top)
    {
        Vector<double> v = CreateVector.Dense(TopVector(top, SplitOrder));
        Matrix<double> wide = CreateMatrix.DenseOfRowVectors(0.6 * v, -0.8 * v);
        LinearOperator[] storages = [wide, wide.ToArray(), CreateMatrix.SparseOfMatrix(wide)];
        var random = new RandomSource(Gate.SeedFor(top));
        CheckEveryEstimator([.. storages, .. storages.Select(a => a.Transpose())], random);
    }

    private static void CheckEveryEstimator(List<LinearOperator> matrices, RandomSource random)
    {
        // A sum of 140,003 equal squares is only so near to 1.
        const double NormError = 1e-11;
        Func<LinearOperator, long, NormEstimate>[] estimators =
        [
            (a, seed) => SpectralNorm.Counterbalance(a, LeastDelta, seed: seed),
            (a, seed) => SpectralNorm.Dixon(a, LeastDelta, seed: seed),
            (a, seed) => SpectralNorm.Vanilla(a, LeastDelta, seed: seed),
            (a, seed) => SpectralNorm.Lanczos(a, LeastDelta, seed: seed),
            (a, seed) => SpectralNorm.Bound(a, LeastDelta, starts: 5, seed: seed),
            (a, seed) => SpectralNorm.Decide(a, limit: 0.5, LeastDelta, seed: seed).Estimate,
        ];
        for (int spent = 0; spent < matrices.Count * estimators.Length; spent += IntervalsPerComparison)
            Gate.Spend();
        foreach ((int index, LinearOperator a) in matrices.Index())
        {
            RunLog.Tried(a, estimators.Length);
            foreach (Func<LinearOperator, long, NormEstimate> estimate in estimators)
                Expect.Holds(1, estimate(a, random.NextSeed()), $"matrix {index} {Gate.Replay}", NormError);
        }

        RunLog.Save();
    }

    private static double[] TopVector(string name, int order) => Unit(order, i => name switch
    {
        "first" => i == 0 ? 1 : 0,
        "last" => i == order - 1 ? 1 : 0,
        "first - second" => (i == 0 ? 1 : 0) - (i == 1 ? 1 : 0),
        "first - last" => (i == 0 ? 1 : 0) - (i == order - 1 ? 1 : 0),
        "alternating" => i % 2 == 0 ? 1 : -1,
        _ => 1,
    });

    private static double[] Unit(int order, Func<int, double> entry)
    {
        double[] v = [.. Enumerable.Range(0, order).Select(entry)];
        Vectors.Normalise(v, Vectors.Norm(v), v);
        return v;
    }

    /// <summary>ℓI + (1 − ℓ)vvᵀ, by products alone, so that no certain bound can hide a fault.</summary>
    private static LinearOperator WithTopVector(double[] v, double level)
    {
        double precision = v.Length * LinearOperator.DoublePrecision;
        return LinearOperator.FromFunctions(v.Length, v.Length, Multiply, Multiply, precision);

        void Multiply(double[] x, double[] y) => Vectors.Combine(level, x, (1 - level) * Vectors.Dot(v, x), v, y);
    }
}
