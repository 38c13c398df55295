namespace NormBound.Verification;

/// <summary>
/// P(Q + W &lt; s) = ∫ P(Q ≤ t)·f(s − t) dt, where Q = Σλᵢ²ξᵢ²/Σλᵢξᵢ² lies between the least λ and 1, and W = Σλᵢηᵢ² has density f.
/// </summary>
internal sealed class CounterbalanceRisk(Spectrum spectrum, double s, double tolerance, CancellationToken cancellationToken)
{
    private const double Negligible = 1e-20;

    private readonly double[] lambdas = spectrum.Lambdas;
    private readonly long[] degrees = spectrum.Degrees;
    private readonly QuadraticForm w = new(spectrum.Lambdas, spectrum.Degrees, tolerance / 100);

    public double Integrate()
    {
        double start = lambdas[^1], end = Math.Min(s, 1), certain = w.Cdf(s - 1);
        if (start >= end || w.Cdf(s - start) < Negligible)
            return certain;

        // Piece i is laid on [i, i + 1] by t = a + (b − a)·sin², which smooths the square roots at both its ends.
        double[] edges = [start, .. Features().Where(t => t > start && t < end * (1 - 1e-9)).Distinct().Order(), end];
        int pieces = edges.Length - 1;
        return certain + GaussKronrod.Integrate(
            x =>
            {
                cancellationToken.ThrowIfCancellationRequested();
                int piece = Math.Min((int)x, pieces - 1);
                double a = edges[piece], b = edges[piece + 1];
                (double sine, double cosine) = double.SinCosPi((x - piece) / 2);
                double density = w.Density(s - b + ((b - a) * cosine * cosine));
                return density == 0 ? 0 : density * RatioCdf(a, (b - a) * sine * sine) * (b - a) * Math.PI * sine * cosine;
            },
            0, pieces, tolerance, Math.Max(Negligible, tolerance * certain), Enumerable.Range(0, pieces).Select(i => (double)i)).Value;
    }

    /// <summary>P(Q ≤ t) = P(Σλᵢ(λᵢ − t)ξᵢ² ≤ 0), for t = edge + offset. The edge is often a λ, and then the offset stays exact.</summary>
    private double RatioCdf(double edge, double offset) =>
        new QuadraticForm(Array.ConvertAll(lambdas, lambda => lambda * (lambda - edge - offset)), degrees, tolerance / 100).Cdf(0);

    /// <summary>The places in t that an adaptive rule should not have to find by itself.</summary>
    private IEnumerable<double> Features()
    {
        // P(Q ≤ t) has a kink at each λ. Its order is half the degrees of freedom above it and near it, so only the first few count.
        for (long j = 0, above = 0; j < lambdas.Length; above += degrees[j++])
        {
            if (lambdas[j] > 1e-7 * s && (above < 8 || degrees[j] > 8))
                yield return lambdas[j];
        }

        // Many small values add almost a constant to W, so its density starts with a steep wall there.
        double mean = 0, variance = 0, lastMean = 0, secondMean = 0;
        for (int j = lambdas.Length - 1; j >= 0; j--)
        {
            mean += degrees[j] * lambdas[j];
            secondMean += degrees[j] * lambdas[j] * lambdas[j];
            variance += 2 * degrees[j] * lambdas[j] * lambdas[j];
            double deviation = Math.Sqrt(variance);
            bool endsAScale = j == 0 || lambdas[j - 1] * Math.Sqrt(degrees[j - 1]) > deviation;
            if (endsAScale && deviation < 0.05 * mean && mean > lastMean + deviation)
            {
                lastMean = mean;
                foreach (int spread in (int[])[-8, 0, 8])
                    yield return s - mean + (spread * deviation);
            }
        }

        // With many repeats of every value, Q is almost this constant.
        if (degrees[0] > 8)
            yield return secondMean / mean;
    }
}
