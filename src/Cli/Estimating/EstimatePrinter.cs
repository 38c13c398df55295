using System.Text.Json;

namespace NormBound.Cli;

/// <summary>What <c>estimate</c> prints of one matrix.</summary>
internal sealed class EstimatePrinter(FileEstimate result, ChosenEstimator chosen)
{
    private const int FewestDigits = 7;

    // With this many digits past the interval's width, rounding outward hardly widens it.
    private const int DigitsOfWidth = 3;

    // Standard error, which has the warnings themselves, may have gone elsewhere.
    private const string MayBeAnotherMatrix = "this holds for the matrix as read, which may not be the one meant";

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
        string prefix = result.RemarksNameTheirFiles ? "" : $"{result.Name}: ";
        foreach (string note in file.Notes)
            Output.Note("note", prefix + note);
        foreach (string warning in file.Warnings)
            Output.Warn(prefix + warning);
        foreach (string warning in EstimateWarnings.For(estimate, chosen))
            Output.Warn(namesMatrix ? $"{result.Name}: {warning}" : warning);
    }

    private void PrintText()
    {
        string entries = Count(file.StoredEntries, "stored entry", "stored entries");
        string[][] answer = outcome.Verdict is Verdict verdict ? [["verdict", Answer(verdict)]] : [];
        string[][] doubt = file.Warnings.Count > 0 ? [["warning", MayBeAnotherMatrix]] : [];
        Output.Table(
        [
            .. answer,
            ["upper", $"{Upper}  ({Promise()})"],
            ["lower", $"{Lower}  ({PromiseOfLower()})"],
            ["method", $"{estimate.Method.Word()}, {Cost()}, {ThetaOrStopReason()}"],
            ["matrix", $"{file.Rows} x {file.Columns}, {entries}, {file.Format}"],
            ["seed", $"{estimate.Seed}"],
            .. doubt,
        ]);
    }

    private string Answer(Verdict verdict)
    {
        string limit = Digits.Exact(chosen.Limit!.Value);
        return verdict switch
        {
            Verdict.AtMost => $"the norm is at most {limit}",
            Verdict.Above => $"the norm is above {limit}",
            _ => $"undecided whether the norm is at most {limit}",
        };
    }

    private int DigitsOfBounds()
    {
        double relativeWidth = estimate.Upper == 0 ? 1 : 1 - (estimate.Lower / estimate.Upper);
        double needed = Math.Ceiling(DigitsOfWidth - Math.Log10(relativeWidth));
        return (int)Math.Clamp(needed, FewestDigits, Digits.MostReliable);
    }

    private string Promise()
    {
        string delta = Digits.Exact(estimate.Delta);
        if (estimate.IsCertain)
            return "certain";
        if (estimate.IsGuaranteed)
            return $"too low with probability at most {delta}";
        if (chosen.IsUnsafe)
            return $"UNSAFE: the published theta does not keep its delta of {delta}";
        return "NOT GUARANTEED: rounding leaves no proved bound";
    }

    private string PromiseOfLower() => estimate.Findings.OfLower switch
    {
        Guarantee.Certain => "certain",
        Guarantee.Probable => $"too high with probability at most {Digits.Exact(estimate.Delta)}",
        _ => "NOT GUARANTEED",
    };

    private string Cost()
    {
        string cost = Count(estimate.Products, "product", "products");
        if (file.IsStreamed)
            cost += $" in {Count(file.Passes, "pass", "passes")}";
        else if (estimate.Method == Method.Lanczos)
            cost += $" in {Count(estimate.Rounds, "round", "rounds")}";
        if (estimate.Method == Method.Lanczos)
            cost += $" from {Count(estimate.Starts, "start", "starts")}";
        return cost;
    }

    private string ThetaOrStopReason()
    {
        if (estimate.Theta is double theta)
        {
            string factor = $"theta {Digits.Up(theta, Digits.OfTheta)}";
            return NamesCalibration ? $"{factor} ({chosen.Calibration.Word()})" : factor;
        }

        return estimate.StopReason switch
        {
            StopReason.Tolerance => "met the tolerance",
            StopReason.Budget => "stopped at the budget",
            StopReason.Decided => "stopped when decided",
            StopReason.Stalled => "stopped when the certain bound stalled",
            _ => "stopped at the rounding margin",
        };
    }

    private static string Count(long count, string one, string many) => $"{count} {(count == 1 ? one : many)}";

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
            json.WriteString("stop", estimate.StopReason.ToString().ToLowerInvariant());
        }

        json.WriteNumber("products", estimate.Products);
        json.WriteNumber("starts", estimate.Starts);
        json.WriteNumber("rounds", estimate.Rounds);
        json.WriteNumber("seed", estimate.Seed);
        json.WriteNumber("rows", file.Rows);
        json.WriteNumber("columns", file.Columns);
        json.WriteNumber("entries", file.StoredEntries);
        json.WriteString("format", file.Format);
        json.WriteNumber("passes", file.Passes);
        json.WriteStrings("notes", file.Notes);
        json.WriteStrings("warnings", file.Warnings);
    }
}
