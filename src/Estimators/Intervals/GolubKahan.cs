namespace NormBound.Methods;

/// <summary>
/// The vectors of several Golub–Kahan runs, which share each product but are never orthogonalised against each other:
/// <code>
///     γⱼ·vⱼ = (A or Aᵀ, in turn)·vⱼ₋₁ − γⱼ₋₁·vⱼ₋₂        ‖vⱼ‖ = 1
/// </code>
/// A round of the operator's <see cref="Recurrence"/> makes two steps. A matrix stored by columns takes its first step
/// alone, and the rest pair up as rounds of its transpose.
/// </summary>
internal sealed class GolubKahan
{
    private readonly LinearOperator matrix;

    // These have a place for each of the sweep's inputs.
    private readonly (int Run, double Gamma)[] firstGammas;
    private readonly (int Run, double Gamma)[] secondGammas;
    private readonly double[] overlaps;
    private readonly double[] earlierFirsts;
    private Recurrence rounds;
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
        rounds = matrix.Recur(new Sweep(matrix, starts, returns: MustTurn ? 0 : starts.Length));
    }

    public double[] StartLengths { get; }

    /// <summary>The matrix whose sweeps make two steps each: A, or Aᵀ.</summary>
    public LinearOperator Swept { get; }

    /// <summary>Whether the next step is the first one, and is to be taken alone.</summary>
    public bool MustTurn { get; private set; }

    public int StepsInSweep => MustTurn ? 1 : Budget.StepsInRound;

    public int Running => rounds.Count;

    /// <summary>Whether a step of the last sweep has yet to be taken by <see cref="TakeGammas"/>.</summary>
    public bool HasGammas => stepsTaken < stepsMade;

    public double LargestGamma { get; private set; }

    /// <summary>The largest |⟨Av, u⟩ − ⟨v, Aᵀu⟩| that the steps have shown. Errors of E explain up to 2E.</summary>
    public double LargestMismatch { get; private set; }

    /// <summary>Makes two steps, or one, and perhaps a sweep of the magnitudes with them.</summary>
    public void Multiply(int steps, Sweep? ofMagnitudes = null)
    {
        if (steps == 1)
            MultiplyOnce(ofMagnitudes);
        else
            rounds.Advance(ofMagnitudes);
        for (int i = 0; i < Running; i++)
        {
            firstGammas[i].Gamma = rounds.FirstNorms[i];
            LargestGamma = Math.Max(LargestGamma, rounds.FirstNorms[i]);
            if (steps > 1)
                NoteSecondStep(i);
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

    /// <summary>The newest unit vector of those that A multiplies, for one of the running runs.</summary>
    public void CopyNewestOnRight(int place, double[] destination)
    {
        Sweep sweep = rounds.Settled();
        if (Swept == matrix)
            sweep.Inputs[place].CopyTo(destination, 0);
        else
            Vectors.Normalise(sweep.Images[place], sweep.ImageNorms[place], destination);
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
            rounds.Settled().Drop(i);
        }
    }

    private void MultiplyOnce(Sweep? ofMagnitudes)
    {
        Sweep sweep = rounds.Settled();
        sweep.DropReturns();
        (MustTurn ? matrix : Swept).Run(sweep, ofMagnitudes);
    }

    private void NoteSecondStep(int i)
    {
        NoteMismatch(i, rounds.FirstNorms[i], rounds.Overlaps[i]);
        secondGammas[i].Gamma = rounds.SecondNorms[i];
        LargestGamma = Math.Max(LargestGamma, rounds.SecondNorms[i]);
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
        Sweep sweep = rounds.Settled();
        var turned = new Sweep([.. sweep.Images], [.. sweep.Inputs], Vectors.Block(Running, Swept.Columns));
        for (int i = 0; i < Running; i++)
        {
            Vectors.Normalise(sweep.Images[i], sweep.ImageNorms[i], sweep.Images[i]);
            turned.Carries[i] = sweep.ImageNorms[i];
            secondGammas[i].Gamma = sweep.ImageNorms[i];
        }

        rounds = Swept.Recur(turned);
        MustTurn = false;
    }
}
