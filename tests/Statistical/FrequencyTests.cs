namespace NormBound.Tests.Statistical;

/// <summary>
/// The public estimators on real matrices against exact probabilities, on both sides. Each sample detects a risk 12%
/// off. Every matrix has norm 1.
/// </summary>
public class FrequencyTests
{
    private const double Delta = 0.05;

    [Theory]
    [InlineData(Method.Counterbalance, "1,0.035x100", 101, 101)]
    [InlineData(Method.Counterbalance, "1,0.3", 2, 2)]
    [InlineData(Method.Counterbalance, "1,0.1x10", 15, 30)]
    [InlineData(Method.Vanilla, "1", 7, 3)]
    [InlineData(Method.Vanilla, "1,0.3", 3, 9)]
    [InlineData(Method.Dixon, "1", 1, 6)]
    [InlineData(Method.Dixon, "1,0.1x10", 20, 11)]
    public void The_frequency_is_the_exact_risk(Method method, string values, int rows, int columns)
    {
        var spectrum = Spectrum.Parse(values);
        LinearOperator a = spectrum.ToMatrix(rows, columns, Gate.SeedFor((values, "matrix"))).ToArray();
        double exact = Risk.Exact(method, Theta.For(method, Delta), spectrum);

        Frequency seen = Gate.Sample(a, Underestimates, Draws(exact), Gate.SeedFor((method, values)));
        Gate.Agrees(Claims.ExactRisk, seen, exact, $"{method} on {values}");
        Gate.NotAbove(Claims.Promise(method), seen, Delta, values);

        bool Underestimates(RandomSource random) => method.Estimate(a, random.NextSeed(), Delta).Statistic < 1;
    }

    /// <summary>The largest of k statistics is too low only if each is.</summary>
    [Theory]
    [InlineData(Method.Counterbalance, "1,0.16x10", 6)]
    [InlineData(Method.Dixon, "1", 9)]
    [InlineData(Method.Vanilla, "1", 7)]
    public void A_larger_budget_has_the_power_of_the_risk(Method method, string values, int products)
    {
        var spectrum = Spectrum.Parse(values);
        LinearOperator a = spectrum.Diagonal();
        double theta = Theta.For(method, Delta, products: products);
        double riskOfThreeProducts = Risk.Exact(method, theta, spectrum);
        double exact = Math.Pow(riskOfThreeProducts, products / 3.0);
        Assert.InRange(exact, 0.01, Delta);

        Frequency seen = Gate.Sample(a, Underestimates, Draws(exact), Gate.SeedFor(method));
        Gate.Agrees(Claims.ExactRisk, seen, exact, $"{method} with {products} products on {values}");

        bool Underestimates(RandomSource random) =>
            method.Estimate(a, random.NextSeed(), Delta, products).Statistic < 1;
    }

    /// <summary>
    /// With a top value over one cluster, Lanczos fails almost whenever a² ≤ q, so the promise is nearly used up.
    /// </summary>
    [Theory]
    [InlineData("1,0.5x39", 2)]
    [InlineData("1,0.9x39", 3)]
    [InlineData("1,0.99,0.98x10,0.5x5", 6)]
    [InlineData("1,0.5", 1)]
    public void Lanczos_fails_no_more_often_than_a_large_delta(string values, int products)
    {
        const double LargeDelta = 0.2;
        const double DetectedRisk = 0.224;
        var spectrum = Spectrum.Parse(values);
        int rank = (int)spectrum.Count;
        LinearOperator a = spectrum.ToMatrix(rank + 1, rank, Gate.SeedFor((values, "matrix")));

        Frequency seen = Gate.Sample(a, Underestimates, Gate.Draws(LargeDelta, DetectedRisk), Gate.SeedFor(values));
        Gate.NotAbove(Claims.Promise(Method.Lanczos), seen, LargeDelta, $"{products} products on {values}");
        if (values == "1,0.5x39")
            Gate.Rejects(seen, LargeDelta / 2, "half the promised risk");

        bool Underestimates(RandomSource random) =>
            SpectralNorm.Lanczos(a, LargeDelta, products: products, seed: random.NextSeed()).Upper < 1;
    }

    /// <summary>
    /// One round on a top value that is hidden over equal ones uses up δ, so a quantile that is too small shows as well
    /// as one that is too large. It detects a risk 20% off. At order n the risk is short of δ by up to about 4/n of it.
    /// </summary>
    [Theory, InlineData(1), InlineData(3), InlineData(8)]
    public void One_round_on_a_hidden_top_value_fails_as_often_as_delta(int starts)
    {
        const double LargeDelta = 0.3;
        LinearOperator a = Spectrum.Parse("1,0.2x499").Diagonal().WithoutEntries();

        long draws = Gate.Draws(LargeDelta, 1.18 * LargeDelta);
        Frequency seen = Gate.Sample(a, Underestimates, draws, Gate.SeedFor(starts));
        Gate.Agrees(Claims.OneRound, seen, LargeDelta, $"{starts} starts on 1,0.2x499", shortfall: 0.015);

        bool Underestimates(RandomSource random) =>
            SpectralNorm.Bound(a, LargeDelta, 1e-9, starts, rounds: 1, seed: random.NextSeed()).Upper < 1;
    }

    /// <summary>
    /// The error of an expression rests on the measured sizes of its functions, which get 1e-9 of δ. A short run that
    /// is given all of δ often misses this top value. It detects a risk of 0.05.
    /// </summary>
    [Fact]
    public void The_measured_size_of_a_part_is_hardly_ever_too_low()
    {
        const double LargeDelta = 0.9;
        const double Promised = 1e-9 * LargeDelta;
        LinearOperator part = Spectrum.Parse("1,0.2x999").Diagonal().WithoutEntries();
        LinearOperator a = LinearOperator.Identity(part.Rows) * part;
        Frequency seen = Gate.Sample(a, IsTooSmall, Gate.Draws(Promised, 0.05), Gate.SeedFor());
        Gate.NotAbove(Claims.Sizes, seen, Promised, "1,0.2x999");

        bool IsTooSmall(RandomSource random)
        {
            var errors = new Methods.RunErrors(a);
            var budget = new Methods.Budget(mostProducts: 10_000, mostRounds: null);
            new Methods.Survey(errors.Expression, budget, LargeDelta, random.NextSeed(), CancellationToken.None)
                .MeasureUnknownSizes();
            return errors.Basis == Guarantee.None || errors.OfStep().Size < 1;
        }
    }

    [Theory]
    [InlineData(Method.Counterbalance, 2.46, "1,0.0002x1000000")]
    [InlineData(Method.Counterbalance, 1.1, "1,0.6,0.2x3,0.01x500")]
    [InlineData(Method.Counterbalance, 0.5, "1x2,0.7x4")]
    [InlineData(Method.Dixon, 1.2, "1,0.5x2,0.1x3")]
    [InlineData(Method.Vanilla, 0.001, "1x1000000")]
    public void Sampling_from_the_spectrum_has_the_exact_risk(Method method, double theta, string values)
    {
        var spectrum = Spectrum.Parse(values);
        double exact = Risk.Exact(method, theta, spectrum);
        Frequency seen = Gate.Sample(method, theta, spectrum, 10 * Draws(exact), Gate.SeedFor(values));
        Gate.Agrees(Claims.ExactRisk, seen, exact, $"{method} on {values}");
    }

    /// <summary>Enough to detect a risk 12% off.</summary>
    private static long Draws(double risk) => Gate.Draws(risk, 1.12 * risk);
}
