using NormBound.Methods;

namespace NormBound;

/// <summary>
/// The factor θ that keeps an estimator's risk at most δ. Values are computed to 1e-6 relative, and cached.
/// </summary>
public static class Theta
{
    /// <summary>The least δ that is accepted. Below it, rounding would be the likelier cause of failure.</summary>
    public const double MinDelta = 1e-12;

    /// <summary>The δ of the paper's table.</summary>
    public static IReadOnlyList<double> PublishedDeltas { get; } = [0.1, 0.05, 0.01, 0.001];

    /// <summary>
    /// The θ that <see cref="SpectralNorm"/> uses, rounded up. Deflated may raise it by up to 4%, where δ is small
    /// beside the rounding of the products.
    /// </summary>
    /// <param name="method">Counterbalance, Deflated, Vanilla or Dixon.</param>
    /// <param name="delta">The chance that the bound is too low, from 1e-12 and below 1.</param>
    /// <param name="calibration">
    /// The rule for Counterbalance. The other methods have one proved θ each, which serves both proved calibrations.
    /// </param>
    /// <param name="products">The budget, which for Deflated must be 3.</param>
    public static double For(
        Method method, double delta, Calibration calibration = Calibration.Sharp, int products = 3) =>
        ProbeEstimator.For(method).PlanFor(delta, calibration, products).Theta;

    /// <summary>
    /// The θ below which Counterbalance fails on some matrix, rounded down. It is a figure to compare with, never one
    /// to estimate with.
    /// </summary>
    /// <param name="delta">From 1e-12 and below 1.</param>
    public static double Floor(double delta)
    {
        CheckDelta(delta);
        FloatingPointMode.Require();
        return CounterbalanceTheta.Floor(delta);
    }

    internal static void CheckDelta(double delta) =>
        Guard.Range(delta, delta is >= MinDelta and < 1, "at least 1e-12 and below 1");
}
