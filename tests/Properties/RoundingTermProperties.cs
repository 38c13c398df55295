using NormBound.Methods;

namespace NormBound.Tests.Properties;

/// <summary>
/// Each term of each bound on rounding. Real rounding is too small and too random to miss one of them, so these tests
/// give the bounds large errors, and hold them to the formulas of the manual.
/// </summary>
public class RoundingTermProperties
{
    private const double U = Upward.UnitRoundoff;

    [GateProperty]
    public void Arithmetic_on_bounds_never_rounds_down(Seeded test)
    {
        RandomSource random = test.Random();
        double a = random.Pick(1, 1e-200) * random.LogUniform(0.01, 100);
        double b = random.Pick(1, 1e-200) * random.LogUniform(0.01, 100);
        Assert.True((Dyadic)a + b <= Upward.Plus(a, b));
        Assert.True((Dyadic)a * b <= Upward.Times(a, b));
        Assert.True(a <= (Dyadic)Upward.Root(a) * Upward.Root(a));
        Assert.True(((Dyadic)a * a) + ((Dyadic)b * b) <= (Dyadic)Upward.Hypot(a, b) * Upward.Hypot(a, b));

        double count = Math.Round(random.LogUniform(1, 1e13));
        Assert.True(count * U <= Upward.Roundings(count) * (1 - (Dyadic)(count * U)));
    }

    [GateProperty(20)]
    public void The_rules_for_expressions_have_every_term(Seeded test)
    {
        RandomSource random = test.Random();
        ErrorBound a = AnyBound(random);
        ErrorBound b = AnyBound(random);
        double ofA = (a.Relative * a.Size) + a.Absolute;
        double ofB = (b.Relative * b.Size) + b.Absolute;
        double entrywise = Math.Max(a.Entrywise, b.Entrywise);
        double underflows = a.Underflow + b.Underflow;
        Expect.Close((a.Relative * 3) + a.Absolute + a.Underflow, a.At(3), 1e-12);

        AssertIs(new(U, ofA + ofB, underflows, entrywise, a.Size + b.Size), ErrorBound.OfSum(a, b));
        AssertIs(
            new(b.Relative, ofA + (b.Relative * a.Size) + b.Absolute, underflows, entrywise, double.PositiveInfinity),
            ErrorBound.OfSum(a, b with { Size = double.PositiveInfinity }));

        double forward = ((a.Size + ofA) * b.Underflow) + a.Underflow;
        double backward = ((b.Size + ofB) * a.Underflow) + b.Underflow;
        double compound = ((1 + a.Entrywise) * (1 + b.Entrywise)) - 1;
        AssertIs(
            new(0, ((a.Size + ofA) * ofB) + (ofA * b.Size), Math.Max(forward, backward), compound, a.Size * b.Size),
            ErrorBound.OfProduct(a, b));

        double relative = double.Hypot(a.Relative, b.Relative);
        double absolute = double.Hypot(a.Absolute, b.Absolute);
        double size = double.Hypot(a.Size, b.Size);
        AssertIs(new(relative, absolute, underflows, entrywise, size), ErrorBound.OfBlocks(a, b));
        AssertIs(a with { Absolute = 3 * a.Absolute, Underflow = 3 * a.Underflow, Size = 3 * a.Size }, a.Scaled(-3, 1));
        AssertIs(
            a with { Relative = 0, Absolute = (a.Entrywise * 0.4) + a.Underflow, Size = 0.4 }, a.WithMagnitude(0.4));

        // This many roundings come to a hundredth.
        double grown = 1 + Upward.Roundings(0.01 / U);
        ErrorBound compounded =
            a with { Relative = ((1 + a.Relative) * grown) - 1, Entrywise = ((1 + a.Entrywise) * grown) - 1 };
        AssertIs(compounded, a.WithEntryError(grown - 1));
        AssertIs(
            compounded with { Absolute = grown * a.Absolute, Underflow = grown * a.Underflow }, a.Rounded(0.01 / U));
    }

    [Fact]
    public void The_counts_of_roundings_and_of_underflows()
    {
        const double Least = double.Epsilon;
        const double Unknown = double.PositiveInfinity;
        AssertIs(new(14 * U * 6, 0, 2 * 81 * 10 * Least, 14 * U, Unknown), ErrorBound.OfSums(100, 400, 81, 16, 10));
        AssertIs(new(14 * U * 3, 0, 2 * 9 * 100 * Least, 14 * U, Unknown), ErrorBound.OfSums(9, 10_000, 99, 9, 10));
        AssertIs(new(1e-9, 0, 7 * Least, Unknown, Unknown), ErrorBound.Declared(1e-9, rows: 3, columns: 4));
        AssertIs(new(5 * U, 0, 100 * Least, 5 * U, 2), ErrorBound.OfIdentity.Scaled(2, length: 10_000));

        // A step of Lanczos adds its own arithmetic.
        var exact = new InflatedGains(new double[5000], error: 0, InflatedGains.Aim.AlongTheImage, stated: default);
        AssertIs(new(16 * U, 0, 400 * Least, 16 * U, 0), new RunErrors(exact).OfStep());
    }

    /// <summary>Each product of the magnitudes is low by just what is stated.</summary>
    [Theory, InlineData(1e-3, 0), InlineData(0, 1e-3), InlineData(0, 0)]
    public void Schur_s_test_allows_for_the_errors_of_its_products(double entrywise, double underflow)
    {
        var stated = new ErrorBound(Relative: 0, Absolute: 0, underflow, entrywise, Size: 0);
        var low = new InflatedGains([1], -entrywise - underflow, InflatedGains.Aim.AlongTheImage, stated);
        double computed = 1 - entrywise - underflow;
        double allowed = (computed * (1 + (2 * entrywise))) + (8 * underflow);
        Assert.InRange(SchurTest.Once(low, stated), Math.Max(1, allowed) + (16 * U), allowed + (64 * U));
    }

    /// <summary>The second step has a weight of 1e-4, which magnifies what underflows.</summary>
    [Fact]
    public void Schur_s_test_divides_the_underflow_by_its_least_weight()
    {
        const double Underflow = 1e-8;
        LinearOperator magnitudes = new double[,] { { 1, 1e-6 }, { 1, 1e-6 } };
        var test = new SchurTest(magnitudes);
        foreach (double entrywise in new[] { 1.0, 0 })
        {
            magnitudes.Run(test.Sweep);
            test.Step(new ErrorBound(Relative: 0, Absolute: 0, Underflow, entrywise, Size: 0));
        }

        double leastWeight = Math.Sqrt(Underflow / Math.Sqrt(2));
        Expect.Close(Math.Sqrt(2) + (4 * (Math.Sqrt(2) + 1) * Underflow / leastWeight), test.Upper, 1e-9);
    }

    [Theory, InlineData(0), InlineData(1e-6)]
    public void The_certain_bound_is_given_the_error_of_its_operator(double delta)
    {
        LinearOperator a = SparseOperator.Of(1, 1, [0, 1], [0], [1], entryError: 1e-3);
        NormEstimate estimate = SpectralNorm.Bound(a, delta, seed: Gate.Seed);
        Assert.InRange(estimate.Upper, estimate.IsCertain ? 1.002 : 1.001, 1.0021);
    }

    [GateProperty(20)]
    public void The_three_product_bounds_have_every_term(Seeded test)
    {
        const int Order = 1_000_000;
        const double Factor = 2;
        RandomSource random = test.Random();
        var shape = LinearOperator.Symmetric(Order, x => x);
        var error = new ErrorBound(Small(), Small(), Small(), Entrywise: 0, Size: 0);
        double k = random.LogUniform(1, 5);
        var widening = new ProbeWidening(shape, error, Factor, k);

        double nu = ((2.0 * Order) + 16) * Vectors.Epsilon;
        double n = (Math.Sqrt(Order) + 13) * (1 + nu);
        double numerator = (3 + (k * n * error.At(0))) * (1 + nu);
        double room = ((1 - nu) / Factor) - (k * n * error.Relative);
        double kappa = 2 * n * error.At(numerator / (room - (0.5 / Factor))) / 0.7;
        Expect.Close(numerator / room, widening.Upper(statistic: 3, shortestImage: null), 1e-13);
        Expect.Close(numerator / (room - kappa), widening.Upper(statistic: 3, shortestImage: 0.7), 1e-13);
        Expect.Close(numerator / (room - (0.5 / Factor)), widening.Upper(statistic: 3, shortestImage: 1e-9), 1e-13);
        Expect.Close((3 * (1 - nu)) - error.At(3) - (error.Underflow / 0.1), widening.Lower(3, 0.1), 1e-13);
        Expect.Close((3 * (1 + nu)) + error.At(3), widening.Raised(3), 1e-13);

        double Small() => random.LogUniform(1e-7, 1e-6);
    }

    /// <summary>Each method hands its own K, and its own κ, to the widening.</summary>
    [Theory]
    [InlineData(Method.Vanilla)]
    [InlineData(Method.Dixon)]
    [InlineData(Method.Counterbalance)]
    public void Each_three_product_method_is_widened_by_its_own_factor(Method method)
    {
        const double Error = 1e-9;
        const double Delta = 0.05;
        var stated = new ErrorBound(Relative: 0, Error, Underflow: 0, Entrywise: 1, Size: 1);
        var a = new InflatedGains([1, 1, 1, 1], error: 0, InflatedGains.Aim.AlongTheImage, stated);
        NormEstimate estimate = method.Estimate(a, Gate.SeedFor(method), Delta);
        double theta = estimate.Theta!.Value;
        double[] probe = new double[4];
        Generator.ForProbes(estimate.Seed).FillNormal(probe);
        double errors = method switch
        {
            Method.Vanilla => 1,
            Method.Dixon => 3 * theta,
            _ => 2 + (1.4 / (theta * theta * Delta)) + (2 * estimate.Statistic / Vectors.Norm(probe)),
        };
        Expect.Close(theta * errors * (2 + 13) * Error, estimate.Upper - estimate.Statistic, 1e-3);
    }

    [Fact]
    public void The_bound_of_a_chain_has_every_term()
    {
        const double InverseNorm = 3;
        var stated = new ErrorBound(Relative: 1e-3, Absolute: 2e-3, Underflow: 1e-6, Entrywise: 1, Size: 1000);
        LinearOperator factor = new InflatedGains([64], error: 0, InflatedGains.Aim.AlongTheImage, stated);
        WatchedChain chain = WatchedChain.Of(factor * (0.25 * (factor * factor)) * factor)!;
        chain.Measured(ChainSystem.Of(chain.Factors, new Generator(seed: 1))!, InverseNorm);

        double feedback = stated.AtFullSize / 64 * InverseNorm;
        double size = 0.25 * Math.Pow(64, 4) * InverseNorm;
        double gain = size * (1 + (2 * feedback));
        AssertIs(
            ErrorBound.None with { Absolute = gain * feedback, Underflow = gain * 4 * 1e-6 / 0.25, Size = size },
            chain.Error(ErrorUse.Whole));
    }

    private static ErrorBound AnyBound(RandomSource random)
    {
        return new ErrorBound(Large(), Large(), Large(), Large(), Size: random.LogUniform(0.5, 2));

        double Large() => random.LogUniform(0.01, 0.1);
    }

    private static void AssertIs(ErrorBound expected, ErrorBound actual)
    {
        foreach ((double wanted, double found) in Parts(expected).Zip(Parts(actual)))
        {
            // A subnormal bound is rounded up by whole units.
            bool isRoundedUp = found >= wanted && found <= wanted + (2 * double.Epsilon);
            if (!isRoundedUp)
                Expect.Close(wanted, found, 1e-12, $"{expected} and {actual}");
        }

        static double[] Parts(ErrorBound bound) =>
            [bound.Relative, bound.Absolute, bound.Underflow, bound.Entrywise, bound.Size];
    }
}
