using System.Text.Json;
using NormBound.Methods;
using static NormBound.Cli.Words;

namespace NormBound.Cli;

/// <summary>What <c>estimate</c> prints of one matrix.</summary>
internal sealed class EstimatePrinter(FileEstimate result, ChosenEstimator chosen)
{
    private readonly Outcome outcome = result.Outcome;
    private readonly NormEstimate estimate = result.Outcome.Estimate;
    private readonly FileFacts file = result.File;

    public string Upper => Digits.Up(estimate.Upper, DigitsOfBounds());

    public string Lower => Digits.Down(estimate.Lower, DigitsOfBounds());

    /// <summary>Whether the calibration decided θ. The other methods have only one safe θ each.</summary>
    private bool NamesCalibration => estimate.Method == Method.Counterbalance || chosen.IsUnsafe;

    public void Print(bool asJson)
    {
        PrintRemarks(namesMatrix: false);
        if (asJson)
            Output.Json(WriteJson);
        else
            PrintText();
    }

    /// <summary>
    /// The file's notes and warnings, and those of the estimate, which name the matrix among several.
    /// </summary>
    public void PrintRemarks(bool namesMatrix)
    {
        file.PrintRemarks(prefix: result.RemarksNameTheirFiles ? "" : $"{result.Name}: ");
        foreach (string warning in EstimateWarnings.For(estimate, chosen))
            Output.Warn(namesMatrix ? $"{result.Name}: {warning}" : warning);
    }

    private void PrintText()
    {
        string[][] answer = outcome.Verdict is Verdict verdict
            ? [["verdict", verdict.Sentence("the norm", chosen.Limit!.Value)]]
            : [];
        Output.Table(
        [
            .. answer,
            ["upper", $"{Upper}  ({Promise()})"],
            ["lower", $"{Lower}  ({estimate.Findings.OfLower.Promise("too high", estimate.Delta)})"],
            ["method", $"{estimate.Method.Word()}, {ThetaOrStopReason()}"],
            ["work", Cost()],
            ["matrix", file.Summary],
            ["seed", $"{estimate.Seed}"],
            .. file.DoubtRows,
        ]);
    }

    private int DigitsOfBounds() => Digits.OfInterval(estimate.Lower, estimate.Upper);

    private string Promise()
    {
        if (estimate.IsGuaranteed)
            return estimate.Guarantee.Promise("too low", estimate.Delta);
        if (chosen.IsUnsafe)
            return $"UNSAFE: on some matrices it is too low with probability above {Digits.Exact(estimate.Delta)}";
        return "NOT GUARANTEED: the rounding errors are too large for a proof";
    }

    private string Cost()
    {
        string cost = Products(estimate.Products);
        if (estimate.Method == Method.Lanczos)
            cost += $" from {Count(estimate.Starts, "random vector", "random vectors")}";
        if (file.IsStreamed)
            return $"{cost}, in {Count(file.Passes, "pass", "passes")} over the file";
        if (estimate.Method == Method.Lanczos)
            return $"{cost}, in {Count(estimate.Rounds, "round", "rounds")} of A and its transpose";
        return cost;
    }

    private string ThetaOrStopReason()
    {
        if (estimate.Theta is double theta)
        {
            string factor = $"with the safety factor theta = {Digits.Up(theta, Digits.OfTheta)}";
            return NamesCalibration ? $"{factor} (--calibration {chosen.Calibration.Word()})" : factor;
        }

        return estimate.StopReason.Phrase(chosen.Tolerance);
    }

    private void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        WriteKeys(json);
        json.WriteEndObject();
    }

    public void WriteKeys(Utf8JsonWriter json)
    {
        json.WriteString("method", estimate.Method.Word());
        json.WriteNumber("lower", estimate.Lower);
        json.WriteNumber("upper", estimate.Upper);
        json.WriteNumber("delta", estimate.Delta);
        json.WriteString("guarantee", estimate.Guarantee.Word());
        json.WriteBoolean("guaranteed", estimate.IsGuaranteed);
        json.WriteBoolean("certain", estimate.IsCertain);
        if (outcome.Verdict is Verdict verdict)
            json.WriteString("verdict", verdict.Word());
        if (estimate.Theta is double theta)
        {
            json.WriteNumber("theta", theta);
            if (NamesCalibration)
                json.WriteString("calibration", chosen.Calibration.Word());
        }
        else
        {
            json.WriteBoolean("converged", estimate.Converged);
            json.WriteString("stop", estimate.StopReason.Word());
        }

        json.WriteNumber("products", estimate.Products);
        json.WriteNumber("starts", estimate.Starts);
        json.WriteNumber("rounds", estimate.Rounds);
        json.WriteNumber("seed", estimate.Seed);
        file.WriteKeys(json);
    }
}
