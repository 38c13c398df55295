namespace NormBound.Quadrature;

/// <summary>
/// Inverts the Laplace transform of Σ wⱼχ²(mⱼ), with |wⱼ| ≤ 1. The density is the Bromwich integral of
/// exp(zx)·Π(1 + 2wⱼz)^(−mⱼ/2), and the CDF has one more factor, 1/z. This class finds the real saddle point of the
/// integrand and its height there; <see cref="DescentPath"/> integrates from it.
/// </summary>
internal static class SaddlePointInversion
{
    private const double Farthest = 1e305;

    public static double Cdf(double[] weights, double[] degrees, double x, double tolerance) =>
        double.IsNegativeInfinity(x) || (x <= 0 && weights.Min() >= 0) ? 0 : Invert(weights, degrees, x, cumulative: true, tolerance);

    /// <summary>The weights must not be negative, and the largest must be 1.</summary>
    public static double Density(double[] weights, double[] degrees, double x, double tolerance) =>
        x <= 0 ? 0 : Invert(weights, degrees, x, cumulative: false, tolerance);

    private static double Invert(double[] weights, double[] degrees, double x, bool cumulative, double tolerance)
    {
        // The saddle is z = edge + d. Solving for d keeps its distance from the singularity at the edge exact.
        double edge = cumulative ? 0 : -0.5;
        int count = weights.Length;
        double[] rates = new double[count + (cumulative ? 1 : 0)], orders = new double[rates.Length];
        for (int j = 0; j < rates.Length; j++)
            (rates[j], orders[j]) = (1, j < count ? degrees[j] / 2 : 1);

        double mostNegative = weights.Min();
        double low = 1 / Farthest, high = mostNegative < 0 ? Math.Min(Farthest, -0.5 / mostNegative) : Farthest;
        double d = Math.Min(1, high / 2);
        for (int iteration = 0; ; iteration++)
        {
            // The first two derivatives of the integrand's logarithm, times d and d².
            double slope = x * d, curvature = 0;
            for (int j = 0; j < count; j++)
                rates[j] = 2 * weights[j] * d / Factor(j);
            for (int j = 0; j < rates.Length; j++)
                (slope, curvature) = (slope - (orders[j] * rates[j]), curvature + (orders[j] * rates[j] * rates[j]));

            (low, high) = slope < 0 ? (d, high) : (low, d);
            if (Math.Abs(slope) <= 1e-13 * Math.Sqrt(curvature) || high - low <= 1e-15 * high || Math.Abs(slope) <= 2e-16 * curvature)
                break;
            double newton = d * (1 - (slope / curvature));
            bool trusted = newton > low && newton < high && (iteration < 12 || iteration % 2 == 0);
            d = trusted ? newton : Math.Sqrt(low) * Math.Sqrt(high);
        }

        if (d > Farthest / 2)
            throw new ConvergenceException("The point and the weights span more than 300 orders of magnitude.");
        double z = edge + d, logHeight = (z * x) + (cumulative ? 0 : Math.Log(d));
        for (int j = 0; j < count; j++)
        {
            double shift = 2 * weights[j] * z;
            logHeight -= orders[j] * (Math.Abs(shift) < 0.5 ? DescentPath.Log1p(shift) : Math.Log(Factor(j)));
        }

        // A factor rounds to zero only so deep in the tail that the result underflows.
        if (logHeight < -760 || Math.Abs(x * d) > 1e14)
            return 0;
        return Math.Exp(logHeight) * new DescentPath(rates, orders).Integrate(tolerance);

        double Factor(int j) => Math.Max(1 + (2 * weights[j] * edge) + (2 * weights[j] * d), 1e-300);
    }
}
