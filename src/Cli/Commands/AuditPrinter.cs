using System.Text.Json;
using NormBound.Verification;

namespace NormBound.Cli;

/// <summary>What <c>audit</c> prints. The file is that of a refutation, if its matrix could be saved.</summary>
internal sealed class AuditPrinter(AuditResult result, string[] command, string? file)
{
    private const string Caveat = "A pass is evidence about these matrices, not a proof.";
    private const int RiskDigits = 3;

    // A pass says little of the claim if even the last test could miss this many times δ.
    private const double MostTellingRisk = 3;

    private Frequency Failures => result.Frequency!;

    public void Print(bool asJson)
    {
        if (result.Passed && result.DetectableRiskOnRiskiest > MostTellingRisk * result.ClaimedDelta)
            Output.Warn("too few bounds were tested for so small a delta. Raise --draws, or audit at a larger delta.");

        if (asJson)
            Output.Json(WriteJson);
        else if (result.Passed)
            PrintPass();
        else
            PrintRefutation();
    }

    private void PrintPass()
    {
        Output.Line($"Passed at delta {Digits.Exact(result.ClaimedDelta)}. {Caveat}");
        PrintEvidence("hardest");
        Output.Line();
        Output.Line("The audit would have caught a bound that is too low at these rates, 99 times in 100:");
        Output.Line($"  {Up(result.DetectableRiskOnRiskiest)} on the hardest matrix");
        Output.Line($"  {Up(result.DetectableRiskOnSmall)} on any small matrix in its list");
        Output.Line($"  {Up(result.DetectableRisk)} on any matrix in its list");
    }

    private void PrintRefutation()
    {
        Output.Line($"Refuted: the bound is too low more often than delta {Digits.Exact(result.ClaimedDelta)}.");
        PrintEvidence("matrix");
        if (file is null)
            return;

        Batch batch = result.FailingBatch!;
        Output.Line($"saved     {file}");
        Output.Line();
        Output.Line(
            $"To repeat it: {batch.Failures} of the {batch.Count} bounds that this prints "
            + $"are below the norm, {Digits.Exact(result.Case.Norm)}.");
        Output.Line($"  {Repeating(file)}");
    }

    private void PrintEvidence(string label)
    {
        (double low, double high) = result.ConfidenceInterval;
        Output.Line($"{label,-8}  {result.Case}");
        Output.Line($"too low   {Failures} on it; the true rate is from {Digits.Down(low, RiskDigits)} to {Up(high)}");
        Output.Line(
            $"tested    {result.Draws} bounds; "
            + $"a true claim is refuted with probability at most {Digits.Exact(result.FalseAlarmRate)}");
        Output.Line($"seed      {result.Seed}");
    }

    private void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteBoolean("passed", result.Passed);
        json.WriteString("note", Caveat);
        json.WriteNumber("delta", result.ClaimedDelta);
        json.WriteNumber("false_alarm_rate", result.FalseAlarmRate);
        json.WriteNumber("seed", result.Seed);
        json.WriteNumber("draws", result.Draws);
        json.WriteString("matrix", result.Case.Description);
        json.WriteNumber("rows", result.Case.Operator.Rows);
        json.WriteNumber("columns", result.Case.Operator.Columns);
        json.WriteNumber("norm", result.Case.Norm);
        json.WriteNumber("failures", Failures.Events);
        json.WriteNumber("trials", Failures.Trials);
        json.WriteNumber("risk_low", result.ConfidenceInterval.Low);
        json.WriteNumber("risk_high", result.ConfidenceInterval.High);
        json.WriteNumber("detectable_risk", result.DetectableRisk);
        json.WriteNumber("detectable_risk_on_small", result.DetectableRiskOnSmall);
        json.WriteNumber("detectable_risk_on_riskiest", result.DetectableRiskOnRiskiest);
        json.WriteString("file", file);
        json.WriteString("command", file is null ? null : Repeating(file));
        json.WriteEndObject();
    }

    private string Repeating(string path)
    {
        Batch batch = result.FailingBatch!;
        return ShellWords.Join(ProgramSubject.CommandFor(command, path, batch.Count, batch.Seed));
    }

    private static string Up(double risk) => Digits.Up(risk, RiskDigits);
}
