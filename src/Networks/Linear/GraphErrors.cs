using static NormBound.Upward;

namespace NormBound.Networks;

/// <summary>
/// The rounding of a <see cref="LinearGraph"/>, by the formula of <see cref="WatchedSteps"/>. Each vector has a scale,
/// which is 1 for the inputs, and S holds each link times the scale of its start over that of its end.
/// </summary>
internal sealed class GraphErrors
{
    // This keeps a vector that is always zero from having a scale of zero.
    private const double LeastScale = 1e-120;

    private readonly LinearGraph graph;
    private readonly double[] sizes;
    private readonly double[] errors;
    private readonly double underflow;

    public GraphErrors(LinearGraph graph)
    {
        this.graph = graph;
        int mostTerms = Math.Max(MostSharing(link => link.From), MostSharing(link => link.To));
        ErrorBound[] ofLinks = [.. graph.Links.Select(link => link.Map.Error(ErrorUse.Term).Rounded(mostTerms))];
        sizes = [.. ofLinks.Select(error => Plus(error.Size, error.AtFullSize))];
        errors = [.. ofLinks.Select(error => error.AtFullSize)];
        underflow = ofLinks.Aggregate(0.0, (sum, error) => Plus(sum, error.Underflow));

        int MostSharing(Func<Link, int> end) => graph.Links.CountBy(end).Max(pair => pair.Value);
    }

    /// <summary>
    /// With the links' sizes multiplied along the paths as the scales, no block of (I − S)⁻¹ is above 1. So G is at
    /// most the number of vectors.
    /// </summary>
    public ErrorBound Plain()
    {
        double[] gains = Gains(_ => 0, share: 1);
        double size = graph.Outputs.Aggregate(0.0, (sum, vector) => Hypot(sum, gains[vector]));
        double[] scales = Gains(_ => LeastScale, share: 1);
        if (!scales.All(double.IsFinite))
            return ErrorBound.None;
        return Given(scales, inverseNorm: scales.Length) with { Size = size };
    }

    /// <summary>For each vector, a share of what its links could add up to, or its least value if larger.</summary>
    public double[] Gains(Func<int, double> least, double share)
    {
        double[] gains = new double[graph.Sizes.Length];
        foreach (int vector in graph.Inputs)
            gains[vector] = 1;
        foreach ((int k, Link link) in graph.Links.Index())
        {
            double added = Times(share, Times(sizes[k], Math.Max(gains[link.From], least(link.From))));
            gains[link.To] = Plus(gains[link.To], added);
        }

        return [.. gains.Select((gain, vector) => Math.Max(gain, least(vector)))];
    }

    /// <summary>The error of the graph, if the norm of (I − S)⁻¹ is at most this.</summary>
    public ErrorBound Given(double[] scales, double inverseNorm)
    {
        double ofOutput = graph.Outputs.Max(vector => scales[vector]);
        ErrorBound local = OfLinks(scales);
        double lost = Times(local.Underflow, Math.Max(1, Math.BitIncrement(1 / ofOutput)));
        return WatchedSteps.ErrorFrom(ofOutput, inverseNorm, eta: local.Absolute, lost);
    }

    /// <summary>The size of S and the error of its products, with that of scaling the vectors.</summary>
    public ErrorBound OfLinks(double[] scales)
    {
        double size = NormOfScaled(sizes, scales);
        double ofScaling = Times(Plus(1, size), 2.0 * graph.Sizes.Sum(length => (long)length) * double.Epsilon);
        double magnification = Math.Max(scales.Max(), Math.BitIncrement(1 / scales.Min()));
        return ErrorBound.None with
        {
            Absolute = NormOfScaled(errors, scales),
            Underflow = Times(magnification, Plus(underflow, ofScaling)),
            Size = size,
        };
    }

    /// <summary>A matrix's norm is at most the geometric mean of its largest row and column sums.</summary>
    private double NormOfScaled(double[] ofLinks, double[] scales)
    {
        double[] rows = new double[scales.Length];
        double[] columns = new double[scales.Length];
        foreach ((int k, Link link) in graph.Links.Index())
        {
            double entry = Times(ofLinks[k], Math.BitIncrement(scales[link.From] / scales[link.To]));
            rows[link.To] = Plus(rows[link.To], entry);
            columns[link.From] = Plus(columns[link.From], entry);
        }

        return Root(Times(rows.Max(), columns.Max()));
    }
}
