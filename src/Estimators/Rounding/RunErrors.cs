namespace NormBound.Methods;

/// <summary>
/// E, the bound on the error of one step of a run: the operator's own, and that of the estimator's arithmetic. For a
/// user's functions it is an assumption, which is raised when their products refute it.
/// </summary>
internal sealed class RunErrors(LinearOperator matrix)
{
    // Subtracting the last vector, taking a norm and dividing by it, with room to spare.
    private const int OwnRoundings = 16;
    private const int OwnMultiplications = 4;

    // Lifts any product that is not zero out of the range where it underflows.
    private const double LongProbe = 1e200;

    // An absolute error of up to this many times the underflow is what the entries' own underflow comes to.
    private const double ErrorOverUnderflow = 4;

    // A measured precision is measured again once it has lost this factor of its safety.
    private const double LostSafety = 2;

    // A mismatch of this share of the norm is blamed on the transpose even where no check could rule out rounding.
    private const double BlatantMismatch = 0.25;

    private ErrorBound? current;
    private double leastRelative;
    private double leastAbsolute;
    private bool hasUnexplainedMismatch;

    /// <summary>Holds what has been measured of the operator's parts.</summary>
    public WatchedExpression Expression { get; } = new(matrix);

    /// <summary>The operator to run.</summary>
    public LinearOperator Operator => Expression.WhereNeeded;

    /// <summary>Whether E is an assumption, which the products can refute.</summary>
    public bool IsChecked { get; } = matrix.Traits.ErrorBasis <= Guarantee.Declared;

    /// <summary>E during a run, as of its last sweep.</summary>
    public ErrorBound Current => current ??= OfStep();

    /// <summary>
    /// E for the lower end, which relies on it at a σ near the gain. Defects there can be as large as the error without
    /// refuting E at an upper bound, so the lower end allows for them all the same.
    /// </summary>
    public ErrorBound OfLowerEnd
    {
        get
        {
            double seen = Math.Max(NeededError, Seen.Nonlinearity ?? 0);
            return IsChecked && seen > Current.At(Seen.Gain) ? Current with { Absolute = seen } : Current;
        }
    }

    /// <summary>What E rests on.</summary>
    public Guarantee Basis
    {
        get
        {
            if (AssumesASize || IsDiscredited)
                return Guarantee.None;
            return matrix.Traits.ErrorBasis.And(Expression.RestsOnChance ? Guarantee.Probable : Guarantee.Certain);
        }
    }

    /// <summary>Whether a part was not measured. It may be far larger than the run has seen.</summary>
    public bool AssumesASize =>
        Expression.IsNeeded && Expression.Parts.Any(part => !part.HasOwnSize && part.MeasuredSize is null);

    /// <summary>Whether the products are too far from those of one matrix to bound anything.</summary>
    public bool IsDiscredited => hasUnexplainedMismatch
        || leastRelative > LinearOperator.WorstPrecision
        || (IsChecked && Expression.Parts.Any(part => part.MeasuredPrecision > LinearOperator.WorstPrecision));

    /// <summary>The largest defects that the run has seen.</summary>
    public Defects Seen { get; private set; }

    /// <summary>Whether the transpose is wrong or E is far too small, so that the run must pause to find out.</summary>
    public bool HasAlarm => Seen.BlamesTranspose(Current.At(Seen.Gain));

    /// <summary>A precision that was declared stands until it is refuted. A default one is only a guess.</summary>
    private double NeededError => matrix.Traits.PrecisionFloor > 0 ? Seen.MeasuredError / LostSafety : Seen.LeastError;

    public ErrorBound OfStep(ErrorUse use = ErrorUse.Whole)
    {
        ErrorBound stated = Expression.BestKnown.Error(use);
        ErrorBound raised = stated with
        {
            Relative = Math.Max(stated.Relative, leastRelative),
            Absolute = Math.Max(stated.Absolute, leastAbsolute),
        };
        return raised.Rounded(OwnRoundings).WithUnderflowIn((double)matrix.Rows + matrix.Columns, OwnMultiplications);
    }

    /// <summary>Takes note of some products: their largest gain, and how far ⟨Av, u⟩ was from ⟨v, Aᵀu⟩.</summary>
    public void Observe(double gain, double mismatch)
    {
        // A file knows its error after its first pass, and an expression of functions learns with each.
        if (matrix.Traits.IsCounted)
            current = null;
        Seen = Seen.And(Defects.OfMismatch(matrix, gain, mismatch));
        if (!IsChecked)
            Seen.RequireTranspose(Current.At(Seen.Gain));
    }

    /// <summary>Takes note of a check, and blames the transpose for what the check cannot explain.</summary>
    public void Observe(Defects check)
    {
        current = null;
        Seen = Seen.And(check);
        Seen.RequireTranspose(Current.At(Seen.Gain));
    }

    /// <summary>Raises E if the defects refute it at this upper bound on the norm, and says whether they did.</summary>
    public bool Revise(double upper)
    {
        bool isRefuted = NeededError > Current.At(Math.Max(upper, Seen.Gain));
        if (isRefuted)
            Raise();
        return isRefuted;
    }

    /// <summary>
    /// Raises E to cover the mismatch. If the budget had no room for a check, the transpose is blamed only for what no
    /// rounding is likely to do, and otherwise the guarantee is withdrawn.
    /// </summary>
    public void AnswerAlarm()
    {
        if (Seen.Mismatch > BlatantMismatch * Seen.Gain)
            Seen.RequireTranspose(Current.At(Seen.Gain));
        Raise();
    }

    /// <summary>Whether the matrix is zero, given that every product of the run was.</summary>
    /// <exception cref="ArithmeticException">The products underflowed.</exception>
    public bool ShowZeroMatrix()
    {
        ErrorBound error = Expression.BestKnown.Error(ErrorUse.Term);
        if (error.Size == 0)
            return true;

        // Of a function we know only that its error is in proportion to its norm. An expression may lose its products.
        bool isInProportion = error is { Relative: < 1, Absolute: 0, Entrywise: double.PositiveInfinity };
        if (matrix.Traits.IsCounted)
            return isInProportion && !matrix.Traits.IsExpression;

        double[] probe = new double[matrix.Columns];
        Generator.ForFixedProbes().FillNormal(probe);
        Vectors.Scale(LongProbe, probe, probe);
        bool isMostlyUnderflow = error.Absolute <= ErrorOverUnderflow * error.Underflow;
        if (isMostlyUnderflow && Vectors.Norm(matrix.Apply(probe)) > 0)
            throw new ArithmeticException("The matrix is not zero, but its products underflow to zero. Scale it up.");
        return false;
    }

    private void Raise()
    {
        hasUnexplainedMismatch |= HasAlarm;

        // The error of an expression whose terms cancel has nothing to do with its norm.
        if (Current.Absolute > Current.Relative * Seen.Gain)
            leastAbsolute = Seen.MeasuredError;
        else
            leastRelative = Seen.MeasuredError / Seen.Gain;
        current = null;
    }
}
