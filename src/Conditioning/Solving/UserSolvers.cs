namespace NormBound.Conditioning;

/// <summary>The user's own solver.</summary>
/// <param name="matrix">The user's matrix over 2 to the exponent.</param>
/// <param name="inverse">About the inverse of the user's matrix, or its pseudo-inverse A⁺.</param>
/// <param name="exponent">That of the scale.</param>
/// <param name="work">Counts the solves.</param>
internal sealed class UserSolvers(Residuals matrix, LinearOperator inverse, int exponent, Work work) : SolverSource
{
    public override IEnumerable<Solver> ForSquare() => [Solve];

    public override IEnumerable<AugmentedSolvers> ForTall() => [ForAugmented];

    /// <summary>x = A⁺(f − αA⁺ᵀg).</summary>
    private Solver ForAugmented(double alpha)
    {
        // Whoever uses the result counts one solve, and this is the other.
        Solver counted = Solvers.Watched(Solve, work);
        double[] shifted = new double[matrix.Rows];
        return AugmentedMatrix.ByElimination(matrix, alpha, (f, scaledG, x) =>
        {
            counted([scaledG], [shifted], transposed: true);
            Vectors.Combine(1, f, -1, shifted, shifted);
            Solve([shifted], [x], transposed: false);
        });
    }

    /// <summary>One at a time unless the user multiplies blocks, since a solve may take long.</summary>
    private void Solve(ReadOnlySpan<double[]> rightSides, ReadOnlySpan<double[]> solutions, bool transposed)
    {
        int block = inverse.Traits.BestStarts > 1 ? rightSides.Length : 1;
        for (int first = 0; first < rightSides.Length; first += block)
        {
            work.CheckCancellation();
            inverse.Product(rightSides.Slice(first, block), solutions.Slice(first, block), transposed);
        }

        foreach (double[] solution in solutions)
            Vectors.Scale(Math.ScaleB(1, exponent), solution, solution);
    }
}
