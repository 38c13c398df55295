using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>
/// What holds for a user's products in single precision. A vector is scaled by a power of two on its way in and out, so
/// the narrow range of a float limits the matrix alone.
/// </summary>
internal static class SingleProducts
{
    // Rounding the input errs by half of SinglePrecision. The other half covers its entries that underflow.
    private const double InputError = LinearOperator.SinglePrecision;

    // The least normal float. Some hardware flushes all below it to zero.
    private const double LeastNormal = 1.1754943508222875e-38;

    /// <summary>The usual error of plain sums, which stands until a run has measured the functions.</summary>
    public static double DefaultPrecision(int rows, int columns) =>
        LinearOperator.SinglePrecision * Math.Sqrt(Math.Max(rows, columns));

    public static Traits TraitsOf(LinearOperator functions, bool isDeclared)
    {
        double floor = isDeclared ? 0 : LinearOperator.SinglePrecision + InputError;
        return Traits.Function(functions.Precision) with { PrecisionFloor = floor };
    }

    /// <summary>
    /// The declared error applies to the rounded input. The scaled input's norm is at least 1, so what each term of a
    /// sum can lose to underflow is at most that share of it.
    /// </summary>
    public static ErrorBound ErrorOf(LinearOperator functions)
    {
        (int rows, int columns) = (functions.Rows, functions.Columns);
        double relative = Upward.Plus(Upward.Times(functions.Precision, 1 + InputError), InputError);
        double terms = Math.Ceiling(2 * Math.Max(columns * Math.Sqrt(rows), rows * Math.Sqrt(columns)));
        return ErrorBound.Declared(relative, rows, columns) with { Absolute = terms * LeastNormal };
    }

    /// <summary>Rounds the input over a power of two, and returns the exponent of that power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Narrow(ReadOnlySpan<double> input, Span<float> destination)
    {
        double largest = 0;
        foreach (double entry in input)
        {
            if (Math.Abs(entry) > largest)
                largest = Math.Abs(entry);
        }

        int exponent = largest > 0 && double.IsFinite(largest) ? Math.ILogB(largest) : 0;
        (double first, double second) = Factors(-exponent);
        for (int i = 0; i < input.Length; i++)
            destination[i] = (float)(input[i] * first * second);
        return exponent;
    }

    /// <summary>Undoes the scale of <see cref="Narrow"/> on the product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Widen(ReadOnlySpan<float> product, int exponent, Span<double> destination)
    {
        (double first, double second) = Factors(exponent);
        for (int i = 0; i < destination.Length; i++)
            destination[i] = product[i] * first * second;
    }

    /// <summary>A power of two as two factors, since it may be beyond the range of double itself.</summary>
    private static (double First, double Second) Factors(int exponent) =>
        (Math.ScaleB(1, exponent / 2), Math.ScaleB(1, exponent - (exponent / 2)));
}
