using System.Collections.Concurrent;
using MathNet.Numerics.RootFinding;

namespace NormBound;

/// <summary>The factor θ that keeps an estimator's risk at most δ. Values are computed to 1e-6 relative, and cached.</summary>
public static class Theta
{
    /// <summary>The least δ that any method accepts. Below it, rounding would be the likelier cause of failure.</summary>
    public const double MinDelta = 1e-12;

    // Well above the errors of the integrals and the searches, and well below the stated accuracy.
    private const double Safety = 1e-7;
    private const int MostCached = 10_000;

    private static readonly ConcurrentDictionary<(Calibration, double), double> Cache = new();

    /// <summary>The δ of the paper's table.</summary>
    public static IReadOnlyList<double> PublishedDeltas { get; } = [0.1, 0.05, 0.01, 0.001];

    /// <summary>The θ that <see cref="SpectralNorm"/> uses, rounded up.</summary>
    /// <param name="method">Counterbalance, Vanilla or Dixon.</param>
    /// <param name="delta">The chance that the bound is too low, from 1e-12 and below 1.</param>
    /// <param name="calibration">The rule for Counterbalance. Vanilla's and Dixon's own formulas serve both proved calibrations.</param>
    /// <param name="products">The budget.</param>
    public static double For(Method method, double delta, Calibration calibration = Calibration.Sharp, int products = 3) =>
        Plan(method, delta, calibration, products).Theta;

    /// <summary>The θ below which Counterbalance fails on some matrix, rounded down. It is a figure to compare with, never one to estimate with.</summary>
    /// <param name="delta">From 1e-12 and below 1.</param>
    public static double Floor(double delta)
    {
        CheckDelta(delta);
        return Math.Max(1, Solve(SharpBound.Floor, delta) * (1 - Safety));
    }

    internal static void CheckDelta(double delta) => Guard.Range(delta, delta is >= MinDelta and < 1, "at least 1e-12 and below 1");

    internal static void CheckMethod(Method method) =>
        Guard.Range(method, method is Method.Counterbalance or Method.Vanilla or Method.Dixon, "Counterbalance, Vanilla or Dixon, which have a theta");

    /// <summary>How many independent statistics a budget buys, and their θ. Each of k statistics is calibrated at δ^(1/k).</summary>
    internal static (int Repeats, double Theta) Plan(Method method, double delta, Calibration calibration, int products)
    {
        CheckMethod(method);
        CheckDelta(delta);
        Guard.Defined(calibration);
        int cost = method == Method.Vanilla ? 1 : 3, repeats = products / cost;
        Guard.Range(products, repeats >= 1, cost == 1 ? "at least 1" : "at least 3");
        if (calibration == Calibration.PublishedUnsafe && method != Method.Dixon)
            return (repeats, Published(method, delta, products));
        if (method == Method.Vanilla)
            return (repeats, Math.Sqrt(2 / Math.PI) / Math.Pow(delta, 1.0 / repeats) * (1 + 1e-14));
        if (method == Method.Dixon)
            return (repeats, Math.Cbrt(2 / Math.PI / Math.Pow(delta, 1.0 / repeats)) * (1 + 1e-14));

        // Once θ has fallen to 1, more repeats would only raise the maximum.
        if (repeats > 1)
            repeats = (int)Math.Min(repeats, Math.Ceiling(Math.Log(delta) / Math.Log(RiskAtOne.Of(calibration))));
        return (repeats, Counterbalance(calibration, Math.Pow(delta, 1.0 / repeats)));
    }

    private static double Counterbalance(Calibration calibration, double delta)
    {
        if (Cache.TryGetValue((calibration, delta), out double theta))
            return theta;
        if (Cache.Count >= MostCached)
            Cache.Clear();
        theta = calibration == Calibration.Sharp ? Sharp(delta) : Solve(TheoremBound.Supremum, delta);
        return Cache[(calibration, delta)] = theta == 1 ? 1 : theta * (1 + Safety);
    }

    /// <summary>Solves for θ and improves u in turn, which is far cheaper than nesting them. The θ of every round is valid.</summary>
    private static double Sharp(double delta)
    {
        double theta = Solve(s => SharpBound.At(s, SharpBound.RoughTilt(s) / s), delta);
        for (double before = double.MaxValue; theta > 1 && before - theta > 2e-4 * theta;)
        {
            double found = 1 / (theta * theta), correction = SharpBound.BestTilt(found) - SharpBound.RoughTilt(found);
            (before, theta) = (theta, Math.Min(theta, Solve(s => SharpBound.At(s, (SharpBound.RoughTilt(s) + correction) / s), delta, theta)));
        }

        return theta;
    }

    /// <summary>The θ ≥ 1 at which a bound, a function of s = θ⁻², equals δ.</summary>
    private static double Solve(Func<double, double> bound, double delta, double? near = null)
    {
        // Every bound is close to a multiple of θ⁻³, so in logarithms the root is found in a few steps.
        double limit = Math.Log(3 * Math.Sqrt(3) * delta) / -3, low = Math.Max(0, limit - 0.01), high = Math.Max(0, limit) + 0.7;
        if (near is double guess)
            (low, high) = (Math.Max(0, Math.Log(guess) - 0.02), Math.Log(guess) + 0.005);
        double atLow = Excess(low);
        if (low == 0 && atLow <= 0)
            return 1;
        return Brent.TryFindRoot(x => x == low ? atLow : Excess(x), low, high, 1e-8, 100, out double root)
            ? Math.Exp(Math.Max(root, 1e-15))
            : throw new ConvergenceException(FormattableString.Invariant($"No theta was found for delta = {delta}."));

        double Excess(double logTheta) => Math.Log(bound(Math.Exp(-2 * logTheta)) / delta);
    }

    private static double Published(Method method, double delta, int products)
    {
        Guard.Range(products, products == 3, "3 for the published table (unsafe)");
        (double counterbalance, double vanilla) = delta switch
        {
            0.1 => (1.28, 1.73),
            0.05 => (1.58, 2.17),
            0.01 => (2.46, 4.71),
            0.001 => (5.10, 7.90),
            _ => (0, 0),
        };
        Guard.Range(delta, vanilla > 0, "0.1, 0.05, 0.01 or 0.001 for the published table (unsafe)");
        return method == Method.Vanilla ? vanilla : counterbalance;
    }

    /// <summary>Each calibration's bound at θ = 1, computed on first use.</summary>
    private static class RiskAtOne
    {
        private static readonly double Sharp = SharpBound.At(1, SharpBound.BestTilt(1)), Theorem = TheoremBound.Supremum(1);

        public static double Of(Calibration calibration) => calibration == Calibration.Sharp ? Sharp : Theorem;
    }
}
