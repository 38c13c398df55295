namespace NormBound.Methods;

/// <summary>
/// Measures what an expression's error depends on: the sizes of its parts, by short Lanczos runs of their own.
/// </summary>
internal sealed class Survey(RunErrors errors, Budget budget, double delta, long seed, CancellationToken cancellation)
{
    /// <summary>The most products with a user's function or a file that measuring its size takes.</summary>
    public const int MostMeasuringProducts = 120;

    /// <summary>Measured sizes are too low with at most this share of δ, all together.</summary>
    public const double MeasuringShare = 1e-9;

    // The measured sizes are this much too large at most, all multiplied together.
    private const double Looseness = 16;
    private const int MostFreeProducts = 2000;

    // At such a δ, fewer starts would need more products.
    private const int LeastStarts = 6;

    private const long PilotStream = 1;
    private const long FirstPartStream = 2;

    /// <summary>The share of δ that has been spent on sizes.</summary>
    public double SpentShare { get; private set; }

    /// <summary>Measures the parts without whose size the error has no bound.</summary>
    public void MeasureUnknownParts(bool countedToo)
    {
        if (errors.Expression.IsNeeded)
            Measure(part => !part.HasOwnSize && (countedToo || !part.Traits.IsCounted));
    }

    /// <summary>Measures the stored factors, whose certain sizes can be √n times too large each.</summary>
    public void MeasureStoredFactors() => Measure(part => !part.Traits.IsCounted);

    /// <summary>A rough lower bound on the norm, from one round of a probe that the run itself does not use.</summary>
    public double Pilot()
    {
        var sweep = new Sweep(errors.Operator, inputs: 1, returns: 1);
        Generator.ForProbes(seed, PilotStream).FillNormal(sweep.Inputs[0]);
        Vectors.Normalise(sweep.Inputs[0], Vectors.Norm(sweep.Inputs[0]), sweep.Inputs[0]);
        errors.Operator.Run(sweep);
        if (errors.Operator.Traits.IsCounted)
            budget.Spend(products: 2, steps: 2);
        return sweep.ReturnNorm(0);
    }

    private void Measure(Func<WatchedPart, bool> isWanted)
    {
        IReadOnlyList<WatchedPart> parts = errors.Expression.Parts;
        int mostProducts = 0;
        for (int i = 0; i < parts.Count; i++)
        {
            WatchedPart part = parts[i];
            if (part.MeasuredSize is not null || !part.HasTranspose || !isWanted(part))
                continue;

            var goal = new Goal(Tolerance: Math.Pow(Looseness, 1.0 / parts.Count) - 1);
            int products = part.Traits.IsCounted ? MostMeasuringProducts : MostFreeProducts;
            var request = new IntervalRequest(MeasuringShare * delta / parts.Count, goal, products, seed)
            {
                IsMatrixFree = true,
                Stream = FirstPartStream + i,
                Cancellation = cancellation,
            };
            Findings size = Lanczos.Run(PlanOfPart(part.Part, request));
            SpentShare = MeasuringShare;
            part.MeasuredSize = size.OfUpper == Guarantee.None ? null : size.Upper;
            if (part.Traits.IsCounted)
            {
                mostProducts = Math.Max(mostProducts, size.Products);
                budget.Spend(products: 0, Budget.StepsInRound * size.Rounds);
            }
        }

        budget.Spend(mostProducts, steps: 0);
    }

    private static LanczosPlan PlanOfPart(LinearOperator part, IntervalRequest request)
    {
        var errors = new RunErrors(part);
        var budget = new Budget(request.Products, request.Rounds);
        int starts = Math.Max(LeastStarts, StartCount.For(part, request, budget, errors, roughNorm: null));
        return new LanczosPlan(request, errors, budget, starts, request.Delta);
    }
}
