namespace NormBound.Tests;

/// <summary>A user's own operator, which counts its products.</summary>
internal sealed class CountedProducts(LinearOperator inner)
    : LinearOperator(inner.Rows, inner.Columns, hasTranspose: true)
{
    public int Products { get; private set; }

    protected override void Multiply(double[] x, double[] destination)
    {
        Products++;
        inner.Apply(x, destination);
    }

    protected override void MultiplyTranspose(double[] y, double[] destination)
    {
        Products++;
        inner.ApplyTranspose(y, destination);
    }
}
