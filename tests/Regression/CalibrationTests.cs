namespace NormBound.Tests.Regression;

public class CalibrationTests
{
    [Fact]
    public void The_g_table() => Assert.All(Reference.Table("g"), row =>
    {
        double g = TheoremBound.G(row["theta"], row["rho"]);
        Expect.Close(row["g"], g, 1e-9, row);
    });

    /// <summary>Within 1e-6, and on the safe side of the table's nine digits.</summary>
    [Fact]
    public void The_theta_table() => Assert.All(Reference.Table("theta"), row =>
    {
        double delta = row["delta"];
        Assert.InRange(SharpTheta(delta) / row["sharp"], 1, 1 + 1e-6);
        Assert.InRange(TheoremTheta(delta) / row["theorem"], 1, 1 + 1e-6);
        Assert.InRange(Theta.Floor(delta) / row["floor"], 1 - 1e-6, 1);
        Expect.Close(row["vanilla"], Theta.For(Method.Vanilla, delta), 1e-8);
        Expect.Close(row["dixon"], Theta.For(Method.Dixon, delta), 1e-8);
        CheckPublished(Method.Counterbalance, row, "published_counterbalance");
        CheckPublished(Method.Vanilla, row, "published_vanilla");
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
        ReachesOneBetween(0.263, 0.265, Theta.Floor);
        ReachesOneBetween(0.289, 0.291, SharpTheta);
        ReachesOneBetween(0.840, 0.842, TheoremTheta);

        double limit = Math.Cbrt(1e12 / 3 / Math.Sqrt(3));
        Expect.Close(limit, SharpTheta(1e-12), 1e-6);

        double withEightProducts = Theta.For(Method.Counterbalance, 0.05, products: 8);
        Assert.Equal(SharpTheta(Math.Sqrt(0.05)), withEightProducts, 1e-9);

        static void ReachesOneBetween(double smallerDelta, double largerDelta, Func<double, double> theta)
        {
            Assert.NotEqual(1, theta(smallerDelta));
            Assert.Equal(1, theta(largerDelta));
        }
    }

    /// <summary>
    /// G rises in r and in c, so exp(u(s − r₀ − c₀))·G(r₁, c₁) bounds a whole box. Splitting boxes until each is within
    /// 1e-3 of δ shows that the search for the supremum missed no peak, and a corner close to δ that θ is not too
    /// large.
    /// </summary>
    [Theory]
    [InlineData(0.285)]
    [InlineData(0.24)]
    [InlineData(0.18)]
    [InlineData(0.05)]
    [InlineData(1e-6)]
    public void Boxes_confirm_the_sharp_supremum(double delta)
    {
        double s = Math.Pow(SharpTheta(delta), -2);
        double u = SharpBound.BestTilt(s) / s;
        double highest = 0;

        var boxes = new Stack<Box>();
        boxes.Push(new Box(R0: 0, R1: s, C0: 0, C1: 0.5 / u));
        while (boxes.TryPop(out Box box))
        {
            double cornerG = SharpBound.G(box.R1, box.C1, u);
            double atCorner = Math.Exp(u * (s - box.R1 - box.C1)) * cornerG;
            highest = Math.Max(highest, atCorner);
            Assert.True(highest <= 1.0005 * delta, $"The bound is {highest} at r = {box.R1}, c = {box.C1}.");

            double overBox = Math.Exp(u * (s - box.R0 - box.C0)) * cornerG;
            if (overBox <= 1.001 * delta)
                continue;

            (Box lower, Box upper) = box.HalveLongerSide();
            boxes.Push(lower);
            boxes.Push(upper);
        }

        Assert.InRange(highest, 0.999 * delta, 1.0005 * delta);
        RunLog.Confirm(Method.Counterbalance, "A second method confirmed the bound that gives its θ, to 0.1%.");
    }

    private static double SharpTheta(double delta) => Theta.For(Method.Counterbalance, delta);

    private static double TheoremTheta(double delta) => Theta.For(Method.Counterbalance, delta, Calibration.Theorem);

    /// <summary>An empty cell stands for a δ that has no published θ.</summary>
    private static void CheckPublished(Method method, Reference.Row row, string column)
    {
        double Published() => Theta.For(method, row["delta"], Calibration.PublishedUnsafe);

        if (row.Text(column) == "")
            Expect.Refuses<ArgumentException>("published table (unsafe)", () => Published());
        else
            Assert.Equal(row[column], Published());
    }

    /// <summary>The points with r from R0 to R1 and c from C0 to C1.</summary>
    private readonly record struct Box(double R0, double R1, double C0, double C1)
    {
        public (Box Lower, Box Upper) HalveLongerSide()
        {
            if (R1 - R0 > C1 - C0)
            {
                double middleR = (R0 + R1) / 2;
                return (this with { R1 = middleR }, this with { R0 = middleR });
            }

            double middleC = (C0 + C1) / 2;
            return (this with { C1 = middleC }, this with { C0 = middleC });
        }
    }
}
