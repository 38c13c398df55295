namespace NormBound.Methods;

/// <summary>
/// Chooses the number of starts before any is drawn. One makes the fewest products. More make fewer rounds, and
/// tolerate larger errors. Every choice keeps the promise, so the rules here affect only time and tightness.
/// </summary>
/// <param name="matrix">Gives the shape and the storage.</param>
/// <param name="request">Gives δ and the goal.</param>
/// <param name="budget">What is left for the run.</param>
/// <param name="error">The expected error of a step, relative to the norm.</param>
/// <param name="proportionalError">The part of it that grows with σ, and so can leave no upper end at all.</param>
internal sealed class StartCount(
    LinearOperator matrix, IntervalRequest request, Budget budget, double error, double proportionalError)
{
    /// <summary>Past this, √q grows by less than a factor of two.</summary>
    public const int Most = 64;

    // Where no number can meet the tolerance, this one is within a factor of two of the tightest.
    private const int WhenOutOfReach = 16;

    // Where rounds are scarce, more than this tighten the bound by only a few percent each.
    private const int WhenRoundsAreScarce = 12;

    // The errors add ε·σΣy to a share. σΣy is never below 1, and stays below 3/tolerance in experiments.
    private const double LeastSensitivity = 4;
    private const double SensitivityTimesTolerance = 3;

    // This is enough unless much of the spectrum is within the tolerance of its top, as for an orthogonal matrix.
    private const double UsualSensitivityTimesTolerance = 0.25;

    // Few runs are as long as the worst case at a tiny tolerance, so starts that precision needs are not judged by it.
    private const double LongestExpectedRun = 2000;

    // A limit of three times the norm is to take six rounds, of which a matrix stored by columns loses half a one.
    private const double EasyTolerance = 2;
    private const int EasySteps = 11;

    // What a start needs for each row and column, with the operators' own work vectors.
    private const double BytesPerIndex = 5 * sizeof(double);
    private const double AlwaysAffordableBytes = 1 << 24;
    private const double ShareOfMemoryBesideMatrix = 1.0 / 8;
    private const double ShareOfMemoryAlone = 1.0 / 3;

    /// <summary>Without a rough norm, an absolute error cannot be weighed, so the precision stands in.</summary>
    public static int For(
        LinearOperator matrix, IntervalRequest request, Budget budget, RunErrors errors, double? roughNorm)
    {
        ErrorBound error = errors.OfStep(ErrorUse.Forecast);
        bool isUnweighed = roughNorm is null && error.Absolute > 0 && matrix.Traits.IsExpression;
        double relative = isUnweighed ? Math.Max(error.Relative, matrix.Precision) : error.Relative;
        double absolute = roughNorm is double norm && error.Absolute > 0 ? error.Absolute / norm : 0;
        return new StartCount(matrix, request, budget, relative + absolute, relative).Choose();
    }

    /// <summary>The steps within which the starts meet a tolerance on any matrix, after Chebyshev.</summary>
    public static double WorstSteps(int columns, double delta, int starts, double tolerance)
    {
        // The constant allows for starts that are longer than usual, and for the last polynomial standing for all.
        const double Allowance = 20;
        double growth = Math.Log(1 + tolerance + Math.Sqrt(tolerance * (2 + tolerance)));
        return 1 + (Math.Log(Allowance / LeastShare(columns, delta, starts)) / growth);
    }

    /// <summary>Whether the starts meet a tolerance on most matrices, with errors of this share of the norm.</summary>
    public static bool UsuallyTolerates(double error, int columns, double delta, int starts, double tolerance) =>
        (LeastSensitivity + (UsualSensitivityTimesTolerance / tolerance)) * error <= LeastShare(columns, delta, starts);

    /// <summary>It goes by all the memory that the process may use. What is free would depend on timing.</summary>
    public static int MostInMemory(LinearOperator matrix, int wanted)
    {
        double bytesPerStart = BytesPerIndex * ((double)Sweep.ImageLength(matrix) + matrix.Columns);
        if (wanted * bytesPerStart <= AlwaysAffordableBytes)
            return wanted;
        double share = matrix.Traits.IsCounted ? ShareOfMemoryAlone : ShareOfMemoryBesideMatrix;
        double bytes = share * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return (int)Math.Clamp(bytes / bytesPerStart, 1, wanted);
    }

    /// <summary>The usual value of √q.</summary>
    private static double LeastShare(int columns, double delta, int starts) =>
        columns == 1 ? 1 : Math.Sqrt(ChiSquareQuantile.Below(starts, delta) / starts / columns);

    private int Choose()
    {
        int affordable = Math.Min(budget.ProductsLeft, Most);
        int needed = FewestThatTolerate(LeastSensitivity * proportionalError) ?? affordable;
        needed = Math.Min(needed, affordable);
        if (proportionalError >= LeastShare(needed))
            return 1;

        int precise = Math.Max(needed, ForTolerance(needed));
        int starts = MostThatFit(needed, precise, LongestExpectedRun);
        if (!request.IsMatrixFree)
        {
            starts = MostThatFit(starts, ForSpeed(starts), longestRun: double.PositiveInfinity);
            starts = ForScarceRounds(starts);
        }

        return starts == 1 ? 1 : Math.Min(starts, MostInMemory(matrix, starts));
    }

    private double LeastShare(int starts) => LeastShare(matrix.Columns, request.Delta, starts);

    private double WorstSteps(int starts, double tolerance) =>
        WorstSteps(matrix.Columns, request.Delta, starts, tolerance);

    private int ForTolerance(int needed)
    {
        double sensitivity = LeastSensitivity + (SensitivityTimesTolerance / request.Goal.Tolerance);
        return FewestThatTolerate(sensitivity * error) ?? Math.Min(Math.Max(WhenOutOfReach, 2 * needed), Most);
    }

    private int? FewestThatTolerate(double share)
    {
        if (share <= LeastShare(1))
            return 1;
        if (!(share <= LeastShare(Most)))
            return null;
        int starts = 2;
        while (share > LeastShare(starts))
            starts++;
        return starts;
    }

    private int ForSpeed(int starts)
    {
        if (request.Goal.Limit is not null)
        {
            while (starts < WhenRoundsAreScarce && WorstSteps(starts, EasyTolerance) > EasySteps)
                starts++;
        }

        return Math.Max(starts, matrix.Traits.BestStarts);
    }

    /// <summary>More starts, while the rounds would end before the tolerance is sure or the products do.</summary>
    private int ForScarceRounds(int starts)
    {
        long steps = budget.StepsFor(vectors: 1);
        while (starts < WhenRoundsAreScarce
            && (starts + 1) * steps <= budget.ProductsLeft
            && WorstSteps(starts, request.Goal.Tolerance) > steps)
        {
            starts++;
        }

        return starts;
    }

    /// <summary>The most starts in a range that are sure to finish within the budget, or else the least.</summary>
    private int MostThatFit(int least, int most, double longestRun)
    {
        for (int starts = most; starts > least; starts--)
        {
            double steps = Math.Min(WorstSteps(starts, request.Goal.Tolerance), longestRun);
            if (starts * Math.Min(steps, budget.StepsFor(vectors: 1)) <= budget.ProductsLeft)
                return starts;
        }

        return least;
    }
}
