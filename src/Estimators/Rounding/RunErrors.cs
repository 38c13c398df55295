namespace NormBound.Methods;

/// <summary>
/// E, the bound on the error of one step of a run: the operator's own, and that of the estimator's arithmetic.
/// </summary>
internal sealed class RunErrors(LinearOperator matrix)
{
    // Subtracting the last vector, taking a norm and dividing by it, with room to spare.
    private const int OwnRoundings = 16;
    private const int OwnMultiplications = 4;

    // Lifts any product that is not zero out of the range where it underflows.
    private const double LongProbe = 1e200;

    // Below this norm a small γ is subnormal, so its vector is not quite a unit one, and a test of it would misfire.
    private const double LeastTestedGain = 1e-290;

    private ErrorBound? current;

    /// <summary>Holds what has been measured of the operator's parts.</summary>
    public WatchedExpression Expression { get; } = new(matrix);

    /// <summary>The operator to run.</summary>
    public LinearOperator Operator => Expression.WhereNeeded;

    /// <summary>E during a run, as of its last sweep.</summary>
    public ErrorBound Current => current ??= OfStep();

    /// <summary>What E rests on. A part that was not measured may be far larger than the run has seen.</summary>
    public Guarantee Basis => AssumesASize ? Guarantee.None : matrix.Traits.ErrorBasis;

    /// <summary>A mere transpose is none, so storage by columns is treated like storage by rows.</summary>
    public bool IsExpression =>
        matrix.Traits.IsExpression && matrix is not TransposedOperator { Original.Traits.IsExpression: false };

    private bool AssumesASize =>
        Expression.IsNeeded && Expression.Parts.Any(part => !part.HasOwnSize && part.MeasuredSize is null);

    public ErrorBound OfStep(ErrorUse use = ErrorUse.Whole) => Expression.BestKnown.Error(use)
        .Rounded(OwnRoundings)
        .WithUnderflowIn((double)matrix.Rows + matrix.Columns, OwnMultiplications);

    /// <summary>Takes note of a sweep: its largest gain, and how far ⟨Av, u⟩ was from ⟨v, Aᵀu⟩.</summary>
    public void Observe(double mismatch, double gain)
    {
        // A file knows its error after its first pass, and an expression of functions learns with each.
        if (matrix.Traits.IsCounted)
            current = null;
        if (gain >= LeastTestedGain)
            TransposeCheck.Require(mismatch, gain, Current.At(gain));
    }

    /// <summary>Whether the matrix is zero, given that every product of the run was.</summary>
    /// <exception cref="ArithmeticException">The products underflowed.</exception>
    public bool ShowZeroMatrix()
    {
        ErrorBound error = Expression.BestKnown.Error(ErrorUse.Term);
        if (error.Size == 0)
            return true;

        // Of a function we know only that its error is in proportion to its norm. An expression may lose its products.
        if (matrix.Traits.IsCounted)
            return !IsExpression && error.Absolute == 0 && double.IsInfinity(error.Entrywise);

        double[] probe = new double[matrix.Columns];
        Generator.ForFixedProbes().FillNormal(probe);
        Vectors.Scale(LongProbe, probe, probe);
        if (error.Underflow >= error.Absolute && Vectors.Norm(matrix.Apply(probe)) > 0)
            throw new ArithmeticException("The matrix is not zero, but its products underflow to zero. Scale it up.");
        return false;
    }
}
