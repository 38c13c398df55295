using System.CommandLine;
using System.Text.Json;
using NormBound.Verification;

namespace NormBound.Cli;

/// <summary><c>normbound risk</c>.</summary>
internal sealed class RiskCommand : Command
{
    // An exact risk is right to one part in a million, or to within 1e-16 if that is more.
    private const int ShownDigits = 6;
    private const double LeastRiskWithAllDigits = 1e-10;

    private const long DefaultDraws = 200_000;
    private const long LeastDraws = 1000;
    private const long MostDraws = 1_000_000_000;
    private const int DigitsOfError = 2;

    private const string Unresolved =
        "few draws or none came near a failure, so the risk is small, but its value and its error are unreliable. "
        + "Raise --draws.";

    private readonly Option<string> spectrum = new("--spectrum")
    {
        Description = "Singular values, in any order and at any scale; 0.02x100 is a hundred values of 0.02.",
        HelpName = "1,0.02x100",
        Required = true,
    };

    private readonly Option<Method?> method = OptionKinds.Methods(
        "The estimator. [default: counterbalance]", OptionKinds.MethodsWithTheta);

    private readonly Option<double?> theta = OptionKinds.Theta("The factor theta.");
    private readonly Option<long?> draws = OptionKinds.Whole(
        "--draws", $"For deflated, whose risk is sampled. [default: {DefaultDraws}]", LeastDraws, MostDraws);

    private readonly Option<long?> seed = OptionKinds.Seed();
    private readonly Option<bool> json = OptionKinds.Json();
    private readonly CancellationToken cancellationToken;

    public RiskCommand(CancellationToken cancellationToken)
        : base("risk", "Compute the chance that a three-product bound is too low on a given spectrum.")
    {
        this.cancellationToken = cancellationToken;
        theta.Required = true;
        this.AddOptions(spectrum, theta, method, draws, seed, json);
        SetAction(Run);
    }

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
        string bound = result.Bound is double most ? Digits.Up(most, ShownDigits) : "none, as it needs theta >= 1";
        string[][] sampling = result.Sampled is SampledRisk sampled ? RowsOf(sampled) : [];
        Output.Table(
        [
            ["risk", $"{risk}  ({meaning})"],
            .. sampling,
            ["effective rank", Digits.Nearest(result.Spectrum.EffectiveRank, ShownDigits)],
            ["theorem's bound", bound],
        ]);
    }

    private static string[][] RowsOf(SampledRisk sampled)
    {
        string error = Digits.Up(sampled.StandardError, DigitsOfError);
        return
        [
            ["standard error", $"{error}  (the risk is sampled from {sampled.Draws} draws, and is not exact)"],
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
