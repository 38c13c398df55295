namespace NormBound.Methods;

/// <summary>
/// The vectors of several Golub–Kahan runs, which share each product but are never orthogonalised against each other:
/// <code>
///     γⱼ·vⱼ = (A or Aᵀ, in turn)·vⱼ₋₁ − γⱼ₋₁·vⱼ₋₂        ‖vⱼ‖ = 1
/// </code>
/// One sweep makes two steps. The operator does the first subtraction as it multiplies, by <see cref="Sweep.Carries"/>,
/// and <see cref="FinishSecondStep"/> the second. A matrix stored by columns takes its first step alone, and the rest
/// pair up as sweeps of its transpose.
/// </summary>
internal sealed class GolubKahan
{
    private readonly LinearOperator matrix;

    // These have a place for each of the sweep's inputs.
    private readonly (int Run, double Gamma)[] firstGammas;
    private readonly (int Run, double Gamma)[] secondGammas;
    private readonly double[] overlaps;
    private readonly double[] earlierFirsts;
    private Sweep sweep;
    private int stepsMade;
    private int stepsTaken;

    /// <summary>Begins a run from each start, which must not be zero, and overwrites the starts.</summary>
    public GolubKahan(LinearOperator matrix, double[][] starts)
    {
        this.matrix = matrix;
        StartLengths = new double[starts.Length];
        firstGammas = new (int, double)[starts.Length];
        secondGammas = new (int, double)[starts.Length];
        overlaps = new double[starts.Length];
        earlierFirsts = new double[starts.Length];
        for (int i = 0; i < starts.Length; i++)
        {
            StartLengths[i] = Vectors.Norm(starts[i]);
            Vectors.Normalise(starts[i], StartLengths[i], starts[i]);
            firstGammas[i].Run = i;
            secondGammas[i].Run = i;
        }

        MustTurn = matrix.Traits.Sweeps == SweepKind.CheaperTransposed;
        Swept = MustTurn ? matrix.Transpose() : matrix;
        sweep = new Sweep(matrix, starts, returns: MustTurn ? 0 : starts.Length);
    }

    public double[] StartLengths { get; }

    /// <summary>The matrix whose sweeps make two steps each: A, or Aᵀ.</summary>
    public LinearOperator Swept { get; }

    /// <summary>Whether the next step is the first one, and is to be taken alone.</summary>
    public bool MustTurn { get; private set; }

    public int StepsInSweep => MustTurn ? 1 : Budget.StepsInRound;

    public int Running => sweep.Inputs.Length;

    /// <summary>Whether a step of the last sweep has yet to be taken by <see cref="TakeGammas"/>.</summary>
    public bool HasGammas => stepsTaken < stepsMade;

    public double LargestGamma { get; private set; }

    /// <summary>The largest |⟨Av, u⟩ − ⟨v, Aᵀu⟩| that the steps have shown. Errors of E explain up to 2E.</summary>
    public double LargestMismatch { get; private set; }

    /// <summary>Makes two steps, or one, and perhaps a sweep of the magnitudes with them.</summary>
    public void Multiply(int steps, Sweep? ofMagnitudes = null)
    {
        if (steps == 1)
            sweep.DropReturns();
        (MustTurn ? matrix : Swept).Run(sweep, ofMagnitudes);
        for (int i = 0; i < Running; i++)
        {
            firstGammas[i].Gamma = sweep.ImageNorms[i];
            LargestGamma = Math.Max(LargestGamma, sweep.ImageNorms[i]);
            if (steps > 1)
                FinishSecondStep(i);
        }

        stepsMade = steps;
        stepsTaken = 0;
        if (MustTurn)
            Turn();
    }

    /// <summary>The γ of each run for the next step that has been made.</summary>
    public ReadOnlySpan<(int Run, double Gamma)> TakeGammas()
    {
        stepsTaken++;
        return (stepsTaken == 1 ? firstGammas : secondGammas).AsSpan(0, Running);
    }

    /// <summary>The first run's newest unit vector of those that A multiplies.</summary>
    public void CopyNewestOnRight(double[] destination)
    {
        if (Swept == matrix)
            sweep.Inputs[0].CopyTo(destination, 0);
        else
            Vectors.Normalise(sweep.Images[0], sweep.ImageNorms[0], destination);
    }

    /// <summary>Makes no more products for the runs that have stopped.</summary>
    public void DropStopped(Tridiagonal[] runs)
    {
        for (int i = Running - 1; i >= 0; i--)
        {
            if (!runs[firstGammas[i].Run].HasStopped)
                continue;
            int last = Running - 1;
            firstGammas[i] = firstGammas[last];
            secondGammas[i] = secondGammas[last];
            overlaps[i] = overlaps[last];
            earlierFirsts[i] = earlierFirsts[last];
            sweep.Drop(i);
        }
    }

    private void FinishSecondStep(int i)
    {
        double first = sweep.ImageNorms[i];
        double[] input = sweep.Inputs[i];
        double[] next = sweep.Returns[i];
        (double squares, double overlap) = Vectors.Orthogonalise(sweep.ReturnScales[i], first, input, next);
        double second = Vectors.RequireFinite(Vectors.Norm(next, squares), next);
        NoteMismatch(i, first, overlap);
        secondGammas[i].Gamma = second;
        LargestGamma = Math.Max(LargestGamma, second);

        // The image is left with its norm, which the carry divides out.
        Vectors.Normalise(next, second, input);
        sweep.Carries[i] = second / first;
    }

    /// <summary>
    /// With wⱼ = γⱼγⱼ₋₁⟨vⱼ, vⱼ₋₂⟩, a step changes w by γⱼ₋₁ times the mismatch of vⱼ₋₁ and vⱼ₋₂. So a sweep's change
    /// of w, over γⱼ₋₁ + γⱼ₋₂, is a mean of two mismatches.
    /// </summary>
    private void NoteMismatch(int i, double first, double overlap)
    {
        double weights = first + secondGammas[i].Gamma;
        if (weights > 0)
        {
            double mismatch = (overlap * (first / weights)) - (overlaps[i] * (earlierFirsts[i] / weights));
            LargestMismatch = Math.Max(LargestMismatch, Math.Abs(mismatch));
        }

        overlaps[i] = overlap;
        earlierFirsts[i] = first;
    }

    /// <summary>After the first step, makes its images the inputs of the transpose.</summary>
    private void Turn()
    {
        var turned = new Sweep([.. sweep.Images], [.. sweep.Inputs], Vectors.Block(Running, Swept.Columns));
        for (int i = 0; i < Running; i++)
        {
            Vectors.Normalise(sweep.Images[i], sweep.ImageNorms[i], sweep.Images[i]);
            turned.Carries[i] = sweep.ImageNorms[i];
            secondGammas[i].Gamma = sweep.ImageNorms[i];
        }

        sweep = turned;
        MustTurn = false;
    }
}
