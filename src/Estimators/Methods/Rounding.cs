namespace NormBound;

/// <summary>What the bounds allow for rounding. The proofs are for exact arithmetic.</summary>
internal static class Rounding
{
    /// <summary>The absolute error of one product with a unit vector. The second term matters only for subnormal numbers.</summary>
    public static double ProductError(LinearOperator a, double norm, double largestTerm) =>
        (a.Precision * Math.Max(norm, largestTerm)) + (norm is > 0 and < 1e-280 ? double.Epsilon * ((double)a.Rows + a.Columns) : 0);

    /// <summary>How far a computed lower bound can exceed the norm: the products' errors, and those of sums as long as a side or the run.</summary>
    public static double Allowance(LinearOperator a, double norm, double largestTerm, int products) =>
        (16 * ProductError(a, norm, largestTerm)) + (((double)a.Rows + a.Columns + products) * Vectors.Epsilon * norm);
}
