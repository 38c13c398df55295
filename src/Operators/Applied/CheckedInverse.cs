using static NormBound.Upward;

namespace NormBound;

/// <summary>
/// A⁻¹, from any solver, for the length of one run. A solve that leaves the residual r = b − Ax̂ is a product with A⁻¹
/// that errs by A⁻¹r, which is at most ‖r‖·‖A⁻¹‖. The stated error is the largest ‖r‖/‖b‖ so far, of solves with A and
/// with Aᵀ alike. Nothing is assumed about the solver: a wrong one gives a large error, never a false one.
/// Cost: a solve and a product with A for each product.
/// </summary>
/// <param name="matrix">A square operator whose error, as a term, is finite.</param>
/// <param name="solve">Gives x̂.</param>
internal sealed class CheckedInverse(LinearOperator matrix, CheckedInverse.Solver solve)
    : BlockOperator(matrix.Columns, matrix.Rows, matrix.HasTranspose, matrix.Precision)
{
    private readonly Scratch residuals = new(matrix.Rows);
    private double largestResidual;

    /// <summary>Overwrites each solution with about A⁻¹, or its transpose, times its right side.</summary>
    public delegate void Solver(ReadOnlySpan<double[]> rightSides, ReadOnlySpan<double[]> solutions, bool transposed);

    internal override Traits Traits { get; } = new(IsCounted: true, matrix.Traits.ErrorBasis);

    /// <summary>It holds for the products that have been made, which is all that the proofs ask.</summary>
    internal override ErrorBound Error(ErrorUse use) =>
        ErrorBound.None with { Relative = largestResidual, Absolute = 0 };

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        using Scratch.Lease residual = residuals.Rent(inputs.Length);
        solve(inputs, outputs, transposed);
        matrix.Product(outputs, residual.Block, transposed);

        ErrorBound error = matrix.Error(ErrorUse.Term);
        for (int i = 0; i < inputs.Length; i++)
        {
            Vectors.Combine(1, inputs[i], -1, residual[i], residual[i]);
            double length = Vectors.Norm(inputs[i]);
            if (length == 0)
                Array.Clear(outputs[i]);
            else
                largestResidual = Math.Max(largestResidual, Share(residual[i], outputs[i], error, length));
        }
    }

    /// <summary>An upper bound on the true ‖r‖/‖b‖, given the computed residual.</summary>
    private double Share(double[] residual, double[] solution, ErrorBound error, double length)
    {
        double ofProduct = Plus(Times(error.AtFullSize, Vectors.Norm(solution)), error.Underflow);
        double bound = Plus(Plus(Vectors.Norm(residual), double.Epsilon), ofProduct);
        double share = Times(bound / length, Plus(1, 2 * Vectors.LengthError(Rows)));
        return double.IsNaN(share) ? double.PositiveInfinity : share;
    }
}
