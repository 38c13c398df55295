using static NormBound.Upward;

namespace NormBound;

/// <summary>
/// A⁻¹, from any solver, for the length of one run. A solve that leaves the residual r = b − Ax̂ is a product with A⁻¹
/// that errs by A⁻¹r, which is at most ‖r‖·‖A⁻¹‖. The stated error is the largest ‖r‖/‖b‖ so far, of solves with A and
/// with Aᵀ alike. Nothing is assumed about the solver: a wrong one gives a large error, never a false one.
/// Cost: a solve and a product with A for each product.
/// </summary>
/// <param name="matrix">A, which is square.</param>
/// <param name="solve">Gives x̂.</param>
/// <param name="basis">What the bound on a residual's error rests on.</param>
internal sealed class CheckedInverse(Residuals matrix, Solver solve, Guarantee basis)
    : BlockOperator(matrix.Columns, matrix.Rows)
{
    private readonly Scratch residuals = new(matrix.Rows);

    /// <summary>For a square operator whose error, as a term, is finite.</summary>
    public CheckedInverse(LinearOperator matrix, Solver solve)
        : this(new ProductResiduals(matrix), solve, matrix.Traits.ErrorBasis) => Precision = matrix.Precision;

    /// <summary>At least the true ‖r‖/‖b‖ of every solve so far.</summary>
    public double LargestResidual { get; private set; }

    /// <summary>The largest part of it that was rounding in the check, which no better solver would remove.</summary>
    public double LargestRounding { get; private set; }

    internal override Traits Traits { get; } = new(IsCounted: true, basis);

    /// <summary>Raises the stated error, so that a run is planned for residuals that have not yet been seen.</summary>
    public void Expect(double residual) => LargestResidual = Math.Max(LargestResidual, residual);

    /// <summary>It holds for the products that have been made, which is all that the proofs ask.</summary>
    internal override ErrorBound Error(ErrorUse use) =>
        ErrorBound.None with { Relative = LargestResidual, Absolute = 0 };

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        using Scratch.Lease residual = residuals.Rent(inputs.Length);
        double[] errors = new double[inputs.Length];
        solve(inputs, outputs, transposed);
        matrix.Compute(inputs, outputs, residual.Block, errors, transposed);

        for (int i = 0; i < inputs.Length; i++)
        {
            if (Vectors.Norm(inputs[i]) == 0)
            {
                Array.Clear(outputs[i]);
                continue;
            }

            double length = Vectors.NormBelow(inputs[i]);
            LargestResidual = Math.Max(LargestResidual, Share(Plus(Vectors.NormAbove(residual[i]), errors[i]), length));
            LargestRounding = Math.Max(LargestRounding, Share(errors[i], length));
        }
    }

    private static double Share(double part, double length)
    {
        double share = Math.BitIncrement(part / length);
        return double.IsNaN(share) ? double.PositiveInfinity : share;
    }
}
