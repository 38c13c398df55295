namespace NormBound.Methods;

/// <summary>The answer of a Lanczos run that has ended: its two ends, what they rest on, and why it stopped.</summary>
internal static class LanczosResult
{
    public static Findings Of(LanczosPlan plan, LanczosLoop loop)
    {
        RunErrors errors = plan.Errors;
        bool everyProductWasZero = loop.Interval.RoughLower == 0;
        bool isZero = everyProductWasZero && errors.ShowZeroMatrix();
        IntervalEnds ends =
            isZero ? IntervalEnds.Zero : IntervalEnds.Of(loop.Interval, errors.Current, errors.Operator.Precision);
        (double upper, Guarantee guarantee) = UpperEnd(plan, loop.Certain, ends, isZero);

        // An interval that assumes the size of a part can meet a tolerance, but it decides nothing.
        bool assumesOnlyASize = ends.IsProved && errors.Operator.Traits.ErrorBasis != Guarantee.None;
        bool counts = guarantee != Guarantee.None || (assumesOnlyASize && plan.Request.Goal.Limit is null);
        return new Findings(
            Method.Lanczos, ends.Lower, upper, plan.Request.Delta, plan.Budget.Products, plan.Request.Seed)
        {
            OfLower = errors.Basis,
            OfUpper = guarantee,
            Statistic = plan.NeedsCertainty ? upper : Math.Min(ends.UpperWithoutErrors, upper),
            StopReason = counts ? Reason(plan, loop, ends.Lower, upper) : StopReason.Precision,
            Starts = loop.Interval.Runs.Length,
            Rounds = plan.Budget.Rounds,
            EveryProductWasZero = everyProductWasZero,
        };
    }

    /// <summary>The lesser of the certain bound and the runs' own, but a proved one before one that is not.</summary>
    private static (double Upper, Guarantee Guarantee) UpperEnd(
        LanczosPlan plan, CertainBound certain, IntervalEnds ends, bool isZero)
    {
        Guarantee ofRuns = ends.IsProved ? plan.Errors.Basis.And(Guarantee.Probable) : Guarantee.None;
        if (isZero && certain.IsOffered && ofRuns != Guarantee.None)
            return (0, Guarantee.Certain);

        bool isBetter = double.IsFinite(certain.Upper) && (ofRuns == Guarantee.None || certain.Upper <= ends.Upper);
        return plan.NeedsCertainty || isBetter ? (certain.Upper, Guarantee.Certain) : (ends.Upper, ofRuns);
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
