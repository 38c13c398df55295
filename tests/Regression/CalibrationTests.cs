namespace NormBound.Tests.Regression;

public class CalibrationTests
{
    [Fact]
    public void The_g_table() => Assert.All(Reference.Table("g"), row => Expect.Close(row["g"], TheoremBound.G(row["theta"], row["rho"]), 1e-9, row));

    /// <summary>Within 1e-6, and on the safe side of the table's nine digits.</summary>
    [Fact]
    public void The_theta_table() => Assert.All(Reference.Table("theta"), row =>
    {
        double delta = row["delta"];
        Assert.InRange(Theta.For(Method.Counterbalance, delta) / row["sharp"], 1, 1 + 1e-6);
        Assert.InRange(Theta.For(Method.Counterbalance, delta, Calibration.Theorem) / row["theorem"], 1, 1 + 1e-6);
        Assert.InRange(Theta.Floor(delta) / row["floor"], 1 - 1e-6, 1);
        Expect.Close(row["vanilla"], Theta.For(Method.Vanilla, delta), 1e-8);
        Expect.Close(row["dixon"], Theta.For(Method.Dixon, delta), 1e-8);
        foreach ((Method method, string column) in new[] { (Method.Counterbalance, "published_counterbalance"), (Method.Vanilla, "published_vanilla") })
        {
            if (row.Text(column) == "")
                Expect.Refuses<ArgumentException>("published table (unsafe)", () => Theta.For(method, delta, Calibration.PublishedUnsafe));
            else
                Assert.Equal(row[column], Theta.For(method, delta, Calibration.PublishedUnsafe));
        }
    });

    [Fact]
    public void Every_large_delta_has_a_theta()
    {
        double[] deltas = [.. Enumerable.Range(4, 36).Select(step => step / 40.0), 1 - 1e-16];
        foreach (Calibration calibration in new[] { Calibration.Sharp, Calibration.Theorem })
        {
            double[] thetas = [.. deltas.Select(delta => Theta.For(Method.Counterbalance, delta, calibration))];
            Assert.Equal(thetas.OrderDescending(), thetas);
            Assert.Equal(1, thetas[^1]);
        }
    }

    [Fact]
    public void Theta_reaches_1_at_large_delta_and_its_limit_at_small()
    {
        Assert.Equal([false, true], new[] { 0.263, 0.265 }.Select(delta => Theta.Floor(delta) == 1));
        Assert.Equal([false, true], new[] { 0.289, 0.291 }.Select(delta => Theta.For(Method.Counterbalance, delta) == 1));
        Assert.Equal([false, true], new[] { 0.840, 0.842 }.Select(delta => Theta.For(Method.Counterbalance, delta, Calibration.Theorem) == 1));
        Expect.Close(Math.Cbrt(1e12 / 3 / Math.Sqrt(3)), Theta.For(Method.Counterbalance, 1e-12), 1e-6);
        Assert.Equal(Theta.For(Method.Counterbalance, Math.Sqrt(0.05)), Theta.For(Method.Counterbalance, 0.05, products: 8), 1e-9);
    }

    /// <summary>
    /// G rises in r and in c, so exp(u(s − r₀ − c₀))·G(r₁, c₁) bounds a whole box. Splitting boxes until each is within 1e-3
    /// of δ shows that the search for the supremum missed no peak, and a corner close to δ that θ is not too large.
    /// </summary>
    [Theory]
    [InlineData(0.285)]
    [InlineData(0.24)]
    [InlineData(0.18)]
    [InlineData(0.05)]
    [InlineData(1e-6)]
    public void Boxes_confirm_the_sharp_supremum(double delta)
    {
        double s = Math.Pow(Theta.For(Method.Counterbalance, delta), -2), u = SharpBound.BestTilt(s) / s, highest = 0;
        Stack<(double R0, double R1, double C0, double C1)> boxes = new([(0, s, 0, 0.5 / u)]);
        while (boxes.TryPop(out (double R0, double R1, double C0, double C1) box))
        {
            double corner = SharpBound.G(box.R1, box.C1, u);
            highest = Math.Max(highest, Math.Exp(u * (s - box.R1 - box.C1)) * corner);
            Assert.True(highest <= 1.0005 * delta, $"The bound is {highest} at r = {box.R1}, c = {box.C1}.");
            if (Math.Exp(u * (s - box.R0 - box.C0)) * corner <= 1.001 * delta)
                continue;
            bool splitR = box.R1 - box.R0 > box.C1 - box.C0;
            boxes.Push(splitR ? box with { R1 = (box.R0 + box.R1) / 2 } : box with { C1 = (box.C0 + box.C1) / 2 });
            boxes.Push(splitR ? box with { R0 = (box.R0 + box.R1) / 2 } : box with { C0 = (box.C0 + box.C1) / 2 });
        }

        Assert.InRange(highest, 0.999 * delta, 1.0005 * delta);
    }
}
