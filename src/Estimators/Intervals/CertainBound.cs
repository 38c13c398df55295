namespace NormBound.Methods;

/// <summary>
/// When a step of <see cref="SchurTest"/> is worth its time. If the bound is required, that is until it stalls. If not,
/// it is only while it promises to meet the goal sooner than the runs will.
/// </summary>
internal sealed class CertainBound(LanczosPlan plan, LinearOperator matrix)
{
    // A fall by less than this share of the tolerance is none.
    private const double NegligibleShare = 1.0 / 16;

    // The runs take about this many rounds. An optional bound is judged after every few steps by whether it keeps up.
    private const int UsualRounds = 40;
    private const int StepsOnTrial = 4;

    // The bound can rest on a plateau while the weights spread through the matrix, for about 1/tolerance steps.
    private const int LeastPatience = 20;
    private const int MostPatience = 1000;

    private readonly Goal goal = plan.Request.Goal;
    private readonly bool isRequired = plan.NeedsCertainty;

    private readonly SchurTest? test =
        plan.TriesEntries && matrix.Magnitudes is LinearOperator magnitudes ? new SchurTest(magnitudes) : null;

    private double upperAtReview;
    private int stepsAtReview;

    /// <summary>Whether the plan allows the bound, and the operator has entries.</summary>
    public bool IsOffered => test is not null;

    public double Upper => test?.Upper ?? double.PositiveInfinity;

    /// <summary>Whether it was given up while the budget still allowed steps.</summary>
    public bool HasStalled { get; private set; }

    private int Patience =>
        isRequired ? (int)Math.Clamp(1 / goal.Tolerance, LeastPatience, MostPatience) : StepsOnTrial;

    /// <summary>The sweep of the magnitudes to run beside the next one of the matrix, if that is worthwhile.</summary>
    public Sweep? NextSweep(StoppingRule rule) =>
        test is not null && IsWorthAStep(test, rule.Target()) ? test.Sweep : null;

    /// <summary>Takes the step whose sweep has been run.</summary>
    public void Step()
    {
        test!.Step(matrix.Error(ErrorUse.Whole));
        if (test.Steps == 1)
            upperAtReview = Upper;
    }

    /// <summary>Once the runs are done, goes on alone while that helps. A required bound takes a step.</summary>
    public void Finish(StoppingRule rule)
    {
        Budget budget = plan.Budget;
        while (IsOffered && rule.RunsAreDone && !rule.IsMet && budget.StepsLeft > 0)
        {
            plan.Request.Cancellation.ThrowIfCancellationRequested();
            HasStalled = NextSweep(rule) is null;
            if (HasStalled)
                break;
            StepAlone();
            budget.SpendRounds(moreProducts: 0, moreRounds: 1);
            rule.ReviewCertainBound();
            plan.Request.Progress?.Report(budget.Products);
        }

        if (isRequired && test!.Steps == 0)
            StepAlone();
    }

    private void StepAlone()
    {
        matrix.Magnitudes!.Run(test!.Sweep);
        Step();
    }

    /// <summary>The target is the upper end that would meet the goal as the lower end stands.</summary>
    private bool IsWorthAStep(SchurTest test, double target)
    {
        if (test.Steps == 0)
            return true;
        if (test.HasConverged)
            return false;

        // A required bound is the answer even where it misses the tolerance, so it is still worth tightening.
        double negligible = NegligibleShare * goal.Tolerance * Upper;
        bool canMeetGoal = test.Floor <= target;
        bool canFall = Upper - test.Floor > negligible;
        if (!canMeetGoal && !(isRequired && goal.Limit is null && canFall))
            return false;
        if (test.Steps - stepsAtReview < Patience)
            return true;

        double wantedFall = isRequired ? negligible : (Upper - target) * StepsOnTrial / UsualRounds;
        if (!(upperAtReview - Upper > wantedFall))
            return false;
        upperAtReview = Upper;
        stepsAtReview = test.Steps;
        return true;
    }
}
