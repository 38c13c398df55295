namespace NormBound.Conditioning;

/// <summary>Makes solvers out of others.</summary>
internal static class Solvers
{
    // For a matrix of about unit norm, a longer solution would overflow in its residual or in the run.
    private const double LongestSolution = 1e290;

    private const int MostRefinements = 10;

    // Refinement goes on while each step leaves at most this share of the residual.
    private const double WorthwhileShare = 0.5;

    public static Solver OneByOne(Action<double[], double[], bool> solve) => (rightSides, solutions, transposed) =>
    {
        for (int i = 0; i < rightSides.Length; i++)
            solve(rightSides[i], solutions[i], transposed);
    };

    /// <summary>Counts the solves, and gives zeros for one that has failed, whose residual then says so.</summary>
    public static Solver Watched(this Solver solve, Work work) => (rightSides, solutions, transposed) =>
    {
        solve(rightSides, solutions, transposed);
        foreach (double[] solution in solutions)
        {
            if (!(Vectors.Norm(solution) <= LongestSolution))
                Array.Clear(solution);
        }

        work.CountSolves(solutions.Length);
    };

    /// <summary>
    /// Iterative refinement: solves for each residual and adds the correction, until the residual is a target share of
    /// the right side, or is lost in its own rounding, or stops falling.
    /// </summary>
    public static Solver Refined(this Solver solve, Residuals matrix, double target)
    {
        double[] residual = new double[matrix.Rows];
        double[] corrected = new double[matrix.Rows];
        return (rightSides, solutions, transposed) =>
        {
            solve(rightSides, solutions, transposed);
            for (int i = 0; i < rightSides.Length; i++)
                Refine(rightSides[i], solutions[i], transposed);
        };

        void Refine(double[] rightSide, double[] solution, bool transposed)
        {
            double rounding = matrix.Compute(rightSide, solution, residual, transposed);
            double enough = Math.Max(rounding, target * Vectors.Norm(rightSide));
            double size = Vectors.Norm(residual);
            for (int step = 0; step < MostRefinements && size > enough && double.IsFinite(size); step++)
            {
                // A solver's tolerance may be absolute, so it gets a unit vector.
                Vectors.Normalise(residual, size, residual);
                solve([residual], [corrected], transposed);
                Vectors.Combine(size, corrected, 1, solution, corrected);
                matrix.Compute(rightSide, corrected, residual, transposed);

                double newSize = Vectors.Norm(residual);
                if (newSize < size)
                    corrected.CopyTo(solution, 0);
                if (!(newSize <= WorthwhileShare * size))
                    return;
                size = newSize;
            }
        }
    }
}
