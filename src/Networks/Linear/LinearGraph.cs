namespace NormBound.Networks;

/// <summary>
/// An acyclic graph of linear maps, as one operator. Its input is cut into some of the graph's vectors, each other
/// vector is the sum of the links that end in it, and some of those are joined as the output. A product is one pass
/// forward, and one with the transpose is one pass back.
/// </summary>
internal sealed class LinearGraph : BlockOperator, WatchedSteps.ISource
{
    private double[][][]? idle;
    private ErrorBound? plainError;

    /// <param name="sizes">The length of each vector.</param>
    /// <param name="links">In order: none ends in a vector that an earlier one starts from.</param>
    /// <param name="inputs">Vectors in which no link ends.</param>
    /// <param name="outputs">Vectors from which no link starts.</param>
    public LinearGraph(int[] sizes, Link[] links, int[] inputs, int[] outputs)
        : base(outputs.Sum(vector => sizes[vector]), inputs.Sum(vector => sizes[vector]))
    {
        Sizes = sizes;
        Links = links;
        Inputs = inputs;
        Outputs = outputs;
    }

    public int[] Sizes { get; }

    public Link[] Links { get; }

    public int[] Inputs { get; }

    public int[] Outputs { get; }

    internal override Traits Traits => Traits.InMemory with { IsExpression = true };

    public static double[][][] NewVectors(IEnumerable<int> sizes, int probes = 1) =>
        [.. sizes.Select(size => Vectors.Block(probes, size))];

    public static void Clear(double[][][] vectors)
    {
        foreach (double[][] probes in vectors)
            Array.ForEach(probes, Array.Clear);
    }

    public WatchedSteps Watched() => new WatchedGraph(this);

    /// <summary>If the sums are the sources themselves, this is a pass.</summary>
    public void AddLinks(double[][][] sources, double[][][] sums, bool transposed)
    {
        for (int k = 0; k < Links.Length; k++)
            Links[transposed ? Links.Length - 1 - k : k].Add(sources, sums, transposed);
    }

    /// <summary>Overwrites every vector with its value in one product.</summary>
    public void Pass(double[] input, double[][][] vectors, bool transposed)
    {
        Clear(vectors);
        int offset = 0;
        foreach (int vector in transposed ? Outputs : Inputs)
        {
            input.AsSpan(offset, Sizes[vector]).CopyTo(vectors[vector][0]);
            offset += Sizes[vector];
        }

        AddLinks(vectors, vectors, transposed);
    }

    public void Collect(double[][][] vectors, double[] output, bool transposed)
    {
        int offset = 0;
        foreach (int vector in transposed ? Inputs : Outputs)
        {
            vectors[vector][0].CopyTo(output, offset);
            offset += Sizes[vector];
        }
    }

    internal override ErrorBound Error(ErrorUse use) => plainError ??= new GraphErrors(this).Plain();

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        double[][][] vectors = Interlocked.Exchange(ref idle, null) ?? NewVectors(Sizes);
        for (int i = 0; i < inputs.Length; i++)
        {
            Pass(inputs[i], vectors, transposed);
            Collect(vectors, outputs[i], transposed);
        }

        Volatile.Write(ref idle, vectors);
    }
}
