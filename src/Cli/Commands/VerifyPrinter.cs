using System.Text.Json;
using NormBound.Verification;

namespace NormBound.Cli;

/// <summary>What <c>verify</c> prints.</summary>
internal sealed class VerifyPrinter(WorstCase[] cases, long seed)
{
    private const string Caveat =
        "A pass is a search, not a proof. The proofs for NormBound's own values of theta are in its manual.";

    public void Print(bool asJson)
    {
        foreach (WorstCase worst in cases.Where(worst => worst.SampleAgrees == false))
            Output.Warn(SampleDisagrees(worst));

        if (asJson)
            Output.Json(WriteJson);
        else
            PrintText();
    }

    private void PrintText()
    {
        string[] heads = ["method", "delta", "theta", "worst risk", "sampled", "verdict", "singular values"];
        Output.Table([heads, .. cases.Select(Cells)]);
        Output.Line();

        Output.Line("worst risk is the greatest chance of being too low that was found. It must not exceed delta.");
        Output.Line("sampled checks it by random trials. 1,0.02x100 is a singular value of 1 and a hundred of 0.02.");
        if (cases.Any(worst => worst.StandardError is not null))
            Output.Line("The risk of deflated has no exact formula, so it is an estimate, with its standard error.");

        WorstCase[] violations = [.. cases.Where(worst => worst.IsViolation)];
        string searched = $"{cases.Sum(worst => worst.Spectra)} matrices tried, seed {seed}";
        if (violations.Length == 0)
        {
            Output.Line($"Passed: no risk exceeds delta ({searched}).");
            Output.Line(Caveat);
            return;
        }

        Output.Line($"Refuted: the risk exceeds delta in {violations.Length} of {cases.Length} cases ({searched}).");
        Output.Line("To repeat each:");
        foreach (WorstCase worst in violations)
            Output.Line("  " + RiskCommandFor(worst));
    }

    private static string[] Cells(WorstCase worst) =>
    [
        worst.Method.Word(),
        Digits.Exact(worst.Delta),
        Digits.Up(worst.Theta, Digits.OfTheta),
        Digits.Nearest(worst.Probability, 6) + (worst.StandardError is double error ? PlusOrMinus(error) : ""),
        worst.Sampled is Frequency sample ? $"{Digits.Nearest(sample.Rate, 4)} of {sample.Trials}" : "too rare",
        worst.IsViolation ? "VIOLATION" : "ok",
        worst.Spectrum.ToString(),
    ];

    private static string PlusOrMinus(double standardError) => $" +- {Digits.Up(standardError, 1)}";

    private void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteBoolean("passed", !cases.Any(worst => worst.IsViolation));
        json.WriteString("note", Caveat);
        json.WriteNumber("spectra", cases.Sum(worst => worst.Spectra));
        json.WriteNumber("seed", seed);
        json.WriteStartArray("worst");
        foreach (WorstCase worst in cases)
            WriteCase(json, worst);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteCase(Utf8JsonWriter json, WorstCase worst)
    {
        json.WriteStartObject();
        json.WriteString("method", worst.Method.Word());
        json.WriteNumber("delta", worst.Delta);
        json.WriteNumber("theta", worst.Theta);
        json.WriteString("spectrum", worst.Spectrum.ToString());
        json.WriteNumber("probability", worst.Probability);
        json.WriteOptional("standard_error", worst.StandardError);
        json.WriteBoolean("violation", worst.IsViolation);
        json.WriteOptional("sampled", worst.Sampled?.Rate);
        json.WriteNumber("draws", worst.Sampled?.Trials ?? 0);
        json.WriteString("command", RiskCommandFor(worst));
        json.WriteEndObject();
    }

    private static string RiskCommandFor(WorstCase worst)
    {
        string sampling = worst.Conditional is SampledRisk risk ? $" --draws {risk.Draws} --seed {risk.Seed}" : "";
        return $"normbound risk --method {worst.Method.Word()} --spectrum {worst.Spectrum} "
            + $"--theta {Digits.Exact(worst.Theta)}{sampling}";
    }

    private static string SampleDisagrees(WorstCase worst) =>
        $"sampling gives {worst.Sampled} and the computed risk is {worst.Probability}. "
        + $"One of them is wrong; please report: {RiskCommandFor(worst)}";
}
