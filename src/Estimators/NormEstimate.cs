namespace NormBound;

/// <summary>
/// Bounds on ‖A‖₂: <see cref="Upper"/> is too low with probability at most <see cref="Delta"/>, and
/// <see cref="Guarantee"/> says what that rests on.
/// </summary>
public sealed record NormEstimate
{
    internal NormEstimate(Findings findings) => Findings = findings;

    /// <summary>The method that was used.</summary>
    public Method Method => Findings.Method;

    /// <summary>
    /// A proved lower bound. It rests on the precision of your own functions, if there are any, and in an expression
    /// whose parts were measured it is wrong with probability at most 1e-9·δ. If <see cref="Guarantee"/> is
    /// <see cref="Guarantee.None"/> because the products' error has no known bound, this is a guess too.
    /// </summary>
    public double Lower => Findings.Lower;

    /// <summary>The upper bound. It is finite, and at least <see cref="Lower"/>.</summary>
    public double Upper => Findings.Upper;

    /// <summary>
    /// The most that the chance of <see cref="Upper"/> being below the norm can be, if <see cref="IsGuaranteed"/>.
    /// </summary>
    public double Delta => Findings.Delta;

    /// <summary>
    /// The products with A or Aᵀ that were made, those that measure and check your functions included. Those with the
    /// magnitudes of stored entries, and those that measure the stored parts of an expression, are not counted.
    /// </summary>
    public int Products => Findings.Products;

    /// <summary>The random vectors that Lanczos started from, or the repeats of another method.</summary>
    public int Starts => Findings.Starts;

    /// <summary>
    /// The rounds that were made. A round is one product with A and one with Aᵀ for every start, which is one reading
    /// of a matrix stored by rows.
    /// </summary>
    public int Rounds => Findings.Rounds;

    /// <summary>The seed that repeats this result.</summary>
    public long Seed => Findings.Seed;

    /// <summary>The factor θ. Lanczos has none.</summary>
    public double? Theta => Findings.Theta;

    /// <summary>
    /// The statistic T, or Lanczos's upper end, before it was raised to the lower bound or widened for rounding. The
    /// theorems are about it.
    /// </summary>
    public double Statistic => Findings.Statistic;

    /// <summary>Why the estimator stopped.</summary>
    public StopReason StopReason => Findings.StopReason;

    /// <summary>Whether Lanczos reached its tolerance.</summary>
    public bool Converged => StopReason == StopReason.Tolerance;

    /// <summary>
    /// What <see cref="Upper"/> rests on. It is <see cref="Guarantee.None"/> if θ came from
    /// <see cref="Calibration.PublishedUnsafe"/>; or the products are too inexact for any proved bound; or their error
    /// depends on something that the budget left no room to measure.
    /// </summary>
    public Guarantee Guarantee => Findings.OfUpper;

    /// <summary>Whether <see cref="Guarantee"/> is anything but <see cref="Guarantee.None"/>.</summary>
    public bool IsGuaranteed => Guarantee != Guarantee.None;

    /// <summary>Whether <see cref="Upper"/> comes from the entries, so that no chance is involved.</summary>
    public bool IsCertain => Guarantee == Guarantee.Certain;

    internal Findings Findings { get; }

    /// <inheritdoc/>
    public override string ToString()
    {
        string summary = FormattableString.Invariant(
            $"[{Lower}, {Upper}] by {Method}, {Promise()}, {Products} products, seed {Seed}");
        if (Method == Method.Lanczos && StopReason is not (StopReason.Tolerance or StopReason.Decided))
            summary += $"; did not converge ({StopReason})";
        if (Findings.EveryProductWasZero)
            summary += "; every product was zero";
        return summary;
    }

    private string Promise()
    {
        if (IsGuaranteed)
            return Guarantee.Describe(Delta);
        if (Findings.OfLower == Guarantee.None)
            return "NOT GUARANTEED (the products' error has no known bound, or the operator is not linear)";
        return StopReason == StopReason.Precision ? "NOT GUARANTEED" : "NOT GUARANTEED (UNSAFE published theta)";
    }
}
