namespace NormBound.Networks;

/// <summary>A <see cref="LinearGraph"/> for the length of one run, which may measure how far its errors grow.</summary>
internal sealed class WatchedGraph(LinearGraph graph) : WatchedSteps(graph)
{
    // Within these exponents, the ratio of two scales is far from overflow.
    private const int MostExponent = 400;

    // A vector that the pilot leaves short still has its links' rounding, so its scale keeps this share of theirs.
    private const double LeastShareOfLinks = 1.0 / 4096;

    private ErrorBound? measured;

    public override bool IsMeasured => measured is not null;

    public override (CheckedInverse Inverse, Action<double> Accept)? PrepareMeasuring(Generator generator)
    {
        var errors = new GraphErrors(graph);
        double[] lengths = PilotLengths(generator);
        double least = Math.ScaleB(1, -MostExponent);
        double[] gains = errors.Gains(vector => Math.Max(lengths[vector], least), LeastShareOfLinks);
        if (!gains.All(gain => gain < 1 / least) || graph.Sizes.Sum(length => (long)length) > Array.MaxLength)
            return null;

        double[] scales = Array.ConvertAll(gains, gain => Math.ScaleB(1, (int)Math.Round(Math.Log2(gain))));
        var system = new GraphSystem(graph, scales, errors.OfLinks(scales));
        return (new CheckedInverse(system, system.Solve), norm => measured = errors.Given(scales, norm));
    }

    protected override ErrorBound MeasuredError(ErrorUse use) => measured!.Value;

    /// <summary>The vectors' lengths for a unit input that has been through the graph and back.</summary>
    private double[] PilotLengths(Generator generator)
    {
        double[] input = new double[Columns];
        generator.FillDirection(input);
        double[] output = graph.Apply(input);
        Vectors.MakeUnit(output);
        graph.ApplyTranspose(output, input);
        Vectors.MakeUnit(input);

        double[][][] vectors = LinearGraph.NewVectors(graph.Sizes);
        graph.Pass(input, vectors, transposed: false);
        double[] lengths = Array.ConvertAll(vectors, probes => Vectors.Norm(probes[0]));
        foreach (int vector in graph.Inputs)
            lengths[vector] = 1;
        return lengths;
    }
}
