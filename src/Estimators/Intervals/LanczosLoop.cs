namespace NormBound.Methods;

/// <summary>
/// The steps of the runs, until the goal is met, the budget is spent, or more cannot help. The first step that is
/// enough gives the answer, even in the middle of a sweep, so every storage of a matrix agrees.
/// </summary>
internal sealed class LanczosLoop
{
    private readonly LanczosPlan plan;
    private readonly GolubKahan vectors;

    public LanczosLoop(LanczosPlan plan, IEnumerable<double[]> starts)
    {
        this.plan = plan;
        LinearOperator matrix = plan.Errors.Operator;
        int mostSteps = plan.Budget.StepsFor(plan.Starts);
        Interval = new PooledInterval(matrix.Rows, matrix.Columns, plan.Delta, plan.Starts, mostSteps);
        vectors = new GolubKahan(matrix, [.. starts]);
        for (int i = 0; i < plan.Starts; i++)
            Interval.Runs[i].Begin(weight: vectors.StartLengths[i] * vectors.StartLengths[i]);
        Witness = new Witness(plan, Interval, starts);
        Lower = new LowerEnd(plan, Interval, Witness);
        Certain = new CertainBound(plan, vectors.Swept);
        Rule = new StoppingRule(plan, Interval, Lower, Certain);
    }

    public PooledInterval Interval { get; }

    public Witness Witness { get; }

    public LowerEnd Lower { get; }

    public CertainBound Certain { get; }

    public StoppingRule Rule { get; }

    public void Run()
    {
        while (Rule.WantsSteps && (vectors.HasGammas || TryMultiply()))
        {
            // GolubKahan has made a step in every run that is still going. The interval needs only its γ.
            ErrorBound error = plan.Errors.Current;
            ReadOnlySpan<(int Run, double Gamma)> step = vectors.TakeGammas();
            Witness.Kept?.Add(step, vectors);
            foreach ((int run, double gamma) in step)
            {
                Tridiagonal found = Interval.Runs[run];
                if (found.HasStopped)
                    continue;
                Interval.Add(found, gamma);

                // The next vector would be nothing but the error. The run stops, and stays in the sum.
                found.HasStopped = gamma <= error.At(Interval.RoughRitz);
            }

            Rule.Review();
        }

        Certain.Finish(Rule);
    }

    /// <summary>After E or the lower end has changed, goes on from the γ that it has, if the goal needs it.</summary>
    public void Resume()
    {
        // An operator that holds the runs' images has let them go for those of the witness.
        if (plan.Errors.Operator.Traits.Sweeps == SweepKind.HoldsImages && Witness.HasRun)
            Rule.EndRuns();
        else
            Rule.Reconsider();
        Run();
    }

    /// <summary>Makes the products of a round, or of as much of one as the budget allows.</summary>
    private bool TryMultiply()
    {
        Budget budget = plan.Budget;
        vectors.DropStopped(Interval.Runs);
        if (vectors.Running == 0)
            Rule.EndRuns();
        if (vectors.Running == 0 || budget.StepsLeft == 0 || plan.Errors.HasAlarm)
            return false;

        plan.Request.Cancellation.ThrowIfCancellationRequested();
        Sweep? ofMagnitudes = vectors.MustTurn ? null : Certain.NextSweep(Rule);
        int wanted = vectors.StepsInSweep;
        int steps = Math.Min(wanted, budget.StepsFor(vectors.Running));
        if (steps > 0)
        {
            vectors.Multiply(steps, ofMagnitudes);
            budget.Spend(steps * vectors.Running, steps);
            if (ofMagnitudes is not null)
                Certain.Step();
            plan.Errors.Observe(vectors.LargestGamma, vectors.LargestMismatch);
            plan.Request.Progress?.Report(budget.Products);
        }

        // Half a round is the last, even if runs that break down in it leave products over.
        if (steps < wanted)
            budget.Close();
        return steps > 0;
    }
}
