namespace NormBound;

/// <summary>
/// The user's own products in single precision. A vector is scaled by a power of two on its way in and out, so the
/// narrow range of a float limits the matrix alone.
/// </summary>
internal sealed class SingleFunctionOperator(
    int rows, int columns, Action<float[], float[]> multiply, Action<float[], float[]>? multiplyTranspose,
    double? precision)
    : LinearOperator(rows, columns, hasTranspose: multiplyTranspose is not null, precision ?? OfSums(rows, columns))
{
    // Rounding the input errs by half of SinglePrecision. The other half covers its entries that underflow.
    private const double InputError = SinglePrecision;

    // The least normal float. Some hardware flushes all below it to zero.
    private const double LeastNormal = 1.1754943508222875e-38;

    private readonly Action<float[], float[]> multiply =
        multiply ?? throw new ArgumentNullException(nameof(multiply));

    private readonly CallbackArrays<float> arrays = new(rows, columns);

    internal override Traits Traits =>
        Traits.Function(Precision) with { PrecisionFloor = precision is null ? SinglePrecision + InputError : 0 };

    /// <summary>
    /// The declared error applies to the rounded input. The scaled input's norm is at least 1, so what each term of a
    /// sum can lose to underflow is at most that share of it.
    /// </summary>
    internal override ErrorBound Error(ErrorUse use)
    {
        double relative = Upward.Plus(Upward.Times(Precision, 1 + InputError), InputError);
        double terms = Math.Ceiling(2 * Math.Max(Columns * Math.Sqrt(Rows), Rows * Math.Sqrt(Columns)));
        return ErrorBound.Declared(relative, Rows, Columns) with { Absolute = terms * LeastNormal };
    }

    protected override void Multiply(double[] x, double[] destination) =>
        Call(multiply, x, destination, transposed: false);

    protected override void MultiplyTranspose(double[] y, double[] destination) =>
        Call(multiplyTranspose!, y, destination, transposed: true);

    /// <summary>The usual error of plain sums, which stands until a run has measured the functions.</summary>
    private static double OfSums(int rows, int columns) => SinglePrecision * Math.Sqrt(Math.Max(rows, columns));

    private void Call(Action<float[], float[]> function, double[] input, double[] destination, bool transposed)
    {
        double largest = input.Max(Math.Abs);
        int exponent = largest > 0 && double.IsFinite(largest) ? Math.ILogB(largest) : 0;

        using CallbackArrays<float>.Lease lease = arrays.Rent(transposed);
        for (int i = 0; i < input.Length; i++)
            lease.Input[i] = (float)Math.ScaleB(input[i], -exponent);
        function(lease.Input, lease.Output);
        for (int i = 0; i < destination.Length; i++)
            destination[i] = Math.ScaleB(lease.Output[i], exponent);
    }
}
