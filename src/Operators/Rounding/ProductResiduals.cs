using static NormBound.Upward;

namespace NormBound;

/// <summary>Residuals from an operator's own products.</summary>
/// <param name="matrix">A.</param>
/// <param name="knownError">The products' error and size, if more is known of them than A states as a term.</param>
internal sealed class ProductResiduals(LinearOperator matrix, ErrorBound? knownError = null)
    : Residuals(matrix.Rows, matrix.Columns)
{
    public override void Compute(
        ReadOnlySpan<double[]> rightSides, ReadOnlySpan<double[]> solutions, ReadOnlySpan<double[]> residuals,
        Span<double> errors, bool transposed)
    {
        matrix.Product(solutions, residuals, transposed);
        ErrorBound error = knownError ?? matrix.Error(ErrorUse.Term);
        for (int i = 0; i < solutions.Length; i++)
        {
            Vectors.Combine(1, rightSides[i], -1, residuals[i], residuals[i]);
            double ofProduct = Plus(Times(error.AtFullSize, Vectors.NormAbove(solutions[i])), error.Underflow);
            errors[i] = Plus(ofProduct, Times(Roundings(1), Vectors.NormAbove(residuals[i])));
        }
    }
}
