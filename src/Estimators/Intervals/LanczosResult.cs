namespace NormBound.Methods;

/// <summary>The answer of a Lanczos run that has ended: its two ends, what they rest on, and why it stopped.</summary>
internal sealed record LanczosResult(Findings Findings, Witness Witness)
{
    public static LanczosResult Of(LanczosPlan plan, LanczosLoop loop)
    {
        RunErrors errors = plan.Errors;
        bool everyProductWasZero = loop.Interval.RoughRitz == 0;
        bool isZero = everyProductWasZero && errors.ShowZeroMatrix();
        UpperEnd ofRuns = isZero ? UpperEnd.Zero : UpperEnd.Of(loop.Interval, errors);
        (double upper, Guarantee guarantee) = BestUpper(plan, loop.Certain, ofRuns, isZero);
        double lower = loop.Lower.Reported(upper);

        // An interval that assumes the size of a part can meet a tolerance, but it decides nothing.
        bool assumesOnlyASize =
            ofRuns.IsProved && !errors.IsDiscredited && errors.Operator.Traits.ErrorBasis != Guarantee.None;
        bool counts = guarantee != Guarantee.None || (assumesOnlyASize && plan.Request.Goal.Limit is null);
        IntervalRequest request = plan.Request;
        var findings = new Findings(Method.Lanczos, lower, upper, request.Delta, plan.Budget.Products, request.Seed)
        {
            OfLower = errors.Basis,
            OfUpper = guarantee,
            Statistic = plan.NeedsCertainty ? upper : Math.Min(ofRuns.WithoutErrors, upper),
            StopReason = counts ? Reason(plan, loop, lower, upper) : StopReason.Precision,
            Starts = plan.Starts,
            Rounds = plan.Budget.Rounds,
            EveryProductWasZero = everyProductWasZero,
        };
        return new LanczosResult(findings, loop.Witness);
    }

    /// <summary>The lesser of the certain bound and the runs' own, but a proved one before one that is not.</summary>
    private static (double Upper, Guarantee Guarantee) BestUpper(
        LanczosPlan plan, CertainBound certain, UpperEnd ofRuns, bool isZero)
    {
        Guarantee byChance = ofRuns.IsProved ? plan.Errors.Basis.And(Guarantee.Probable) : Guarantee.None;
        if (isZero && certain.IsOffered && byChance != Guarantee.None)
            return (0, Guarantee.Certain);

        bool isBetter = double.IsFinite(certain.Upper) && (byChance == Guarantee.None || certain.Upper <= ofRuns.Value);
        return plan.NeedsCertainty || isBetter ? (certain.Upper, Guarantee.Certain) : (ofRuns.Value, byChance);
    }

    private static StopReason Reason(LanczosPlan plan, LanczosLoop loop, double lower, double upper)
    {
        Goal goal = plan.Request.Goal;
        if (goal.IsMet(lower, upper))
            return goal.Limit is null ? StopReason.Tolerance : StopReason.Decided;

        bool hasStalled = loop.Certain.IsOffered ? loop.Certain.HasStalled : loop.Rule.RunsAreDone;
        if (!hasStalled && !loop.Rule.IsMet)
            return StopReason.Budget;
        return plan.NeedsCertainty ? StopReason.Stalled : StopReason.Precision;
    }
}
