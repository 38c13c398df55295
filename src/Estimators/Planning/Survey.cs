namespace NormBound.Methods;

/// <summary>
/// Measures, before a run, what the error of its operator depends on: the precision of a user's functions, the sizes of
/// an expression's parts, and how far errors grow along a chain of factors. Parts in memory are measured for free. The
/// others share the allowance, and since one product with the whole is one with each part, the dearest part counts.
/// </summary>
internal sealed class Survey(
    WatchedExpression expression, Budget allowance, double delta, long seed, CancellationToken cancellation)
{
    /// <summary>Measured sizes are too low with at most this share of δ, all together.</summary>
    public const double MeasuringShare = 1e-9;

    // The measured sizes are this much too large at most, multiplied together over their places in the expression.
    // In single precision, looser ones would cost the run more starts than they save here.
    private const double Looseness = 4;
    private const double LoosenessInSingle = 1.5;

    // The bound on a chain's inverse enters its error twice.
    private const double ToleranceOfChain = 0.5;

    private const int MostProductsOfSize = 2000;

    // At such a δ, fewer starts would need more products. With these many, the quantile of χ² is above 1e-9 even at a δ
    // of 1e-27, so the starts need no finer resolution than one start does at the least δ that users may ask for.
    private const int LeastStarts = 6;

    private const int ProductsOfPilot = 2;
    private const int ProductsOfPrecision = ProductsOfPilot + Defects.Products;
    private const int RoundsOfPrecision = 2;

    // The pilot of a chain's scales, and a round of checked solves, each of which is two products.
    private const int ProductsOfSolve = 2;
    private const int ProductsOfScales = 3;
    private const int RoundsOfScales = 2;
    private const int ProductsBeforeChain = ProductsOfScales + (ProductsOfSolve * ProductsOfPilot);
    private const int RoundsBeforeChain = RoundsOfScales + ProductsOfSolve;

    private double? gainOfWhole;

    /// <summary>The share of δ that has been spent on sizes.</summary>
    public double SpentShare { get; private set; }

    /// <summary>A check needs whole images, and those of a matrix on many machines may fit on none.</summary>
    public static bool CanCheck(LinearOperator function) =>
        function.HasTranspose && function.Traits.Sweeps != SweepKind.HoldsImages;

    /// <summary>Measures each function's default precision, and checks each declared one.</summary>
    public void MeasurePrecisions()
    {
        // The sizes need the other half.
        if (!allowance.Allows(2 * ProductsOfPrecision, 2 * RoundsOfPrecision))
            return;

        double? largestGain = null;
        foreach ((int index, WatchedPart part) in expression.Parts.Index())
        {
            if (part.Traits.ErrorBasis != Guarantee.Declared || !CanCheck(part.Part))
                continue;
            cancellation.ThrowIfCancellationRequested();
            double gain = MeasurePrecision(part, Generator.ForProbes(seed, Streams.PrecisionOfPart(index)));
            largestGain = Math.Max(largestGain ?? 0, gain);
        }

        // A pilot that finds nothing is not followed by a check.
        if (largestGain == 0)
            allowance.SpendRounds(ProductsOfPilot, moreRounds: 1);
        if (largestGain > 0)
            allowance.SpendRounds(ProductsOfPrecision, RoundsOfPrecision);
        if (!expression.Original.Traits.IsExpression)
            gainOfWhole = largestGain;
    }

    /// <summary>Measures the parts without whose size the error has no bound.</summary>
    public void MeasureUnknownSizes()
    {
        if (expression.IsNeeded)
            MeasureSizes(part => !part.HasOwnSize);
    }

    /// <summary>A rough lower bound on the norm of the whole, or null if the allowance has no room for it.</summary>
    public double? RoughNorm()
    {
        if (gainOfWhole is not null)
            return gainOfWhole;
        if (expression.Original.Traits.IsCounted)
        {
            if (!allowance.Allows(ProductsOfPilot, moreRounds: 1))
                return null;
            allowance.SpendRounds(ProductsOfPilot, moreRounds: 1);
        }

        var generator = Generator.ForProbes(seed, Streams.Pilot);
        return Pilot(expression.WhereNeeded, ref generator).ReturnNorm(0);
    }

    /// <summary>Lowers an error that has a bound already, for as long as it matters.</summary>
    public void Tighten(Func<bool> errorMatters)
    {
        if (!errorMatters())
            return;
        foreach ((int index, WatchedSteps chain) in expression.Chains.Index())
        {
            try
            {
                MeasureChain(chain, index);
            }
            catch (ArithmeticException) when (!chain.Traits.IsCounted)
            {
                // A stretch of the chain overflows on vectors that the chain never gives it. The plain bound stands.
            }
        }

        // The certain size of a stored factor can be √n times too large.
        if (errorMatters())
            MeasureSizes(part => !part.Traits.IsCounted);
    }

    /// <summary>One round from a random direction.</summary>
    private static Sweep Pilot(LinearOperator matrix, ref Generator generator)
    {
        var sweep = new Sweep(matrix, inputs: 1, returns: 1);
        generator.FillDirection(sweep.Inputs[0]);
        matrix.Run(sweep);
        return sweep;
    }

    /// <summary>Takes the defects at a vector that a round has brought near the top, and returns its gain.</summary>
    private static double MeasurePrecision(WatchedPart part, Generator generator)
    {
        // The gain is a lower bound on the norm, and a declared precision is relative to the norm itself.
        const double NormOverGain = 2;

        double[] x = Pilot(part.Part, ref generator).Returns[0];
        if (Vectors.MakeUnit(x) == 0)
            return 0;
        Defects defects = Defects.At(part.Part, x, generator);
        ErrorBound stated = part.Part.Error(ErrorUse.Whole);
        double statedError = stated.At(NormOverGain * defects.Gain);
        defects.RequireTranspose(statedError);

        // Underflow has its own bound, and is no lack of precision.
        bool isDefault = part.Traits.PrecisionFloor > 0;
        double measured = defects.LeastError > stated.At(0) ? defects.MeasuredError / defects.Gain : 0;
        if (isDefault || defects.LeastError > statedError)
            part.MeasuredPrecision = Math.Max(measured, part.Traits.PrecisionFloor);
        return defects.Gain;
    }

    private void MeasureSizes(Func<WatchedPart, bool> isWanted)
    {
        IReadOnlyList<WatchedPart> parts = expression.Parts;
        bool isSingle = expression.Original.Precision >= LinearOperator.SinglePrecision;
        double tolerance = Math.Pow(isSingle ? LoosenessInSingle : Looseness, 1.0 / expression.Places) - 1;
        int products = 0;
        int rounds = 0;
        foreach ((int index, WatchedPart part) in parts.Index())
        {
            if (part.MeasuredSize is not null || !part.HasTranspose || !isWanted(part))
                continue;

            // The pilot and the chains may need the other half.
            Budget budget = part.Traits.IsCounted ? ShareOfAllowance(divisor: 2) : FreeBudget();
            LinearOperator measured = part.MeasuredPrecision is null ? part.Part : part;
            part.MeasuredSize = UpperBound(measured, tolerance, parts.Count, Streams.SizeOfPart(index), budget);
            if (part.Traits.IsCounted)
            {
                products = Math.Max(products, budget.Products);
                rounds = Math.Max(rounds, budget.Rounds);
            }
        }

        allowance.SpendRounds(products, rounds);
    }

    private void MeasureChain(WatchedSteps chain, int index)
    {
        if (chain.Traits.IsCounted)
        {
            if (!allowance.Allows(ProductsBeforeChain, RoundsBeforeChain))
                return;
            allowance.SpendRounds(ProductsOfScales, RoundsOfScales);
        }

        var ofScales = Generator.ForProbes(seed, Streams.ScalesOfChain(index));
        if (chain.PrepareMeasuring(ofScales) is not var (inverse, accept))
            return;

        // Its vectors are as long as all the layers together.
        if (StartCount.MostInMemory(inverse, LeastStarts) < LeastStarts)
            return;

        // The residuals of a pilot tell how many starts the solves need.
        var generator = Generator.ForProbes(seed, Streams.PilotOfChain(index));
        Pilot(inverse, ref generator);
        if (chain.Traits.IsCounted)
            allowance.SpendRounds(ProductsOfSolve * ProductsOfPilot, ProductsOfSolve);

        Budget budget = chain.Traits.IsCounted ? ShareOfAllowance(ProductsOfSolve) : FreeBudget();
        int chains = expression.Chains.Count;
        if (UpperBound(inverse, ToleranceOfChain, chains, Streams.SizeOfChain(index), budget) is double inverseNorm)
            accept(inverseNorm);
        if (chain.Traits.IsCounted)
            allowance.SpendRounds(ProductsOfSolve * budget.Products, ProductsOfSolve * budget.Rounds);
    }

    private static Budget FreeBudget() => new(MostProductsOfSize, mostRounds: null);

    private Budget ShareOfAllowance(int divisor) =>
        new(Math.Min(allowance.ProductsLeft / divisor, MostProductsOfSize), allowance.RoundsLeft / divisor);

    /// <summary>
    /// A crude upper bound on a norm, by a Lanczos run of its own; null if there is no proved one within the budget.
    /// Half of the measuring share is for the parts, and half for the chains. This one has that many fellows.
    /// </summary>
    private double? UpperBound(LinearOperator matrix, double tolerance, int fellows, long stream, Budget budget)
    {
        if (!budget.Allows(Budget.StepsInRound * LeastStarts, moreRounds: 1))
            return null;

        double ownDelta = MeasuringShare * delta / 2 / fellows;
        var request = new IntervalRequest(ownDelta, new Goal(tolerance), budget.ProductsLeft, seed)
        {
            IsMatrixFree = true,
            Stream = stream,
            Cancellation = cancellation,
        };
        var errors = new RunErrors(matrix);
        int starts = Math.Max(LeastStarts, StartCount.For(matrix, request, budget, errors, roughNorm: null));
        Findings size = Lanczos.Run(new LanczosPlan(request, errors, budget, starts, ownDelta)).Findings;
        SpentShare = MeasuringShare;
        return size.OfUpper == Guarantee.None ? null : size.Upper;
    }
}
