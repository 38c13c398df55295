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
        // A step that mends one block of an augmented system can spoil the other until the next.
        int patience = matrix is AugmentedMatrix ? 2 : 1;
        double[] residual = new double[matrix.Rows];
        double[] correction = new double[matrix.Rows];
        double[] current = new double[matrix.Rows];
        return (rightSides, solutions, transposed) =>
        {
            solve(rightSides, solutions, transposed);
            for (int i = 0; i < rightSides.Length; i++)
                Refine(rightSides[i], solutions[i], transposed);
        };

        void Refine(double[] rightSide, double[] best, bool transposed)
        {
            best.CopyTo(current, 0);
            double rounding = matrix.Compute(rightSide, current, residual, transposed);
            double enough = Math.Max(rounding, target * Vectors.Norm(rightSide));
            double size = Vectors.Norm(residual);
            double least = size;
            int idleSteps = 0;
            for (int step = 0; step < MostRefinements && idleSteps < patience; step++)
            {
                if (!(size > enough && double.IsFinite(size)))
                    return;

                // A solver's tolerance may be absolute, so it gets a unit vector.
                Vectors.Normalise(residual, size, residual);
                solve([residual], [correction], transposed);
                Vectors.AddScaled(size, correction, current);
                matrix.Compute(rightSide, current, residual, transposed);

                size = Vectors.Norm(residual);
                idleSteps = size <= WorthwhileShare * least ? 0 : idleSteps + 1;
                if (size < least)
                {
                    least = size;
                    current.CopyTo(best, 0);
                }
            }
        }
    }
}
