using MathNet.Numerics.RootFinding;

namespace NormBound;

/// <summary>Finds the θ ≥ 1 at which a bound on the risk equals δ.</summary>
internal static class ThetaRoot
{
    /// <summary>Well above the errors of the integrals and the searches, and well below the stated 1e-6.</summary>
    public const double Safety = 1e-7;

    /// <summary>A cache of roots is emptied at this size.</summary>
    public const int MostCached = 10_000;

    private const double Accuracy = 1e-8;
    private const int MostSteps = 100;

    // Keeps a root that was found apart from θ = 1, which is exact and needs no margin.
    private const double LeastLogTheta = 1e-15;

    /// <summary>
    /// The root between two values of log θ, of a bound that is a function of s = θ⁻². Every bound is close to a
    /// multiple of θ⁻³, so in logarithms it is found in a few steps.
    /// </summary>
    public static double Between(double logLow, double logHigh, Func<double, double> bound, double delta)
    {
        double excessAtLow = Excess(logLow);
        if (logLow == 0 && excessAtLow <= 0)
            return 1;

        if (!Brent.TryFindRoot(ReusingLow, logLow, logHigh, Accuracy, MostSteps, out double root))
            throw new ConvergenceException(FormattableString.Invariant($"No theta was found for delta = {delta}."));
        return Math.Exp(Math.Max(root, LeastLogTheta));

        double ReusingLow(double logTheta) => logTheta == logLow ? excessAtLow : Excess(logTheta);

        double Excess(double logTheta)
        {
            double s = Math.Exp(-2 * logTheta);
            return Math.Log(bound(s) / delta);
        }
    }
}
