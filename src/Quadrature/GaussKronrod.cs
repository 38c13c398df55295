namespace NormBound.Quadrature;

/// <summary>Adaptive integration by the 21-point Kronrod rule: the segment with the largest error is halved until the total is small.</summary>
public static class GaussKronrod
{
    private const int Points = 21;
    private const double CentreWeight = 0.149445554002916905664936468389821;

    // No estimate may claim less error than the rounding of its own sum.
    private const double Rounding = 1e-15;

    private static readonly double[] Nodes =
    [
        0.995657163025808080735527280689003, 0.973906528517171720077964012084452, 0.930157491355708226001207180059508,
        0.865063366688984510732096688423493, 0.780817726586416897063717578345042, 0.679409568299024406234327365114874,
        0.562757134668604683339000099272694, 0.433395394129247190799265943165784, 0.294392862701460198131126603103866,
        0.148874338981631210884826001129720,
    ];

    private static readonly double[] KronrodWeights =
    [
        0.011694638867371874278064396062192, 0.032558162307964727478818972459390, 0.054755896574351996031381300244580,
        0.075039674810919952767043140916190, 0.093125454583697605535065465083366, 0.109387158802297641899210590325805,
        0.123491976262065851077958109831074, 0.134709217311473325928054001771707, 0.142775938577060080797094273138717,
        0.147739104901338491374841515972068,
    ];

    // The 10-point Gauss rule uses every second node.
    private static readonly double[] GaussWeights =
    [
        0, 0.066671344308688137593568809893332, 0, 0.149451349150580593145776339657697, 0, 0.219086362515982043995534934228163,
        0, 0.269266719309996355091226921569469, 0, 0.295524224714752870173892994651338,
    ];

    /// <summary>Integrates <paramref name="integrand"/> over a finite range.</summary>
    /// <param name="integrand">The function. It may be singular at the ends and the break points.</param>
    /// <param name="start">The lower limit. If it exceeds <paramref name="end"/>, the sign changes.</param>
    /// <param name="end">The upper limit.</param>
    /// <param name="relativeTolerance">Stop once the error is at most this times the integral.</param>
    /// <param name="absoluteTolerance">Stop once the error is at most this. An integral of zero needs it.</param>
    /// <param name="breakPoints">Kinks, jumps and narrow peaks, in any order. Those outside the range are ignored.</param>
    /// <param name="maxEvaluations">No segment is halved past this many evaluations.</param>
    public static IntegrationResult Integrate(
        Func<double, double> integrand, double start, double end, double relativeTolerance = 1e-10, double absoluteTolerance = 0,
        IEnumerable<double>? breakPoints = null, int maxEvaluations = 100_000)
    {
        ArgumentNullException.ThrowIfNull(integrand);
        Guard.Finite(start);
        Guard.Finite(end);
        Guard.NotNegative(relativeTolerance);
        Guard.NotNegative(absoluteTolerance);
        Guard.Range(maxEvaluations, maxEvaluations >= Points, "at least 21");

        var segments = new PriorityQueue<Segment, double>();
        double value = 0, error = 0;
        int evaluations = 0;
        List<double> edges = Edges(Math.Min(start, end), Math.Max(start, end), breakPoints);
        for (int i = 1; i < edges.Count; i++)
        {
            if (edges[i] > edges[i - 1])
                Add(edges[i - 1], edges[i]);
        }

        while (true)
        {
            if (!double.IsFinite(value + error))
                return Result(IntegrationStatus.NotFinite);
            if (Accurate())
            {
                // The running totals have lost digits to the large errors of the first segments.
                (value, error) = (0, 0);
                foreach ((Segment segment, _) in segments.UnorderedItems)
                    (value, error) = (value + segment.Value, error + segment.Error);
                if (Accurate())
                    return Result(IntegrationStatus.Converged);
            }

            Segment worst = segments.Dequeue();
            double middle = (worst.Low / 2) + (worst.High / 2);
            bool nodesWouldMerge = worst.High - worst.Low <= (1e-12 * Math.Abs(middle)) + 1e-300;
            if (nodesWouldMerge || evaluations > maxEvaluations - (2 * Points))
                return Result(IntegrationStatus.NotConverged);
            (value, error) = (value - worst.Value, error - worst.Error);
            Add(worst.Low, middle);
            Add(middle, worst.High);
        }

        bool Accurate() => error <= Math.Max(absoluteTolerance, relativeTolerance * Math.Abs(value));

        IntegrationResult Result(IntegrationStatus status) => new(start <= end ? value : -value, error, evaluations, status);

        void Add(double low, double high)
        {
            Segment segment = Evaluate(integrand, low, high);
            segments.Enqueue(segment, -segment.Error);
            (value, error, evaluations) = (value + segment.Value, error + segment.Error, evaluations + Points);
        }
    }

    private static List<double> Edges(double low, double high, IEnumerable<double>? breakPoints)
    {
        List<double> edges = [low, high];
        foreach (double point in breakPoints ?? [])
        {
            Guard.NotNaN(point, nameof(breakPoints));
            if (point > low && point < high)
                edges.Add(point);
        }

        edges.Sort();
        return edges;
    }

    private static Segment Evaluate(Func<double, double> integrand, double low, double high)
    {
        double centre = (low / 2) + (high / 2), radius = (high / 2) - (low / 2);
        double kronrod = CentreWeight * integrand(centre), gauss = 0, magnitude = Math.Abs(kronrod);
        for (int i = 0; i < Nodes.Length; i++)
        {
            double left = integrand(centre - (radius * Nodes[i])), right = integrand(centre + (radius * Nodes[i]));
            kronrod += KronrodWeights[i] * (left + right);
            gauss += GaussWeights[i] * (left + right);
            magnitude += KronrodWeights[i] * (Math.Abs(left) + Math.Abs(right));
        }

        // At a singularity both rules err on the same side, so their difference alone understates the error.
        double difference = Math.Abs(kronrod - gauss), caution = difference > 1e-4 * magnitude ? 10 : 1;
        return new Segment(low, high, radius * kronrod, radius * Math.Max(caution * difference, Rounding * magnitude));
    }

    private sealed record Segment(double Low, double High, double Value, double Error);
}
