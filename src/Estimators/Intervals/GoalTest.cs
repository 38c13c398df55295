namespace NormBound.Methods;

/// <summary>Whether an interval meets a goal, or ever can, with as little searching as that takes.</summary>
internal sealed class GoalTest(PooledInterval interval, Goal goal)
{
    // The lower end is found only as finely as it takes to answer.
    private const double Refinement = 8;

    // A target is found to this share of the tolerance.
    private const double TargetShare = 1.0 / 64;

    // More steps are of no use once they could remove only this share of the interval's width.
    private const double NegligibleShare = 1.0 / 16;

    private double resolution = 0.05;

    /// <summary>Whether the goal is met by the lower end with a certain upper end, which may be infinite.</summary>
    public bool IsMetForCertain(double certain, ErrorBound error)
    {
        if (goal.Limit is double limit)
            return certain <= limit || ExceedsLimit(limit, error);

        // The lower end is at most twice the rough one, which saves most searches.
        return certain <= goal.UpperFor(2 * interval.RoughLower) && IsMetAtLowerEnd(certain, error);
    }

    /// <summary>Whether the goal is met by the runs' own upper end.</summary>
    public bool IsMetByChance(ErrorBound error) =>
        goal.Limit is double limit ? interval.IsUpper(limit, error) : IsMetAtLowerEnd(certain: null, error);

    /// <summary>Whether the errors put the goal out of reach, and are nearly all of the interval's width.</summary>
    public bool HasReachedErrors(ErrorBound error, double precision)
    {
        if (!interval.IsBarredByErrors(Target(interval.Lower(resolution).High, error), error))
            return false;
        var ends = IntervalEnds.Of(interval, error, precision);
        double truncation = ends.UpperWithoutErrors - interval.RoughLower;
        return truncation <= Math.Min(NegligibleShare * (ends.Upper - ends.Lower), interval.RoughLower);
    }

    /// <summary>The upper end that would meet the goal as the lower end stands.</summary>
    public double Target(ErrorBound error) =>
        Target(interval.Lower(TargetShare * Math.Min(goal.Tolerance, 1)).High, error);

    private double Target(double lower, ErrorBound error) => goal.UpperFor(interval.MovedDown(lower, error));

    /// <summary>Narrows the lower end until both its sides agree, so earlier searches cannot sway the answer.</summary>
    private bool IsMetAtLowerEnd(double? certain, ErrorBound error)
    {
        while (true)
        {
            (double low, double high) = interval.Lower(resolution);
            if (!IsMetAt(high))
                return false;
            if (IsMetAt(low))
                return true;
            if (resolution == PooledInterval.FinestResolution)
                return false;
            resolution = Math.Max(PooledInterval.FinestResolution, resolution / Refinement);
        }

        bool IsMetAt(double lower) =>
            certain is null ? interval.IsUpper(Target(lower, error), error) : certain <= Target(lower, error);
    }

    private bool ExceedsLimit(double limit, ErrorBound error) =>
        !interval.IsAboveLower(limit) && interval.MovedDown(interval.Lower().Low, error) > limit;
}
