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
        "The estimator. [default: lanczos]", [Method.Lanczos, .. OptionKinds.MethodsWithTheta]);

    private readonly Option<double?> delta = OptionKinds.DeltaOrZero(
        "The chance that the upper bound is too low; 0 asks for a certain one. [default: 1e-6 for Lanczos, else 0.05]");

    private readonly Option<double?> tolerance =
        OptionKinds.Tolerance("Lanczos stops at upper <= (1 + tolerance) * lower. [default: 0.01]");

    private readonly Option<long?> products = OptionKinds.Whole(
        "--products", "The budget of products. [default: 10000 for Lanczos, else 3]", least: 1, most: int.MaxValue);

    private readonly Option<long?> starts = OptionKinds.Whole(
        "--starts", "Lanczos's random starts; more take fewer rounds. [default: chosen]", least: 1, MostStarts);

    private readonly Option<long?> rounds = OptionKinds.Whole(
        "--rounds", "Lanczos's budget of rounds, each one reading of the rows.", least: 1, most: int.MaxValue);

    private readonly Option<double?> atMost = OptionKinds.AtMost("the norm");
    private readonly Option<Calibration?> calibration = OptionKinds.Calibrations();
    private readonly Option<long?> seed = OptionKinds.Seed();

    public Option<string> Vector { get; } = new(VectorFile.Option)
    {
        Description = "Also write a unit vector x with |Ax| >= lower, which is about the top singular vector.",
        HelpName = "OUT.npy",
    };

    public Option[] All => [method, delta, tolerance, atMost, Vector, products, starts, rounds, calibration, seed];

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
            Seed: parsed.GetValue(seed))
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
            throw new UsageException($"--vector runs one start again, so it needs --products {leastProducts} or more.");
        if (estimator.Rounds < LeastRounds)
            throw new UsageException($"--vector runs one start again, so it needs --rounds {LeastRounds} or more.");
    }

    private void CheckOtherMethod(ChosenEstimator estimator, ParseResult parsed)
    {
        string word = estimator.Method.Word();
        if (estimator.Limit is not null)
            throw new UsageException($"--at-most runs until it knows, which {word} cannot. Drop --method.");
        if (estimator.WantsVector)
            throw new UsageException($"--vector comes from the steps of lanczos, and not from {word}. Drop --method.");
        if (estimator.Delta == 0)
            throw new UsageException($"--delta 0 asks for a certain bound, which {word} cannot give. Drop --method.");
        if (estimator is { Method: Method.Deflated, Products: not PaperProducts })
            throw new UsageException("deflated makes exactly 3 products. To make good use of more, drop --method.");

        // This throws if there is no θ for these settings.
        _ = Theta.For(estimator.Method, estimator.Delta, estimator.Calibration, estimator.Products);
        Option[] ofLanczos = [tolerance, starts, rounds];
        foreach (Option option in ofLanczos.Where(option => parsed.GetResult(option) is not null))
            Output.Warn($"{option.Name} has no effect on {word}; only lanczos has it.");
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
