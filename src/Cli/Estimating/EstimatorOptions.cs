using System.CommandLine;
using NormBound.Methods;

namespace NormBound.Cli;

/// <summary>The options of <c>estimate</c> that choose its estimator.</summary>
internal sealed class EstimatorOptions
{
    // The library's defaults. The three-product estimators share the paper's.
    private const double LanczosDelta = 1e-6;
    private const double LanczosTolerance = 0.01;
    private const int LanczosProducts = 10_000;
    private const int MostStarts = 1024;
    private const double PaperDelta = 0.05;
    private const int PaperProducts = 3;

    private readonly Option<Method?> method = OptionKinds.Methods(
        "lanczos works until the bounds are close. The others make three products, and give a loose bound. "
        + "[default: lanczos]",
        [Method.Lanczos, .. OptionKinds.MethodsWithTheta]);

    private readonly Option<double?> delta = OptionKinds.DeltaOrZero(
        "The chance, at most, that the upper bound is too low. 0 asks for a certain bound, which may be looser. "
        + "[default: 1e-6 for lanczos, else 0.05]");

    private readonly Option<double?> tolerance = OptionKinds.Tolerance();

    private readonly Option<long?> products = OptionKinds.Whole(
        "--products",
        "The most matrix-vector products to make. [default: 10000 for lanczos, else 3]",
        least: 1,
        most: int.MaxValue);

    private readonly Option<long?> starts = OptionKinds.Whole(
        "--starts",
        "How many random vectors lanczos starts from. More of them take more products, but fewer passes over the "
        + "matrix. [default: chosen for speed]",
        least: 1,
        MostStarts);

    private readonly Option<long?> rounds = OptionKinds.Whole(
        "--rounds",
        "The most times that lanczos may multiply its vectors by the matrix and then by its transpose. "
        + "With --stream, each time reads a file in row order once. [default: no limit]",
        least: 1,
        most: int.MaxValue);

    private readonly Option<double?> atMost = OptionKinds.AtMost("the norm");
    private readonly Option<Calibration?> calibration = OptionKinds.Calibrations();

    public Option<long?> Seed { get; } = OptionKinds.Seed();

    public Option<string> Vector { get; } = new(VectorFile.Option)
    {
        Description = "Also write a unit vector x with |Ax| >= lower, which is near the top singular vector.",
        HelpName = "OUT.npy",
    };

    public Option[] Goal => [delta, tolerance, atMost];

    public Option[] Work => [method, products, rounds, starts, calibration];

    /// <summary>Fills in the defaults, and checks the options against each other.</summary>
    public ChosenEstimator From(ParseResult parsed)
    {
        Method chosen = parsed.GetValue(method) ?? Method.Lanczos;
        bool isLanczos = chosen == Method.Lanczos;
        double defaultDelta = isLanczos ? LanczosDelta : PaperDelta;
        int defaultProducts = isLanczos ? LanczosProducts : PaperProducts;
        var estimator = new ChosenEstimator(
            chosen,
            Delta: parsed.GetValue(delta) ?? defaultDelta,
            Tolerance: parsed.GetValue(tolerance) ?? LanczosTolerance,
            Products: (int)(parsed.GetValue(products) ?? defaultProducts),
            Calibration: parsed.GetValue(calibration) ?? Calibration.Sharp,
            Seed: parsed.GetValue(Seed))
        {
            Starts = (int?)parsed.GetValue(starts),
            Rounds = (int?)parsed.GetValue(rounds),
            Limit = parsed.GetValue(atMost),
            WantsVector = parsed.GetValue(Vector) is not null,
        };

        if (isLanczos)
            CheckLanczos(estimator, parsed);
        else
            CheckOtherMethod(estimator, parsed);
        if (IsIgnored(estimator.Calibration, chosen))
            Output.Warn(HasNoEffect(estimator.Calibration, chosen));
        return estimator;
    }

    private void CheckLanczos(ChosenEstimator estimator, ParseResult parsed)
    {
        if (estimator.Products < estimator.Starts)
            throw new UsageException($"--starts {estimator.Starts} needs at least as many --products.");
        if (estimator.Limit is not null && parsed.GetValue(tolerance) is not null)
            Output.Warn(OptionKinds.ToleranceIsIgnored);
        if (!estimator.WantsVector)
            return;

        int leastProducts = IntervalRequest.LeastProductsWithWitness(estimator.Starts);
        const int LeastRounds = IntervalRequest.LeastRoundsWithWitness;
        if (estimator.Products < leastProducts)
            throw new UsageException($"--vector takes extra work, so it needs --products {leastProducts} or more.");
        if (estimator.Rounds < LeastRounds)
            throw new UsageException($"--vector takes extra work, so it needs --rounds {LeastRounds} or more.");
    }

    private void CheckOtherMethod(ChosenEstimator estimator, ParseResult parsed)
    {
        string word = estimator.Method.Word();
        if (estimator.Limit is not null)
            throw new UsageException($"--at-most works only with lanczos, and not with {word}. Drop --method.");
        if (estimator.WantsVector)
            throw new UsageException($"--vector works only with lanczos, and not with {word}. Drop --method.");
        if (estimator.Delta == 0)
            throw new UsageException($"--delta 0 asks for a certain bound, which {word} cannot give. Drop --method.");
        if (estimator is { Method: Method.Deflated, Products: not PaperProducts })
            throw new UsageException("deflated makes exactly 3 products. To make good use of more, drop --method.");

        // This throws if there is no θ for these settings.
        _ = Theta.For(estimator.Method, estimator.Delta, estimator.Calibration, estimator.Products);
        Option[] ofLanczos = [tolerance, starts, rounds];
        foreach (Option option in ofLanczos.Where(option => parsed.GetResult(option) is not null))
            Output.Warn($"{option.Name} has no effect on {word}; it is an option of lanczos.");
    }

    private static bool IsIgnored(Calibration calibration, Method method) => method switch
    {
        Method.Counterbalance => false,
        Method.Vanilla => calibration == Calibration.Theorem,
        _ => calibration != Calibration.Sharp,
    };

    private static string HasNoEffect(Calibration calibration, Method method)
    {
        string caution = calibration == Calibration.PublishedUnsafe ? " (unsafe)" : "";
        return $"--calibration {calibration.Word()}{caution} has no effect on {method.Word()}; "
            + "see --method counterbalance.";
    }
}
