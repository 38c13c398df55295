namespace NormBound;

/// <summary>The user's own products in single precision.</summary>
internal sealed class SingleFunctionOperator(
    int rows, int columns, Action<float[], float[]> multiply, Action<float[], float[]>? multiplyTranspose,
    double? precision)
    : LinearOperator(
        rows, columns, hasTranspose: multiplyTranspose is not null,
        precision ?? SingleProducts.DefaultPrecision(rows, columns))
{
    private readonly Action<float[], float[]> multiply =
        multiply ?? throw new ArgumentNullException(nameof(multiply));

    private readonly CallbackArrays<float> arrays = new(rows, columns);

    internal override Traits Traits => SingleProducts.TraitsOf(this, isDeclared: precision is not null);

    internal override ErrorBound Error(ErrorUse use) => SingleProducts.ErrorOf(this);

    protected override void Multiply(double[] x, double[] destination) =>
        Call(multiply, x, destination, transposed: false);

    protected override void MultiplyTranspose(double[] y, double[] destination) =>
        Call(multiplyTranspose!, y, destination, transposed: true);

    private void Call(Action<float[], float[]> function, double[] input, double[] destination, bool transposed)
    {
        using CallbackArrays<float>.Lease lease = arrays.Rent(transposed);
        int exponent = SingleProducts.Narrow(input, lease.Input);
        function(lease.Input, lease.Output);
        SingleProducts.Widen(lease.Output, exponent, destination);
    }
}
