using System.CommandLine;
using System.Text.Json;
using NormBound.Verification;

namespace NormBound.Cli;

/// <summary><c>normbound risk</c>.</summary>
internal sealed class RiskCommand : ToolCommand
{
    // An exact risk is right to one part in a million, or to within 1e-16 if that is more.
    private const int ShownDigits = 6;
    private const double LeastRiskWithAllDigits = 1e-10;

    private const long DefaultDraws = 200_000;
    private const long LeastDraws = 1000;
    private const long MostDraws = 1_000_000_000;
    private const int DigitsOfError = 2;

    private const string Unresolved =
        "few samples or none came near to being too low, so the risk is small, but its value and its standard error "
        + "are unreliable. Raise --draws.";

    private readonly Option<string> spectrum = new("--spectrum")
    {
        Description = "The singular values, in any order and at any scale. 1,0.02x100 is one value of 1 and a hundred "
            + "of 0.02. [required]",
        HelpName = "VALUES",
        Required = true,
    };

    private readonly Option<Method?> method = OptionKinds.Methods(
        "The estimator. [default: counterbalance]", OptionKinds.MethodsWithTheta);

    private readonly Option<double?> theta = OptionKinds.Theta("The safety factor. [required]");
    private readonly Option<long?> draws = OptionKinds.Whole(
        "--draws", $"How many samples to take. [default: {DefaultDraws}]", LeastDraws, MostDraws);

    private readonly Option<long?> seed = OptionKinds.Seed();
    private readonly Option<bool> json = OptionKinds.Json();
    private readonly CancellationToken cancellationToken;

    public RiskCommand(CancellationToken cancellationToken)
        : base("risk", "Compute the chance that an estimator is too low on one matrix.")
    {
        this.cancellationToken = cancellationToken;
        theta.Required = true;
        AddGroup("The matrix and the estimator", spectrum, theta, method);
        AddGroup("For deflated, whose risk is estimated by sampling", draws, seed);
        AddGroup("Output", json);
        SetAction(Run);
    }

    public override string Syntax => "--spectrum VALUES --theta NUMBER [options]";

    public override string Explanation =>
        "A three-product estimator makes three matrix-vector products, and multiplies its result by a safety "
        + "factor theta. Its risk is the chance that this is below the norm, which depends only on the matrix's "
        + "singular values.";

    public override Example[] Examples =>
    [
        new(
            "The paper's theta for delta = 0.01, on a matrix where its risk is 0.0129.",
            "risk --spectrum 1,0.02x100 --theta 2.46"),
        new("The vanilla estimator on a matrix of rank one.", "risk --spectrum 1 --theta 7.9 --method vanilla"),
    ];

    private int Run(ParseResult parsed)
    {
        var values = Spectrum.Parse(parsed.GetRequiredValue(spectrum));
        Method chosen = parsed.GetValue(method) ?? Method.Counterbalance;
        double factor = parsed.GetValue(theta)!.Value;

        SampledRisk? sampled = SampleIfNeeded(parsed, chosen, factor, values);
        if (sampled is { IsResolved: false })
            Output.Warn(Unresolved);
        double probability = sampled?.Probability ?? Risk.Exact(chosen, factor, values, cancellationToken);
        double? bound = Risk.Bound(chosen, factor, values.EffectiveRank);
        var result = new Result(chosen, factor, values, probability, bound, sampled);

        if (parsed.GetValue(json))
            Output.Json(writer => WriteJson(writer, result));
        else
            PrintText(result);
        return ExitCode.Success;
    }

    private SampledRisk? SampleIfNeeded(ParseResult parsed, Method chosen, double factor, Spectrum values)
    {
        if (chosen == Method.Deflated)
        {
            long count = parsed.GetValue(draws) ?? DefaultDraws;
            return DeflatedRisk.Sample(factor, values, count, Seeds.Resolve(parsed.GetValue(seed)), cancellationToken);
        }

        foreach (Option option in new[] { draws, seed }.Where(option => parsed.GetResult(option) is not null))
            Output.Warn($"{option.Name} has no effect on {chosen.Word()}, whose risk is exact.");
        return null;
    }

    private static void PrintText(Result result)
    {
        string risk = Digits.Nearest(result.Probability, ShownDigits);
        string meaning = $"the chance that {result.Method.Word()} with theta {Digits.Exact(result.Theta)} is too low";
        if (result is { Sampled: null, Probability: < LeastRiskWithAllDigits })
            meaning += ", to within 1e-16";
        string rank = Digits.Nearest(result.Spectrum.EffectiveRank, ShownDigits);
        string bound = result.Bound is double most
            ? $"{Digits.Up(most, ShownDigits)}  (no matrix of this effective rank has a greater risk)"
            : "none, as it needs theta >= 1";
        string[][] sampling = result.Sampled is SampledRisk sampled ? RowsOf(sampled) : [];
        Output.Table(
        [
            ["risk", $"{risk}  ({meaning})"],
            .. sampling,
            ["effective rank", $"{rank}  (the sum of the squared singular values, over the largest square)"],
            ["theorem's bound", bound],
        ]);
    }

    private static string[][] RowsOf(SampledRisk sampled)
    {
        string error = Digits.Up(sampled.StandardError, DigitsOfError);
        return
        [
            ["standard error", $"{error}  (the risk is not exact, but estimated from {sampled.Draws} samples)"],
            ["seed", $"{sampled.Seed}"],
        ];
    }

    private static void WriteJson(Utf8JsonWriter json, Result result)
    {
        json.WriteStartObject();
        json.WriteString("method", result.Method.Word());
        json.WriteNumber("theta", result.Theta);
        json.WriteString("spectrum", result.Spectrum.ToString());
        json.WriteNumber("probability", result.Probability);
        json.WriteNumber("error", result.Sampled?.StandardError ?? Risk.Error(result.Probability));
        json.WriteBoolean("sampled", result.Sampled is not null);
        if (result.Sampled is SampledRisk sampled)
        {
            json.WriteNumber("draws", sampled.Draws);
            json.WriteNumber("seed", sampled.Seed);
        }

        json.WriteNumber("effective_rank", result.Spectrum.EffectiveRank);
        json.WriteOptional("bound", result.Bound);
        json.WriteEndObject();
    }

    private sealed record Result(
        Method Method, double Theta, Spectrum Spectrum, double Probability, double? Bound, SampledRisk? Sampled);
}
