using NormBound.Methods;

namespace NormBound.Tests.Properties;

/// <summary>
/// If the exact statistic reaches the norm, so does the computed bound, for all errors within the declared ones. θ is
/// chosen here so that it only just does. Nothing is sampled.
/// </summary>
public class DeflatedRoundingProperties
{
    // The probes here have a length of 0.1 or more along the top vector, and this δ′ asks for 0.014.
    private const double Chance = 1e-4;

    private const double LengthError = 32 * Vectors.Epsilon;

    /// <summary>A tiny second value makes the images nearly parallel, and x₁ may nearly miss the top vector.</summary>
    [GateProperty(150)]
    public void Real_products_stay_within_the_bound_in_exact_arithmetic(Seeded test)
    {
        RandomSource random = test.Random();
        int order = random.Next(2, 9);
        double level = random.Pick(0, 1e-15, 1e-12, 1e-8, 1e-3, 0.5);
        Vector<double> top = CreateVector.Dense(random.NextNormals(order)).Normalize(2);
        Matrix<double> rankOne = CreateVector.Dense(random.NextNormals(order)).Normalize(2).OuterProduct(top);
        Matrix<double> matrix = rankOne + (level / order * random.Gaussian(order, order));
        matrix *= random.Pick(1, 1, 1e-290, 1e290);
        double[][] probes = [Probe(random.Pick(1, 1, 1e-5, 1e-10, 1e-16)), Probe(random.Pick(1, -2))];

        var exact = ExactMatrix.Of(matrix);
        double norm = exact.NormBelow().ToDouble();
        double theta = ThetaThatJustReaches(exact, probes);
        LinearOperator a = random.Pick(Storage.Dense(matrix).Concat(Storage.Sparse(matrix)).ToArray()).Operator;
        var sweep = new Sweep(a, probes, returns: 1);
        a.Run(sweep);
        var tally = new ProbeTally(ProbeEstimator.For(Method.Deflated), testsTranspose: false);
        tally.Add(sweep, repeats: 1);

        double upper = new DeflatedWidening(tally.Last, new RunErrors(a).OfStep(), LengthError).Upper(theta, Chance);
        bool isHarmless = Math.Abs(top * CreateVector.Dense(probes[0])) > 0.5 && level < 0.1;
        Assert.InRange(upper / norm, 1, isHarmless ? 1 + 1e-10 : 1000);

        double[] Probe(double along)
        {
            Vector<double> rest = CreateVector.Dense(random.NextNormals(order));
            return [.. rest + ((along - (rest * top)) * top)];
        }
    }

    [GateProperty(100)]
    public void Errors_aimed_against_the_statistic_cannot_lower_the_bound_below_the_norm(Seeded test)
    {
        var attack = new Attack(test.Random());
        Assert.InRange(attack.LeastUpper(declaredShare: 1), 1, double.MaxValue);
    }

    /// <summary>The property can fail, though the bound has some room to spare.</summary>
    [Fact]
    public void With_a_tenth_of_the_error_declared_the_norm_is_lost()
    {
        var random = new RandomSource(Gate.SeedFor());
        Assert.Contains(Enumerable.Range(0, 100), _ => new Attack(random).LeastUpper(declaredShare: 0.1) < 1);
    }

    /// <summary>The scheme as the manual writes it. The errors are so large that each term shows.</summary>
    [GateProperty(50)]
    public void The_bound_has_every_term_of_its_proof(Seeded test)
    {
        RandomSource random = test.Random();
        bool isDifference = random.Pick(true, false);
        var repeat = new Repeat(
            FirstImage: random.Pick(0, 1, 1, 1) * Near(1), Ratio: Near(1), SecondImage: Near(0.5),
            WholeSecondImage: Near(1), LongestProbe: random.Pick(0.3, 3), isDifference);
        var error = new ErrorBound(Near(1e-4), Near(1e-4), Near(1e-4), Entrywise: 0, Size: 0);
        double nu = Near(1e-4);
        double theta = Near(3);

        double n = Math.Max(1, repeat.LongestProbe * (1 + nu));
        double second = repeat.WholeSecondImage * (1 + nu);
        double ratio = repeat.Ratio * (1 + nu);
        double absolute = (error.Absolute + error.Underflow) * (1 + nu);
        double images = double.Hypot(repeat.FirstImage * (1 + nu), second) + (Math.Sqrt(2) * n * absolute);
        double sigma = images / ((Math.Sqrt(2 * Chance) * (1 - nu)) - (Math.Sqrt(2) * n * error.Relative));
        for (int step = 0; step < 100 && repeat.FirstImage > 0; step++)
        {
            double e = (error.Relative * sigma) + absolute;
            double d = 2 * n * e / (repeat.FirstImage * (1 - nu));
            double lost = isDifference ? 8 * second * ((n * e) + (nu * (second + (n * ratio)))) : 0;
            double r = ratio + e + (d * sigma);
            double across = Math.Sqrt(Math.Pow(repeat.SecondImage * (1 + nu), 2) + lost) + (n * e) + (d * second);
            sigma = Math.Min(sigma, theta * Math.Cbrt(r * ((r * r) + (3 * across * across))) * (1 + nu));
        }

        Expect.Close(sigma, new DeflatedWidening(repeat, error, nu).Upper(theta, Chance), 1e-11);

        double Near(double value) => value * random.LogUniform(0.7, 1.4);
    }

    /// <summary>The two bad events and the measuring of sizes share δ, at every precision.</summary>
    [Theory]
    [InlineData(0.05, 1e-15, 1e-7)]
    [InlineData(0.05, 1e-5, 0.01)]
    [InlineData(1e-12, 1e-13, 0.1)]
    public void The_sliver_of_delta_is_left_out_of_theta(double delta, double precision, double sliver)
    {
        var a = LinearOperator.Symmetric(25, x => x, precision);
        NormEstimate estimate = SpectralNorm.Deflated(a, delta, Gate.SeedFor(precision));
        Assert.Equal(Guarantee.Declared, estimate.Guarantee);
        Assert.InRange((DeflatedBound.At(estimate.Theta!.Value) / delta) + sliver, 1 - 1e-6, 1 - 1e-9);

        // On an operator that sends x₁ to zero, the bound is the crude one, which shows the sliver that it was given.
        int calls = 0;
        var halfZero = LinearOperator.Symmetric(25, (_, y) => y[0] = calls++ == 1 ? 1 : 0, precision);
        double crude = SpectralNorm.Deflated(halfZero, delta, Gate.SeedFor(precision)).Upper;
        Assert.InRange(crude * Math.Sqrt(2 * sliver * delta), 1, 1.01);
    }

    /// <summary>At this δ the crude bound is too high to be lowered, on nearly every draw.</summary>
    [Fact]
    public void The_entries_take_over_where_the_crude_bound_would_stand()
    {
        const int Order = 1000;
        LinearOperator mean = CreateMatrix.Dense(Order, Order, 1.0 / Order);
        for (int draw = 0; draw < 5; draw++)
        {
            NormEstimate estimate = SpectralNorm.Deflated(mean, delta: 1e-12, Gate.SeedFor(draw));
            Assert.True(estimate.IsGuaranteed);
            Assert.InRange(estimate.Upper / estimate.Statistic, 1, 1.1);
        }

        var repeat = new Repeat(FirstImage: 1, Ratio: 1, SecondImage: 0, WholeSecondImage: 0, LongestProbe: 1, false);
        var widening = new DeflatedWidening(repeat, new ErrorBound(Relative: 1e-9, 0, 0, 0, 0), lengthError: 0);
        Expect.Close(2 * (1 + 1e-6 + 2e-3), widening.UpperGiven(size: 1000, theta: 2), 1e-9);
        Assert.Equal(double.PositiveInfinity, widening.UpperGiven(double.PositiveInfinity, theta: 2));
    }

    [Theory, InlineData(false), InlineData(true)]
    public void The_widening_is_told_of_the_longer_probe_and_of_a_difference(bool holdsNoImages)
    {
        var sweep = new Sweep([[3], [1]], Vectors.Block(2, holdsNoImages ? 0 : 1), [[1]]);
        var tally = new ProbeTally(ProbeEstimator.For(Method.Deflated), testsTranspose: false);
        tally.Add(sweep, repeats: 1);
        Assert.Equal((3, holdsNoImages), (tally.Last.LongestProbe, tally.Last.IsWithoutImages));
    }

    /// <summary>On a column, R is exact and D is zero, so all the widening is that of the long norms.</summary>
    [Fact]
    public void The_bound_allows_for_the_rounding_of_its_lengths()
    {
        const int Rows = 100_000;
        var column = LinearOperator.FromFunctions(Rows, 1, (x, y) => y[0] = x[0], (y, x) => x[0] = y[0]);
        NormEstimate estimate = SpectralNorm.Deflated(column, seed: Gate.SeedFor());
        Assert.InRange(((estimate.Upper / estimate.Statistic) - 1) / Vectors.LengthError(Rows), 1.99, 1e4);
    }

    [Fact]
    public void Products_that_are_too_inexact_get_no_guarantee()
    {
        NormEstimate estimate = SpectralNorm.Deflated(LinearOperator.Symmetric(100, x => x, precision: 1e-4), 1e-9);
        Assert.Equal((Guarantee.None, StopReason.Precision), (estimate.Guarantee, estimate.StopReason));
    }

    /// <summary>With a = ‖Aᵀy₁‖², b = ‖y₁‖² and the Gram determinant c, (T/θ)⁶ = a(a + 3c)²/b³.</summary>
    private static double ThetaThatJustReaches(ExactMatrix matrix, double[][] probes)
    {
        Dyadic[] first = matrix.Apply(Dyadic.Of(probes[0]), transposed: false);
        Dyadic[] second = matrix.Apply(Dyadic.Of(probes[1]), transposed: false);
        Dyadic overlap = first.Zip(second).Aggregate(default(Dyadic), (sum, pair) => sum + (pair.First * pair.Second));
        Dyadic a = Dyadic.SumOfSquares(matrix.Apply(first, transposed: true));
        Dyadic b = Dyadic.SumOfSquares(first);
        Dyadic sum = a + (3 * ((b * Dyadic.SumOfSquares(second)) - (overlap * overlap)));
        Dyadic norm = matrix.NormBelow();
        Dyadic cube = norm * norm * norm;
        return Math.Cbrt(Dyadic.RootBelow(cube * cube * b * b * b, a * sum * sum).ToDouble()) * (1 + 1e-14);
    }

    /// <summary>A matrix of norm 1, two probes, and a search for the errors that lower the bound most.</summary>
    private sealed class Attack
    {
        private readonly RandomSource random;
        private readonly Vector<double> values;
        private readonly Vector<double>[] probes;
        private readonly double error;
        private readonly double theta;
        private readonly bool isAbsolute;
        private readonly bool isDifference;

        public Attack(RandomSource random)
        {
            this.random = random;
            values = CreateVector.Dense([1, random.LogUniform(1e-3, 1), random.LogUniform(1e-3, 1)]);
            probes = [Probe(random.LogUniform(1e-3, 2)), Probe(random.LogUniform(0.1, 2))];
            error = random.LogUniform(1e-7, 1e-3);
            isAbsolute = random.Pick(true, false);
            isDifference = random.Pick(true, false);
            var exact = ExactMatrix.Of(CreateMatrix.DenseOfDiagonalVector(values));
            theta = ThetaThatJustReaches(exact, [[.. probes[0]], [.. probes[1]]]);
        }

        public double LeastUpper(double declaredShare)
        {
            Vector<double>[] best = [Direction(), Direction(), Direction()];
            double least = Upper(best, declaredShare);
            for (int step = 0; step < 90; step++)
            {
                Vector<double>[] tried = [.. best];
                tried[step % 3] = (best[step % 3] + (0.7 * Direction())).Normalize(2);
                double upper = Upper(tried, declaredShare);
                if (upper < least)
                    (least, best) = (upper, tried);
            }

            return least;
        }

        private Vector<double> Probe(double along) => CreateVector.Dense<double>([along, .. random.NextNormals(2)]);

        private Vector<double> Direction() => CreateVector.Dense(random.NextNormals(3)).Normalize(2);

        private double Upper(Vector<double>[] errors, double declaredShare)
        {
            Vector<double> first = Product(probes[0], errors[0]);
            Vector<double> second = Product(probes[1], errors[1]);
            Vector<double> unit = first.Normalize(2);
            Vector<double> back = Product(unit, errors[2]);
            double across = isDifference
                ? Math.Sqrt(Math.Max((second * second) - Math.Pow(probes[1] * back, 2), 0))
                : (second - (second * unit * unit)).L2Norm();
            double longest = probes.Max(probe => probe.L2Norm());
            var repeat = new Repeat(first.L2Norm(), back.L2Norm(), across, second.L2Norm(), longest, isDifference);

            double declared = declaredShare * error;
            var stated = new ErrorBound(isAbsolute ? 0 : declared, isAbsolute ? declared : 0, 0, 0, 0);
            return new DeflatedWidening(repeat, stated, LengthError).Upper(theta, Chance);
        }

        private Vector<double> Product(Vector<double> x, Vector<double> direction) =>
            values.PointwiseMultiply(x) + (error * x.L2Norm() * direction);
    }
}
