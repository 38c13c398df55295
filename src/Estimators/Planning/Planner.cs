namespace NormBound.Methods;

/// <summary>Plans a Lanczos run: measures what its error depends on, shares out δ, and chooses the starts.</summary>
internal static class Planner
{
    // With δ = 0 the runs serve only the lower end. Their upper end at this δ tells when that has settled.
    private const double SettlingDelta = 1e-4;

    // An absolute error up to this share of the norm costs a start or two at most.
    private const double NegligibleError = 1e-10;

    // The products that one start is left, if it can need as many, before any go to measuring a user's functions.
    private const double MostReservedSteps = 2000;

    public static LanczosPlan Plan(LinearOperator matrix, IntervalRequest request)
    {
        request.Cancellation.ThrowIfCancellationRequested();
        var errors = new RunErrors(matrix);
        var budget = new Budget(request.Products, request.Rounds);
        if (request.Delta == 0)
        {
            RequireEntries(errors.Operator);
            return new LanczosPlan(request, errors, budget, request.Starts ?? 1, SettlingDelta) { TriesEntries = true };
        }

        var survey = new Survey(errors, budget, request.Delta, request.Seed, request.Cancellation);
        double? roughNorm = Measure(matrix, request, errors, survey);
        int starts = request.Starts ?? StartCount.For(matrix, request, budget, errors, roughNorm);

        // A budget of one product reads a file once, and the certain bound would read it again.
        bool allowsOnePass = matrix.Traits.IsCounted && request.Products == 1;
        return new LanczosPlan(request, errors, budget, starts, request.Delta * (1 - survey.SpentShare))
        {
            TriesEntries = !request.IsMatrixFree && !allowsOnePass,
        };
    }

    private static void RequireEntries(LinearOperator matrix)
    {
        const string NoEntries =
            "A certain upper bound (delta = 0) is computed from a matrix's entries, and this operator has none to "
            + "offer: products alone cannot exclude a larger norm. Use a delta of 1e-12 or more, or store the matrix.";
        if (matrix.Magnitudes is null)
            throw new NotSupportedException(NoEntries);
    }

    /// <summary>
    /// Where the error is not simply relative to the norm, learns the sizes that it depends on, and roughly the norm.
    /// A function or a file is asked for that only if the budget can spare it.
    /// </summary>
    private static double? Measure(LinearOperator matrix, IntervalRequest request, RunErrors errors, Survey survey)
    {
        if (errors.OfStep(ErrorUse.Forecast).Absolute == 0)
            return null;

        bool canSpare = !matrix.Traits.IsCounted || CanSpareProducts(matrix, request);
        survey.MeasureUnknownParts(countedToo: canSpare);
        if (!canSpare)
            return null;

        double roughNorm = survey.Pilot();
        if (errors.OfStep(ErrorUse.Forecast).Absolute > NegligibleError * roughNorm)
            survey.MeasureStoredFactors();
        return roughNorm;
    }

    private static bool CanSpareProducts(LinearOperator matrix, IntervalRequest request)
    {
        int starts = request.Starts ?? 1;
        double steps = StartCount.WorstSteps(matrix.Columns, request.Delta, starts, request.Goal.Tolerance);
        double spare = request.Products - (starts * Math.Min(steps, MostReservedSteps));
        return request.Rounds is null && spare >= Survey.MostMeasuringProducts + 2;
    }
}
