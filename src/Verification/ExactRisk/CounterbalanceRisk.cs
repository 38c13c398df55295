namespace NormBound.Verification;

/// <summary>
/// P(Q + W &lt; s) = ∫ P(Q ≤ t)·f(s − t) dt, where Q = Σλᵢ²ξᵢ²/Σλᵢξᵢ² lies between the least λ and 1, and W = Σλᵢηᵢ² has density f.
/// </summary>
internal sealed class CounterbalanceRisk(Spectrum spectrum, double s, double tolerance, CancellationToken cancellationToken)
{
    private const double Negligible = 1e-20;

    private readonly double[] lambdas = spectrum.Lambdas;
    private readonly long[] degrees = spectrum.Degrees;
    private readonly QuadraticForm w = new(spectrum.Lambdas, spectrum.Degrees, tolerance / 10);
    private readonly double end = Math.Min(s, 1);

    public double Integrate()
    {
        double start = lambdas[^1], certain = w.Cdf(s - 1);
        if (start >= end || w.Cdf(s - start) < Negligible)
            return certain;

        // Piece i is laid on [i, i + 1] by t = a + (b − a)·sin², which smooths the square roots at both its ends.
        IEnumerable<Edge> inside = Features().Where(edge => edge.T > start && edge.Left > 0).Distinct().OrderByDescending(edge => edge.Left).ThenBy(edge => edge.T);
        List<Edge> edges = Graded([At(start), .. inside, Before(0)]);
        int pieces = edges.Count - 1;
        return certain + GaussKronrod.Integrate(
            x =>
            {
                cancellationToken.ThrowIfCancellationRequested();
                int piece = Math.Min((int)x, pieces - 1);
                (Edge a, Edge b) = (edges[piece], edges[piece + 1]);
                (double sine, double cosine) = double.SinCosPi((x - piece) / 2);
                double length = Distance(a, b), density = length > 0 ? w.Density(s - end + b.Left + (length * cosine * cosine)) : 0;
                if (density == 0)
                    return 0;
                double below = sine < cosine ? RatioCdf(a, length * sine * sine) : RatioCdf(b, -length * cosine * cosine);
                return density * below * length * Math.PI * sine * cosine;
            },
            0, pieces, tolerance, Math.Max(Negligible, tolerance * certain), Enumerable.Range(0, pieces).Select(i => (double)i)).Value;
    }

    private static double Distance(Edge a, Edge b) => b.T < b.Left ? b.T - a.T : a.Left - b.Left;

    private Edge At(double t) => new(t, end - t);

    private Edge Before(double left) => new(end - left, left);

    /// <summary>
    /// A singularity just beyond the end of a long piece leaves a dip that the rule's nodes step over, and that its error
    /// estimate does not show. So pieces are cut until none is more than a thousand times as long as the next.
    /// </summary>
    private List<Edge> Graded(List<Edge> edges)
    {
        for (int i = edges.Count - 2; i > 0; i--)
        {
            double next = Distance(edges[i], edges[i + 1]);
            if (next > 1e-15 * edges[i].Left && Distance(edges[i - 1], edges[i]) > 1000 * next)
                edges.Insert(i, Before(edges[i++].Left + (500 * next)));
        }

        return edges;
    }

    /// <summary>P(Q ≤ t) = P(Σλᵢ(λᵢ − t)ξᵢ² ≤ 0), for t at an offset from an edge. The edge is often a λ, and then the offset stays exact.</summary>
    private double RatioCdf(Edge edge, double offset) => new QuadraticForm(
        Array.ConvertAll(lambdas, lambda => lambda * ((edge.T < edge.Left ? lambda - edge.T : lambda - end + edge.Left) - offset)), degrees, tolerance / 10).Cdf(0);

    /// <summary>The places that an adaptive rule should not have to find by itself.</summary>
    private IEnumerable<Edge> Features()
    {
        // P(Q ≤ t) has a kink at each λ. Its order is half the degrees of freedom above it and near it, so only the first few count.
        for (long j = 0, above = 0; j < lambdas.Length; above += degrees[j++])
        {
            if (lambdas[j] > 1e-7 * s && (above < 8 || degrees[j] > 8))
                yield return At(lambdas[j]);
        }

        // Tiny values matter on the scale of s, or for θ near 1 on that of 1 − s, where P(Q ≤ t) climbs to 1.
        double least = Math.Max(1e-10 * Math.Min(s, Math.Abs(1 - s)), 1e-50 * s);
        double mean = 0, variance = 0, lastMean = least, secondMean = 0, finest = 0;
        for (int j = lambdas.Length - 1; j >= 0; j--)
        {
            mean += degrees[j] * lambdas[j];
            secondMean += degrees[j] * lambdas[j] * lambdas[j];
            variance += 2 * degrees[j] * lambdas[j] * lambdas[j];
            finest = finest > least ? finest : mean;

            // Many small values add almost a constant to W, so its density starts with a steep wall there.
            double deviation = Math.Sqrt(variance);
            bool endsAScale = j == 0 || lambdas[j - 1] * Math.Sqrt(degrees[j - 1]) > deviation;
            if (endsAScale && deviation < 0.05 * mean && mean > lastMean + deviation)
            {
                lastMean = mean;
                foreach (int spread in (int[])[-8, 0, 8])
                    yield return Before(end - s + mean + (spread * deviation));
            }
        }

        // Even a few tiny values cut a notch in the density near 0. The grading leads up from the finest one that matters.
        if (Math.Max(finest, s - 1) is double notch && notch < 1e-3 * end)
            yield return Before(notch);

        // With many repeats of every value, Q is almost this constant.
        if (degrees[0] > 8)
            yield return At(secondMean / mean);
    }

    /// <summary>A place t with what is left from it to the end. The smaller of the two is the exact one.</summary>
    private readonly record struct Edge(double T, double Left);
}
