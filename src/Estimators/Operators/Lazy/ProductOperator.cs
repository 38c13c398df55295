namespace NormBound;

/// <summary>AB.</summary>
internal sealed class ProductOperator(LinearOperator left, LinearOperator right) : BlockOperator(left.Rows, right.Columns, left, right)
{
    private readonly Scratch between = new(left.Columns);

    internal override double Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        (LinearOperator first, LinearOperator second) = transposed ? (left, right) : (right, left);
        using Scratch.Lease middle = between.Rent(inputs.Length);
        double earlierTerm = first.Product(inputs, middle.Block, transposed);
        double largestTerm = second.Product(middle.Block, outputs, transposed);

        // The first factor's rounding passes through the second, whose gain shows in this very product.
        for (int i = 0; i < outputs.Length && earlierTerm > 0; i++)
        {
            double length = Vectors.Norm(middle[i]);
            if (length > 0)
                largestTerm = Math.Max(largestTerm, earlierTerm * (Vectors.Norm(outputs[i]) / length));
        }

        return largestTerm;
    }
}
