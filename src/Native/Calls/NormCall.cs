using NormBound.Methods;

namespace NormBound.Native;

/// <summary><c>nb_bound</c>, or with a limit <c>nb_decide</c>.</summary>
internal readonly unsafe struct NormCall(NbMatrix* matrix, double? limit, NbOptions* options) : ICall
{
    private const string NoAdjoint =
        "Only the method vanilla can do without products with the adjoint, and its bound is loose. Supply the adjoint.";

    public NbResult Run()
    {
        using var settings = new Settings(options);
        ChosenEstimator estimator = Choose(settings);
        LinearOperator given = CallerMatrix.Of(SizedStructs.Read(matrix, "matrix"));
        if (!given.HasTranspose && estimator.Method != Method.Vanilla)
            throw new MissingAdjointException(NoAdjoint);

        Outcome outcome = estimator.Run(given, settings, settings.Cancellation);

        // On a small budget a mismatch only withdraws the guarantee, and products that are all zero test no adjoint.
        bool isSuspect = !outcome.Estimate.IsGuaranteed || outcome.Estimate.Lower == 0;
        if (isSuspect && given is CallbackOperator { HasTranspose: true })
            given.CheckTranspose(settings.Seed);
        if (outcome.Vector is double[] vector)
            vector.CopyTo(new Span<double>(settings.Given.Vector, vector.Length));
        return NbResult.Of(outcome.Estimate, outcome.Verdict);
    }

    private static Method MethodOf(MethodCode code) => code switch
    {
        MethodCode.Lanczos => Method.Lanczos,
        MethodCode.Counterbalance => Method.Counterbalance,
        MethodCode.Deflated => Method.Deflated,
        MethodCode.Vanilla => Method.Vanilla,
        MethodCode.Dixon => Method.Dixon,
        _ => throw Guard.OutOfRange(code, "an nb_method", "method"),
    };

    /// <summary>Null for 0. A budget beyond the range of int is as good as the largest.</summary>
    private static int? BudgetOf(long count, string name)
    {
        Guard.Range(count, count >= 0, "positive", name);
        return count == 0 ? null : (int)Math.Min(count, int.MaxValue);
    }

    private static void RequireFitsOtherMethod(ChosenEstimator estimator)
    {
        if (estimator.Limit is not null)
            throw new ArgumentException("Only the method lanczos can decide against a limit.");
        if (estimator.WantsVector)
            throw new ArgumentException("Only the method lanczos gives a vector.");
        if (estimator.Rounds is not null)
            throw new ArgumentException("Only the method lanczos takes a budget of rounds.");
        if (estimator is { Method: Method.Deflated, Products: not ProbeEstimator.PaperProducts })
            throw new ArgumentException("The method deflated makes exactly 3 products. To use more, take lanczos.");
    }

    private ChosenEstimator Choose(Settings settings)
    {
        NbOptions given = settings.Given;
        Method method = MethodOf(given.Method);
        Guard.NotNegative(limit ?? 0, nameof(limit));
        int defaultProducts = method == Method.Lanczos ? new BoundOptions().Products : ProbeEstimator.PaperProducts;
        int products = BudgetOf(given.Products, "products") ?? defaultProducts;
        var estimator =
            new ChosenEstimator(method, given.Delta, settings.Tolerance, products, Calibration.Sharp, settings.Seed)
            {
                Rounds = BudgetOf(given.Rounds, "rounds"),
                Limit = limit,
                WantsVector = given.Vector is not null,
            };
        if (method != Method.Lanczos)
            RequireFitsOtherMethod(estimator);
        return estimator;
    }
}
