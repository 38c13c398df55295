namespace NormBound;

/// <summary>The base of the built-in operators, which write one method for both directions and any number of vectors.</summary>
internal abstract class BlockOperator(int rows, int columns, bool hasTranspose = true, double precision = LinearOperator.DoublePrecision)
    : LinearOperator(rows, columns, hasTranspose, precision)
{
    protected BlockOperator(int rows, int columns, params LinearOperator[] parts)
        : this(rows, columns, parts.All(part => part.HasTranspose), parts.Max(part => part.Precision))
    {
    }

    internal abstract override double Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed);

    protected sealed override void Multiply(double[] x, double[] destination) => Product([x], [destination], transposed: false);

    protected sealed override void MultiplyTranspose(double[] y, double[] destination) => Product([y], [destination], transposed: true);
}
