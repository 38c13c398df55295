namespace NormBound.Methods;

/// <summary>
/// Whether more Lanczos steps are needed, or can help. It decides only when to stop, so no promise rests on it.
/// </summary>
internal sealed class StoppingRule
{
    // A review costs as much as the run is long. Spacing them makes it overshoot by this share at most.
    private const int ReviewSpacing = 16;
    private const int StallSpacing = 8;

    // A step of a review takes about as long as this many entries of a vector take in a step of the run.
    private const long EntriesPerReviewedStep = 256;

    private readonly LanczosPlan plan;
    private readonly PooledInterval interval;
    private readonly CertainBound certain;
    private readonly GoalTest goal;

    // With δ = 0, the runs go on until their lower end has settled to well within the tolerance.
    private readonly GoalTest settling;
    private int steps;
    private long nextReview;
    private long nextStallReview;

    public StoppingRule(LanczosPlan plan, PooledInterval interval, LowerEnd lowerEnd, CertainBound certain)
    {
        this.plan = plan;
        this.interval = interval;
        this.certain = certain;
        Goal wanted = plan.Request.Goal;
        goal = new GoalTest(plan.Errors, interval, lowerEnd, wanted);
        Goal finer = wanted with { Tolerance = wanted.Tolerance / 2 };
        settling = plan.NeedsCertainty ? new GoalTest(plan.Errors, interval, lowerEnd, finer) : goal;
    }

    public bool IsMet { get; private set; }

    /// <summary>Whether more steps of the runs cannot help. Those of the certain bound still may.</summary>
    public bool RunsAreDone { get; private set; }

    public bool WantsSteps => !IsMet && !RunsAreDone;

    /// <summary>The upper end that would meet the goal as the lower end stands.</summary>
    public double Target() => goal.Target();

    public void EndRuns() => RunsAreDone = true;

    public void ReviewCertainBound() => IsMet = goal.IsMetForCertain(certain.Upper);

    /// <summary>Is called after each step.</summary>
    public void Review()
    {
        steps++;
        if (steps < nextReview && !Array.TrueForAll(interval.Runs, run => run.HasStopped))
            return;
        LinearOperator matrix = plan.Errors.Operator;
        long forSmallMatrix = EntriesPerReviewedStep * steps / ((long)matrix.Rows + matrix.Columns);
        nextReview = steps + Math.Min(steps / ReviewSpacing, forSmallMatrix);
        Judge();
    }

    /// <summary>Forgets its verdict and judges again, after E or the lower end has changed.</summary>
    public void Reconsider()
    {
        RunsAreDone = false;
        nextStallReview = 0;
        Judge();
    }

    private void Judge()
    {
        ReviewCertainBound();
        if (!IsMet && settling.IsMetByChance())
        {
            RunsAreDone = true;
            IsMet = !plan.NeedsCertainty;
        }

        if (!WantsSteps || steps < nextStallReview)
            return;
        nextStallReview = (long)steps + (steps / StallSpacing);
        RunsAreDone = settling.HasReachedErrors();
    }
}
