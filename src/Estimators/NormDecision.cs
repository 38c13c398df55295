namespace NormBound;

/// <summary>Whether ‖A‖₂ is at most a limit, with the interval that shows it.</summary>
public sealed record NormDecision
{
    internal NormDecision(double limit, NormEstimate estimate)
    {
        Limit = limit;
        Estimate = estimate;
    }

    /// <summary>The limit that was asked about.</summary>
    public double Limit { get; }

    /// <summary>The interval as it stood when the answer was known. It is only as tight as that took.</summary>
    public NormEstimate Estimate { get; }

    /// <summary>The answer. A bound that is not guaranteed decides nothing.</summary>
    public Verdict Verdict
    {
        get
        {
            if (Estimate.Lower > Limit && Estimate.Findings.OfLower != Guarantee.None)
                return Verdict.Above;
            return Estimate.Upper <= Limit && Estimate.IsGuaranteed ? Verdict.AtMost : Verdict.Undecided;
        }
    }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{Verdict} for the limit {Limit}: {Estimate}");
}
