using System.CommandLine;
using System.Text.Json;
using NormBound.Verification;

namespace NormBound.Cli;

/// <summary><c>normbound verify</c>.</summary>
internal sealed class VerifyCommand : Command
{
    private const string Caveat = "A pass is a search, not a proof. The guarantee comes from the proof of the calibration.";

    private static readonly Method[] AllMethods = [Method.Counterbalance, Method.Vanilla, Method.Dixon];

    private readonly Option<double[]> deltas = OptionKinds.Deltas();
    private readonly Option<Calibration?> calibration = OptionKinds.Calibrations();
    private readonly Option<double?> theta = OptionKinds.Theta("Check your own factor against one --delta.");
    private readonly Option<Method?> method = OptionKinds.Methods("Check one method. [default: all three, or with --theta counterbalance]", AllMethods);
    private readonly Option<long?> seed = OptionKinds.Seed();
    private readonly Option<bool> json = OptionKinds.Json();
    private readonly CancellationToken cancellationToken;

    public VerifyCommand(CancellationToken cancellationToken)
        : base("verify", "Hunt for a spectrum on which a calibration is too low more often than delta. Exits 1 if it finds one.")
    {
        this.cancellationToken = cancellationToken;
        foreach (Option option in (Option[])[deltas, calibration, theta, method, seed, json])
            Add(option);
        SetAction(Run);
    }

    private static string RiskCommandFor(WorstCase worst) => $"normbound risk --method {worst.Method.Word()} --spectrum {worst.Spectrum} --theta {Digits.Exact(worst.Theta)}";

    private static void PrintText(WorstCase[] cases, long seed)
    {
        Output.Table(
        [
            ["method", "delta", "theta", "worst risk", "sampled", "verdict", "spectrum"],
            .. cases.Select(worst => new[]
            {
                worst.Method.Word(), Digits.Exact(worst.Delta), Digits.Nearest(worst.Theta, 7), Digits.Nearest(worst.Probability, 6),
                worst.Sampled is { } sample ? $"{Digits.Nearest(sample.Rate, 4)} of {sample.Trials}" : "too rare",
                worst.IsViolation ? "VIOLATION" : "ok", worst.Spectrum.ToString(),
            }),
        ]);
        Output.Line();
        WorstCase[] violations = [.. cases.Where(worst => worst.IsViolation)];
        string searched = $"{cases.Sum(worst => worst.Spectra)} spectra, seed {seed}";
        Output.Line(violations.Length == 0 ? $"Passed: no risk exceeds delta ({searched})." : $"Refuted: {violations.Length} of {cases.Length} risks exceed delta ({searched}). To repeat each:");
        foreach (WorstCase worst in violations)
            Output.Line("  " + RiskCommandFor(worst));
        if (violations.Length == 0)
            Output.Line(Caveat);
    }

    private static void Write(Utf8JsonWriter json, WorstCase[] cases, long seed)
    {
        json.WriteStartObject();
        json.WriteBoolean("passed", !cases.Any(worst => worst.IsViolation));
        json.WriteString("note", Caveat);
        json.WriteNumber("spectra", cases.Sum(worst => worst.Spectra));
        json.WriteNumber("seed", seed);
        json.WriteStartArray("worst");
        foreach (WorstCase worst in cases)
        {
            json.WriteStartObject();
            json.WriteString("method", worst.Method.Word());
            json.WriteNumber("delta", worst.Delta);
            json.WriteNumber("theta", worst.Theta);
            json.WriteString("spectrum", worst.Spectrum.ToString());
            json.WriteNumber("probability", worst.Probability);
            json.WriteBoolean("violation", worst.IsViolation);
            json.WriteOptional("sampled", worst.Sampled?.Rate);
            json.WriteNumber("draws", worst.Sampled?.Trials ?? 0);
            json.WriteString("command", RiskCommandFor(worst));
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private int Run(ParseResult parsed)
    {
        (Method Method, double Delta, double Theta)[] claims = Claims(parsed);
        if (parsed.GetValue(calibration) == Calibration.PublishedUnsafe)
            Output.Warn("the published theta is unsafe. The paper has none for dixon, which is checked at its own formula.");

        var random = new RandomSource(parsed.GetValue(seed));
        WorstCase[] cases;
        using (var line = new ProgressLine())
        {
            cases = [.. claims.Select((claim, i) => WorstCaseSearch.Run(
                claim.Method, claim.Theta, claim.Delta, random.NextSeed(),
                line.For<double>(fraction => $"searching {claim.Method.Word()} at delta {Digits.Exact(claim.Delta)}: {100 * (i + fraction) / claims.Length:F0}%"), cancellationToken))];
        }

        foreach (WorstCase worst in cases.Where(worst => worst.SampleAgrees == false))
            Output.Warn($"sampling gives {worst.Sampled} and the exact risk is {worst.Probability}. One of them is wrong; please report: {RiskCommandFor(worst)}");
        if (parsed.GetValue(json))
            Output.Json(writer => Write(writer, cases, random.Seed));
        else
            PrintText(cases, random.Seed);
        return cases.Any(worst => worst.IsViolation) ? ExitCode.Violation : ExitCode.Success;
    }

    private (Method, double, double)[] Claims(ParseResult parsed)
    {
        double[] given = parsed.GetValue(deltas) ?? [];
        if (parsed.GetValue(theta) is double factor)
        {
            return given.Length == 1 && parsed.GetValue(calibration) is null
                ? [(parsed.GetValue(method) ?? Method.Counterbalance, given[0], factor)]
                : throw new UsageException("--theta checks your own constant. Give exactly one --delta with it, and no --calibration.");
        }

        Calibration rule = parsed.GetValue(calibration) ?? Calibration.Sharp;
        Method[] methods = parsed.GetValue(method) is Method only ? [only] : AllMethods;
        return [.. methods.SelectMany(each => (given.Length > 0 ? given : Theta.PublishedDeltas).Select(delta => (each, delta, Theta.For(each, delta, rule))))];
    }
}
