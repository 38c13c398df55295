namespace NormBound.Methods;

/// <summary>
/// Whether an interval meets a goal, or ever can. Each answer is first tried with a rough Ritz value in place of the
/// lower end, which settles most of them with little searching.
/// </summary>
internal sealed class GoalTest(RunErrors errors, PooledInterval interval, LowerEnd lowerEnd, Goal goal)
{
    // The Ritz value is found only as finely as it takes to answer.
    private const double Refinement = 8;

    // A target is found to this share of the tolerance.
    private const double TargetShare = 1.0 / 64;

    // More steps are of no use once they could remove only this share of the interval's width.
    private const double NegligibleShare = 1.0 / 16;

    private double resolution = 0.05;

    /// <summary>Whether the goal is met by the lower end with a certain upper end, which may be infinite.</summary>
    public bool IsMetForCertain(double certain)
    {
        if (goal.Limit is double limit)
            return certain <= limit || (!interval.IsAboveRitz(limit) && lowerEnd.Expected() > limit);

        // The Ritz value is at most twice the rough one, which saves most searches.
        return certain <= goal.UpperFor(2 * interval.RoughRitz) && IsWithinTolerance(certain);
    }

    /// <summary>Whether the goal is met by the runs' own upper end.</summary>
    public bool IsMetByChance() =>
        goal.Limit is double limit ? interval.IsUpper(limit, errors.Current) : IsWithinTolerance(certain: null);

    /// <summary>Whether the errors put the goal out of reach, and are nearly all of the interval's width.</summary>
    public bool HasReachedErrors()
    {
        if (!IsBarred(lowerEnd.WorstCase(interval.Ritz(resolution).High)))
            return false;
        double lower = lowerEnd.Expected();
        if (!IsBarred(lower))
            return false;

        var upperEnd = UpperEnd.Of(interval, errors);
        double truncation = upperEnd.WithoutErrors - interval.RoughRitz;
        return truncation <= Math.Min(NegligibleShare * (upperEnd.Value - lower), interval.RoughRitz);
    }

    /// <summary>About the upper end that would meet the goal as the lower end stands.</summary>
    public double Target() => goal.UpperFor(interval.Ritz(TargetShare * Math.Min(goal.Tolerance, 1)).High);

    private bool IsBarred(double lower) => interval.IsBarredByErrors(goal.UpperFor(lower), errors.Current);

    /// <summary>Narrows the Ritz value until its sides agree, so earlier searches cannot sway the answer.</summary>
    private bool IsWithinTolerance(double? certain)
    {
        while (true)
        {
            (double low, double high) = interval.Ritz(resolution);
            if (!IsMetAt(high))
                return false;
            if (IsMetAt(low))
                return IsMetAt(lowerEnd.Expected());
            if (resolution == PooledInterval.FinestResolution)
                return false;
            resolution = Math.Max(PooledInterval.FinestResolution, resolution / Refinement);
        }

        bool IsMetAt(double lower) =>
            certain is null ? interval.IsUpper(goal.UpperFor(lower), errors.Current) : certain <= goal.UpperFor(lower);
    }
}
