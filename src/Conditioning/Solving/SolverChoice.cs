namespace NormBound.Conditioning;

/// <summary>
/// Chooses a solver, and α, before any start is drawn. Each candidate gets a pilot: a few steps of inverse iteration,
/// which head for the smallest singular vectors, where residuals are largest. The pilot's residuals tell the run how
/// many starts it needs, and its vectors go to the witness.
/// </summary>
internal sealed class SolverChoice(Residuals matrix, SmallGain witness, Work work)
{
    private const int PilotSteps = 4;
    private const int SearchSteps = 3;

    // A residual of this share of the tolerance, over the root of the order, costs one more start at most.
    private const double NegligibleResidual = 1e-5;

    // From this many times that residual on, the allowance for rounded entries makes a run much longer.
    private const double CostlyExcess = 100;

    // A residual within this many times its own rounding is about as small as any solver could make it.
    private const double StableExcess = 3;

    private const int MostAlphas = 4;

    // If K cannot be factorised, σₘᵢₙ²/α was lost beside α, so σₘᵢₙ is below α by half the digits of a double.
    private const int HalfOfDigits = 26;

    /// <summary>The best solver, or null if none is good enough for a run.</summary>
    public SolvedSystem? From(SolverSource source)
    {
        if (witness.IsLostInRounding)
            return null;

        SolvedSystem? best = null;
        try
        {
            foreach (SolvedSystem? candidate in Candidates(source))
            {
                if (candidate?.Inverse.LargestResidual < (best?.Inverse.LargestResidual ?? 1))
                    best = candidate;
                if (witness.IsLostInRounding || candidate?.IsGoodEnough == true)
                    break;
            }
        }
        catch (InsufficientMemoryException) when (best is not null)
        {
            // A more robust factorisation does not fit, and what has been found stands.
        }

        if (best is null && !witness.IsLostInRounding)
            SearchNearSingular(source);
        return best;
    }

    private void SearchNearSingular(SolverSource source)
    {
        try
        {
            if (source.ForNearlySingular() is Solver nearby)
                SearchForWitness(nearby.Watched(work));
        }
        catch (InsufficientMemoryException)
        {
            // It could only have raised the lower end.
        }
    }

    private double Target(int order) => NegligibleResidual * Math.Min(work.Options.Tolerance, 1) / Math.Sqrt(order);

    private IEnumerable<SolvedSystem?> Candidates(SolverSource source) => matrix.Rows == matrix.Columns
        ? source.ForSquare().Select(solve => Piloted(solve.Watched(work), alpha: null))
        : source.ForTall().Select(WithSettledAlpha);

    /// <summary>The witness's gain is at least σₘᵢₙ, and α is brought to just above it.</summary>
    private SolvedSystem? WithSettledAlpha(AugmentedSolvers solvers)
    {
        double alpha = AlphaForWitness();
        for (int attempt = 1; attempt <= MostAlphas; attempt++)
        {
            if (solvers(alpha)?.Watched(work) is not Solver solve)
            {
                alpha = Math.ScaleB(alpha, -HalfOfDigits);
                continue;
            }

            SearchForWitness(solve);
            if (witness.IsLostInRounding)
                return null;
            double wanted = AlphaForWitness();
            if (alpha == wanted || alpha == 2 * wanted || attempt == MostAlphas)
                return Piloted(solve, alpha);
            alpha = wanted;
        }

        return null;
    }

    private double AlphaForWitness() =>
        double.IsFinite(witness.Gain) ? Math.ScaleB(1, StoredMatrix.ExponentOf(witness.Gain) + 1) : 1;

    /// <summary>Inverse iteration with AᵀA: for f = 0, the augmented system has x = −α(AᵀA)⁻¹g.</summary>
    private void SearchForWitness(Solver solve)
    {
        double[] rightSide = new double[matrix.Rows + matrix.Columns];
        double[] solution = new double[rightSide.Length];
        double[] x = new double[matrix.Columns];
        work.NewGenerator().FillDirection(x);
        for (int step = 0; step < SearchSteps; step++)
        {
            x.CopyTo(rightSide, matrix.Rows);
            solve([rightSide], [solution], transposed: false);
            solution.AsSpan(matrix.Rows).CopyTo(x);
            if (Vectors.MakeUnit(x) == 0)
                return;
            witness.Offer(x);
        }
    }

    /// <summary>Refines the solves only where that is needed.</summary>
    private SolvedSystem Piloted(Solver solve, double? alpha)
    {
        CheckedInverse inverse = Pilot(SystemOf(matrix), solve);
        double target = Target(inverse.Rows);
        double enough = Math.Max(target, StableExcess * inverse.LargestRounding);
        (Residuals judge, double distance) = CheaperJudge(inverse);
        if (distance > 0 || (inverse.LargestResidual > enough && !witness.IsLostInRounding))
        {
            Residuals system = SystemOf(judge);
            double ofRefinement = distance > 0 ? CostlyExcess * target : target;
            inverse = Pilot(system, solve.Refined(system, ofRefinement));
            inverse.Expect(ofRefinement);
        }

        return new SolvedSystem(inverse, alpha, distance, IsGoodEnough: inverse.LargestResidual <= enough);

        Residuals SystemOf(Residuals tall) => alpha is null ? tall : new AugmentedMatrix(tall, alpha.Value);
    }

    /// <summary>
    /// The rounding of the entries can be charged to each residual, which suits a badly scaled matrix but costs the run
    /// a factor of about the root of the order. Or it can be charged once, to σₘᵢₙ.
    /// </summary>
    private (Residuals Judge, double Distance) CheaperJudge(CheckedInverse pilot)
    {
        if (matrix is not StoredMatrix stored || pilot.LargestRounding < CostlyExcess * Target(pilot.Rows))
            return (matrix, 0);
        double distance = stored.DistanceFromMeant();
        double ofEachResidual = Math.Min(pilot.LargestRounding * Math.Sqrt(pilot.Rows), 1);
        return distance < ofEachResidual * witness.Gain ? (stored.AsExact, distance) : (matrix, 0);
    }

    private CheckedInverse Pilot(Residuals system, Solver solve)
    {
        // The run must not measure this operator as it would a user's function. The witness holds the true basis.
        var inverse = new CheckedInverse(system, solve, Guarantee.Certain);
        double[] x = new double[system.Rows];
        work.NewGenerator().FillDirection(x);
        for (int step = 0; step < PilotSteps; step++)
        {
            bool transposed = step % 2 == 1;
            x = transposed ? inverse.ApplyTranspose(x) : inverse.Apply(x);
            if (Vectors.MakeUnit(x) == 0)
                break;
            if (system is not AugmentedMatrix)
                witness.Offer(x, transposed);
        }

        return inverse;
    }
}
