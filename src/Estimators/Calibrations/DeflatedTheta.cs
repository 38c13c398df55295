using System.Collections.Concurrent;

namespace NormBound;

/// <summary>The deflated estimator's θ for a given δ: the root of <see cref="DeflatedBound"/> = δ.</summary>
internal static class DeflatedTheta
{
    // For small δ both roots tend to (3δ)^(−1/3). Neither is ever farther from that, or from 1, than this in log θ.
    private const double Bracket = 0.2;

    private static readonly ConcurrentDictionary<double, double> Cache = new();

    /// <summary>The proved θ, rounded up.</summary>
    public static double For(double delta)
    {
        if (Cache.TryGetValue(delta, out double cached))
            return cached;
        if (Cache.Count >= ThetaRoot.MostCached)
            Cache.Clear();

        double theta = Solve(DeflatedBound.At, delta, DeflatedBound.LeastTheta) * (1 + ThetaRoot.Safety);
        Cache[delta] = theta;
        return theta;
    }

    /// <summary>The θ below which some matrix fails, rounded down.</summary>
    public static double Floor(double delta) =>
        Math.Max(1, Solve(DeflatedBound.Floor, delta, leastTheta: 1) * (1 - ThetaRoot.Safety));

    private static double Solve(Func<double, double> riskOfTheta, double delta, double leastTheta)
    {
        double logLimit = Math.Log(3 * delta) / -3;
        double low = Math.Max(Math.Log(leastTheta), logLimit - Bracket);
        double high = Math.Max(0, logLimit) + Bracket;
        return ThetaRoot.Between(low, high, s => riskOfTheta(1 / Math.Sqrt(s)), delta);
    }
}
