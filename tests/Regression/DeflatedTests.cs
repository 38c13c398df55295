namespace NormBound.Tests.Regression;

/// <summary>The deflated estimator's θ, and its golden values.</summary>
public class DeflatedTests
{
    private static readonly Reference.Row[] Table = Reference.Table("deflated");

    /// <summary>Within 1e-6, and on the safe side of the table's nine digits.</summary>
    [Fact]
    public void The_theta_table()
    {
        foreach (Reference.Row row in Rows("theta"))
            Assert.InRange(Theta.For(Method.Deflated, row["delta"]) / row["value"], 1, 1 + 1e-6);
        foreach (Reference.Row row in Rows("floor"))
            Assert.InRange(DeflatedTheta.Floor(row["delta"]) / row["value"], 1 - 1e-6, 1);
        foreach (Reference.Row row in Rows("one_vector"))
            Expect.Close(row["value"], OneVector.Theta(row["delta"]), 1e-8, row);
    }

    /// <summary>Seven standard errors, which detects a mean error that is 1% off and a risk that is 3% off.</summary>
    [Fact]
    public void The_mean_errors_and_the_risks()
    {
        const int Draws = 100_000;
        double theta = Theta.For(Method.Deflated, 0.05);
        foreach ((Reference.Row error, Reference.Row risk) in Rows("mean_error").Zip(Rows("risk")))
        {
            Spectrum spectrum = SpectrumOf(error.Text("spectrum"));
            var sampler = new ProbeSampler(spectrum, new Generator(Gate.SeedFor(spectrum)));
            var tally = new Verification.Experiments.Tally();
            for (int draw = 0; draw < Draws; draw++)
                tally.Add(theta * sampler.NextStatistic(Method.Deflated));
            AssertAgrees(error, tally.MeanError, tally.MeanErrorStandardError);

            SampledRisk sampled = DeflatedRisk.Sample(theta, spectrum, Draws, Gate.SeedFor(risk));
            AssertAgrees(risk, sampled.Probability, sampled.StandardError + 1e-6);
        }

        static void AssertAgrees(Reference.Row row, double value, double error) =>
            Assert.Equal(row["value"], value, tolerance: 7 * double.Hypot(error, row["standard_error"]));
    }

    [Fact]
    public void Every_delta_has_a_theta_above_its_floor()
    {
        IEnumerable<double> small = Enumerable.Range(4, 21).Select(step => Math.Pow(10, -step / 2.0)).Reverse();
        double[] deltas = [.. small, .. Enumerable.Range(1, 19).Select(step => step / 20.0), 1 - 1e-16];
        double[] thetas = Array.ConvertAll(deltas, delta => Theta.For(Method.Deflated, delta));
        Assert.Equal(thetas.OrderDescending(), thetas);
        Assert.All(deltas.Zip(thetas), pair => Assert.InRange(pair.Second / DeflatedTheta.Floor(pair.First), 1, 1.13));
    }

    /// <summary>
    /// J falls and 1/K rises in both arguments, so J(ℓ₀, v₀)/√K(ℓ₁, v₁) bounds a whole box. Splitting boxes until each
    /// is within 1e-3 of δ shows that the search missed no peak, and a corner close to δ that θ is not too large. The
    /// higher peak is the inner one at the first three δ, and the one on the edge at the others.
    /// </summary>
    [Theory, InlineData(0.9), InlineData(0.2), InlineData(0.1), InlineData(0.05), InlineData(1e-4), InlineData(1e-12)]
    public void Boxes_confirm_the_supremum(double delta)
    {
        const double MostV = 8;
        double theta = Theta.For(Method.Deflated, delta);
        double s = 1 / (theta * theta);

        // Beyond the boxes, J is at most √(2/π)·τ with R < 1/(3θ³v), and 1/K is at most v + 3s. That product falls.
        double ratio = s / (3 * theta * MostV);
        Assert.InRange(Math.Sqrt(2 / Math.PI * (MostV + (3 * s)) / (1 - (ratio * ratio))) * ratio, 0, delta);

        double highest = 0;
        var boxes = new Stack<Box>();
        boxes.Push(new Box(Ell0: 0, Ell1: s, V0: 0, V1: MostV, DeflatedBound.J(theta, 0, 0)));
        while (boxes.TryPop(out Box box))
        {
            if (box.V0 > 0)
                highest = Math.Max(highest, box.J / Math.Sqrt(DeflatedBound.K(box.Ell0, box.V0)));
            Assert.True(highest <= delta, $"The bound is {highest} in {box}.");
            if (box.J / Math.Sqrt(DeflatedBound.K(box.Ell1, box.V1)) <= 1.001 * delta)
                continue;

            (Box lower, Box upper) = box.Halve();
            boxes.Push(lower);
            boxes.Push(upper with { J = DeflatedBound.J(theta, upper.Ell0, upper.V0) });
        }

        Assert.InRange(highest, 0.999 * delta, delta);
        RunLog.Confirm(Method.Deflated, "A second method confirmed the bound that gives its θ, to 0.1%.");
    }

    [Fact]
    public void It_has_no_larger_budget_and_no_exact_risk()
    {
        Expect.Refuses<ArgumentOutOfRangeException>("Bound", () => Theta.For(Method.Deflated, 0.05, products: 6));
        Expect.Refuses<ArgumentOutOfRangeException>("sample", () => Risk.Exact(Method.Deflated, 2, Spectrum.Of(1)));
    }

    private static Reference.Row[] Rows(string quantity)
    {
        Reference.Row[] rows = Array.FindAll(Table, row => row.Text("quantity") == quantity);
        Assert.NotEmpty(rows);
        return rows;
    }

    private static Spectrum SpectrumOf(string name) => name == "hilbert"
        ? Spectrum.Of(CreateMatrix.Dense(100, 100, (i, j) => 1.0 / (i + j + 1)).Svd(computeVectors: false).S.Take(12))
        : Spectrum.Parse(name);

    /// <summary>The points with ℓ from Ell0 to Ell1 and v from V0 to V1, and J at the first corner.</summary>
    private readonly record struct Box(double Ell0, double Ell1, double V0, double V1, double J)
    {
        /// <summary>Across the side that is longer in square roots, as K varies with those.</summary>
        public (Box Lower, Box Upper) Halve()
        {
            if (Math.Sqrt(Ell1) - Math.Sqrt(Ell0) > Math.Sqrt(V1) - Math.Sqrt(V0))
                return (this with { Ell1 = Middle(Ell0, Ell1) }, this with { Ell0 = Middle(Ell0, Ell1) });
            return (this with { V1 = Middle(V0, V1) }, this with { V0 = Middle(V0, V1) });
        }

        private static double Middle(double low, double high) => Math.Pow((Math.Sqrt(low) + Math.Sqrt(high)) / 2, 2);
    }
}
