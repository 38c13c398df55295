using System.Collections.Concurrent;

namespace NormBound;

/// <summary>
/// Counterbalance's θ for a given δ: the root of "bound on the risk = δ". The bound is <see cref="SharpBound"/> for the
/// sharp θ, and the supremum of <see cref="TheoremBound"/> for the theorem's. Throughout, s = θ⁻².
/// </summary>
internal static class CounterbalanceTheta
{
    // θ is flat in u near its least, so after a round that gains less than this, another is not worth its time.
    private const double LeastGain = 2e-4;

    // Brackets of log θ. Every root is between the small-δ limit and twice it, and a better u lowers θ only a little.
    private const double BelowLimit = 0.01;
    private const double AboveLimit = 0.7;
    private const double BelowGuess = 0.02;
    private const double AboveGuess = 0.005;

    private static readonly ConcurrentDictionary<(Calibration, double), double> Cache = new();

    // At s = 1 the tilt is u itself.
    private static readonly Lazy<double> SharpRiskAtOne = new(() => SharpBound.At(s: 1, u: SharpBound.BestTilt(1)));
    private static readonly Lazy<double> TheoremRiskAtOne = new(() => TheoremBound.Supremum(1));

    /// <summary>The θ of a proved calibration, rounded up.</summary>
    public static double For(Calibration calibration, double delta)
    {
        if (Cache.TryGetValue((calibration, delta), out double cached))
            return cached;
        if (Cache.Count >= ThetaRoot.MostCached)
            Cache.Clear();

        double root = calibration == Calibration.Sharp ? Sharp(delta) : Solve(TheoremBound.Supremum, delta);
        double theta = root == 1 ? 1 : root * (1 + ThetaRoot.Safety);
        Cache[(calibration, delta)] = theta;
        return theta;
    }

    /// <summary>The θ below which some matrix fails, rounded down.</summary>
    public static double Floor(double delta)
    {
        double root = Solve(SharpBound.Floor, delta);
        return Math.Max(1, root * (1 - ThetaRoot.Safety));
    }

    /// <summary>A proved calibration's bound on the risk at θ = 1.</summary>
    public static double RiskAtOne(Calibration calibration) =>
        calibration == Calibration.Sharp ? SharpRiskAtOne.Value : TheoremRiskAtOne.Value;

    /// <summary>
    /// The root of min over u of B(θ, u) = δ. It solves for θ and improves u in turn, which is far cheaper than nesting
    /// them. Every u gives a valid bound, so the θ of every round is valid.
    /// </summary>
    private static double Sharp(double delta)
    {
        double theta = Solve(s => SharpRisk(s, tiltCorrection: 0), delta);
        while (theta > 1)
        {
            double found = 1 / (theta * theta);
            double correction = SharpBound.BestTilt(found) - SharpBound.RoughTilt(found);
            double refined = SolveNear(theta, s => SharpRisk(s, correction), delta);
            double gain = theta - refined;
            theta = Math.Min(theta, refined);
            if (gain <= LeastGain * theta)
                break;
        }

        return theta;
    }

    private static double SharpRisk(double s, double tiltCorrection)
    {
        double tilt = SharpBound.RoughTilt(s) + tiltCorrection;
        return SharpBound.At(s, u: tilt / s);
    }

    /// <summary>The θ ≥ 1 at which a bound, a function of s, equals δ.</summary>
    private static double Solve(Func<double, double> bound, double delta)
    {
        // For small δ the floor and the sharp θ tend to (3√3·δ)^(−1/3).
        double logLimit = Math.Log(3 * Math.Sqrt(3) * delta) / -3;
        double low = Math.Max(0, logLimit - BelowLimit);
        double high = Math.Max(0, logLimit) + AboveLimit;
        return ThetaRoot.Between(low, high, bound, delta);
    }

    private static double SolveNear(double guess, Func<double, double> bound, double delta)
    {
        double low = Math.Max(0, Math.Log(guess) - BelowGuess);
        double high = Math.Log(guess) + AboveGuess;
        return ThetaRoot.Between(low, high, bound, delta);
    }
}
