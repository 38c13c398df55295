namespace NormBound.Methods;

/// <summary>Plans a Lanczos run: measures what its error depends on, shares out δ, and chooses the starts.</summary>
internal static class Planner
{
    // With δ = 0 the runs serve only the lower end. Their upper end at this δ tells when that has settled.
    private const double SettlingDelta = 1e-4;

    // An absolute error up to this share of the norm costs a start or two at most.
    private const double NegligibleError = 1e-10;

    // The steps that each start is left, if it can need as many, before any go to measuring a function or a file.
    private const double MostReservedSteps = 2000;

    // What a run cannot do without may take one part in this many, even of a budget that has nothing to spare.
    private const int PartsOfTightBudget = 3;

    // A job may split the least δ that users may ask for. Two starts then need no finer normals than one did.
    private const int StartsAtTinyDelta = 2;

    // The budget must hold a shortcut that fails, and then the whole run.
    private const int AttemptsWithShortcut = 2;

    public static LanczosPlan Plan(LinearOperator matrix, IntervalRequest request)
    {
        request.Cancellation.ThrowIfCancellationRequested();
        var errors = new RunErrors(matrix);
        Budget budget = request.NewBudget();
        if (request.Delta == 0)
        {
            RequireEntries(errors.Operator);
            return new LanczosPlan(request, errors, budget, request.Starts ?? 1, SettlingDelta) { TriesEntries = true };
        }

        Budget allowance = AllowanceForMeasuring(matrix, request, budget, errors);
        var survey = new Survey(errors.Expression, allowance, request.Delta, request.Seed, request.Cancellation);
        double? roughNorm = Measure(errors, survey);
        budget.SpendRounds(allowance.Products, allowance.Rounds);
        int starts = request.Starts ?? StartCount.For(matrix, request, budget, errors, roughNorm);
        if (request.Delta < Theta.MinDelta)
            starts = Math.Max(starts, StartsAtTinyDelta);

        // A budget of one product reads a file once, and the certain bound would read it again.
        bool allowsOnePass = matrix.Traits.IsCounted && request.Products == 1;
        var plan = new LanczosPlan(request, errors, budget, starts, request.Delta * (1 - survey.SpentShare))
        {
            TriesEntries = !request.IsMatrixFree && !allowsOnePass,
            ChecksFunctions = errors.IsChecked && Survey.CanCheck(matrix),
        };
        return ShortcutFor(plan) is LanczosPlan quick ? plan with { Starts = quick.Starts, Shortcut = quick } : plan;
    }

    /// <summary>A plan on the operator's coarse sweeps, if they should meet the tolerance and may be wasted.</summary>
    private static LanczosPlan? ShortcutFor(LanczosPlan plan)
    {
        IntervalRequest request = plan.Request;
        bool isFreeToChoose = request is { Starts: null, IsMatrixFree: false, WantsWitness: false, Goal.Limit: null };
        if (!isFreeToChoose || plan.Errors.Operator.Coarse is not LinearOperator coarse)
            return null;

        int starts = coarse.Traits.BestStarts;
        double steps = StartCount.WorstSteps(coarse.Columns, plan.Delta, starts, request.Goal.Tolerance);

        // The last round is for the witness.
        double rounds = Math.Ceiling(steps / Budget.StepsInRound) + 1;
        if (!(AttemptsWithShortcut * Budget.StepsInRound * rounds <= plan.Budget.StepsFor(starts)))
            return null;

        var errors = new RunErrors(coarse);
        double forecast = errors.OfStep(ErrorUse.Forecast).Relative;
        if (!StartCount.UsuallyTolerates(forecast, coarse.Columns, plan.Delta, starts, request.Goal.Tolerance))
            return null;

        // The errors cost the pivot test too much, so the lower end needs a witness.
        Budget budget = new(starts * Budget.StepsInRound * (int)rounds, (int)rounds);
        LanczosPlan shortcut = plan with { Errors = errors, Budget = budget, Starts = starts, KeepsSteps = true };
        return errors.Current.IsFinite ? shortcut : null;
    }

    private static void RequireEntries(LinearOperator matrix)
    {
        const string NoEntries =
            "A certain upper bound (delta = 0) is computed from a matrix's entries, and this operator has none to "
            + "offer: products alone cannot exclude a larger norm. Use a delta of 1e-12 or more, or store the matrix.";
        if (matrix.Magnitudes is null)
            throw new NotSupportedException(NoEntries);
    }

    /// <summary>Measures what E depends on, from the cheapest on. Returns roughly the norm, if E needs it.</summary>
    private static double? Measure(RunErrors errors, Survey survey)
    {
        if (errors.IsChecked)
            survey.MeasurePrecisions();
        if (errors.OfStep(ErrorUse.Forecast).Absolute == 0)
            return null;

        survey.MeasureUnknownSizes();
        if (survey.RoughNorm() is not double roughNorm)
            return null;
        survey.Tighten(() => errors.OfStep(ErrorUse.Forecast).Absolute > NegligibleError * roughNorm);
        return roughNorm;
    }

    /// <summary>The part of the budget that may go to measuring functions and files.</summary>
    private static Budget AllowanceForMeasuring(
        LinearOperator matrix, IntervalRequest request, Budget budget, RunErrors errors)
    {
        if (!matrix.Traits.IsCounted)
            return new Budget(mostProducts: 0, mostRounds: 0);

        int starts = request.Starts ?? 1;
        double worstSteps = StartCount.WorstSteps(matrix.Columns, request.Delta, starts, request.Goal.Tolerance);
        int steps = (int)Math.Ceiling(Math.Min(worstSteps, MostReservedSteps));
        int products = Math.Max(budget.ProductsLeft - (starts * steps), 0);
        int rounds = Math.Max(budget.StepsLeft - steps, 0) / Budget.StepsInRound;

        // Without its sizes an expression has no guarantee, and unmeasured single precision costs many starts.
        if (errors.Expression.IsNeeded || matrix.Traits.PrecisionFloor >= LinearOperator.SinglePrecision)
        {
            products = Math.Max(products, (budget.ProductsLeft - starts) / PartsOfTightBudget);
            rounds = Math.Max(rounds, budget.RoundsLeft / PartsOfTightBudget);
        }

        return new Budget(products, rounds);
    }
}
