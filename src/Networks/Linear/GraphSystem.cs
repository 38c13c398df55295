namespace NormBound.Networks;

/// <summary>
/// The matrix I − S of a <see cref="LinearGraph"/>. Its vector is all the graph's vectors in a row, each over its
/// scale, which is a power of two. Solving with it is a pass.
/// </summary>
internal sealed class GraphSystem(LinearGraph graph, double[] scales, ErrorBound ofLinks)
    : BlockOperator(graph.Sizes.Sum(), graph.Sizes.Sum())
{
    private readonly double[][][] sources = LinearGraph.NewVectors(graph.Sizes);
    private readonly double[][][] sums = LinearGraph.NewVectors(graph.Sizes);

    public void Solve(ReadOnlySpan<double[]> rightSides, ReadOnlySpan<double[]> solutions, bool transposed)
    {
        for (int i = 0; i < rightSides.Length; i++)
        {
            Unscale(rightSides[i], transposed);
            graph.AddLinks(sources, sources, transposed);
            Scale(sources, solutions[i], transposed);
        }
    }

    internal override ErrorBound Error(ErrorUse use) => ErrorBound.OfSum(ErrorBound.OfIdentity, ofLinks);

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        for (int i = 0; i < inputs.Length; i++)
        {
            Unscale(inputs[i], transposed);
            LinearGraph.Clear(sums);
            graph.AddLinks(sources, sums, transposed);
            Scale(sums, outputs[i], transposed);
            Vectors.Combine(1, inputs[i], -1, outputs[i], outputs[i]);
        }
    }

    private double ScaleOf(int vector, bool transposed) => transposed ? 1 / scales[vector] : scales[vector];

    private void Unscale(double[] whole, bool transposed)
    {
        int offset = 0;
        foreach ((int vector, int size) in graph.Sizes.Index())
        {
            Vectors.Scale(ScaleOf(vector, transposed), whole.AsSpan(offset, size), sources[vector][0]);
            offset += size;
        }
    }

    private void Scale(double[][][] vectors, double[] whole, bool transposed)
    {
        int offset = 0;
        foreach ((int vector, int size) in graph.Sizes.Index())
        {
            Vectors.Scale(1 / ScaleOf(vector, transposed), vectors[vector][0], whole.AsSpan(offset, size));
            offset += size;
        }
    }
}
