namespace NormBound.Networks;

/// <summary>A linear map from one vector of a graph, whose image is added to another. Vectors have numbers.</summary>
internal sealed class Link(int from, int to, LinearOperator map)
{
    private readonly Scratch images = new(map.Rows);
    private readonly Scratch returns = new(map.Columns);

    public int From => from;

    public int To => to;

    public LinearOperator Map => map;

    /// <summary>Adds the product, or the transpose's, to each sum. The indices are vector, probe and entry.</summary>
    public void Add(double[][][] sources, double[][][] sums, bool transposed)
    {
        double[][] inputs = sources[transposed ? to : from];
        double[][] outputs = sums[transposed ? from : to];
        if (map is DiagonalOperator diagonal)
        {
            for (int i = 0; i < inputs.Length; i++)
                AddDiagonal(diagonal.Entries, inputs[i], outputs[i]);
            return;
        }

        using Scratch.Lease products = (transposed ? returns : images).Rent(inputs.Length);
        map.Product(inputs, products.Block, transposed);
        for (int i = 0; i < inputs.Length; i++)
            Vectors.AddScaled(1, products[i], outputs[i]);
    }

    private static void AddDiagonal(double[]? entries, double[] input, double[] output)
    {
        if (entries is null)
            Vectors.AddScaled(1, input, output);
        else
            Vectors.AddProducts(entries, input, output);
    }
}
