using System.Text.Json;
using NormBound.Formats;

namespace NormBound.Cli;

/// <summary>What <c>estimate</c> prints.</summary>
internal static class EstimatePrinter
{
    public static void Print(NormEstimate estimate, MatrixFile file, Calibration calibration, bool streamed, bool asJson)
    {
        if (!estimate.IsGuaranteed)
            Output.Warn(Output.UnsafeWarning);
        if (estimate is { Method: Method.Lanczos, StopReason: StopReason.Budget })
            Output.Warn("the budget ran out before the tolerance was met. The interval is still valid; raise --products to tighten it.");
        if (estimate.StopReason == StopReason.Precision)
            Output.Warn("the rounding margin alone exceeds the tolerance. The interval is still valid; raise --delta or --tolerance.");

        if (asJson)
            Output.Json(json => Write(json, estimate, file, calibration));
        else
            PrintText(estimate, file, calibration, streamed);
    }

    private static void PrintText(NormEstimate estimate, MatrixFile file, Calibration calibration, bool streamed)
    {
        // Enough digits that rounding outward hardly widens the interval.
        double gap = estimate.Upper == 0 ? 1 : 1 - (estimate.Lower / estimate.Upper);
        int digits = (int)Math.Clamp(Math.Ceiling(3 - Math.Log10(gap)), 7, 15);
        string promise = estimate.IsGuaranteed
            ? $"too low with probability at most {Digits.Exact(estimate.Delta)}"
            : $"UNSAFE: the published theta does not keep its delta of {Digits.Exact(estimate.Delta)}";
        string detail = estimate.Theta is double theta
            ? $"theta {Digits.Up(theta, 7)}{(estimate.Method == Method.Counterbalance || !estimate.IsGuaranteed ? $" ({calibration.Word()})" : "")}"
            : estimate.StopReason switch { StopReason.Tolerance => "met the tolerance", StopReason.Budget => "stopped at the budget", _ => "stopped at the rounding margin" };
        Output.Table(
        [
            ["upper", $"{Digits.Up(estimate.Upper, digits)}  ({promise})"],
            ["lower", $"{Digits.Down(estimate.Lower, digits)}  (certain)"],
            ["method", $"{estimate.Method.Word()}, {Count(estimate.Products, "product", "products")}{(streamed ? $" in {Count(file.Passes, "pass", "passes")}" : "")}, {detail}"],
            ["matrix", $"{file.Rows} x {file.Columns}, {Count(file.StoredEntries, "stored entry", "stored entries")}, {file.Format}"],
            ["seed", $"{estimate.Seed}"],
        ]);
    }

    private static string Count(long count, string one, string many) => $"{count} {(count == 1 ? one : many)}";

    private static void Write(Utf8JsonWriter json, NormEstimate estimate, MatrixFile file, Calibration calibration)
    {
        json.WriteStartObject();
        json.WriteString("method", estimate.Method.Word());
        json.WriteNumber("lower", estimate.Lower);
        json.WriteNumber("upper", estimate.Upper);
        json.WriteNumber("delta", estimate.Delta);
        json.WriteBoolean("guaranteed", estimate.IsGuaranteed);
        if (estimate.Theta is double theta)
        {
            json.WriteNumber("theta", theta);
            if (estimate.Method == Method.Counterbalance || !estimate.IsGuaranteed)
                json.WriteString("calibration", calibration.Word());
        }
        else
        {
            json.WriteBoolean("converged", estimate.Converged);
            json.WriteString("stop", estimate.StopReason.ToString().ToLowerInvariant());
        }

        json.WriteNumber("products", estimate.Products);
        json.WriteNumber("seed", estimate.Seed);
        json.WriteNumber("rows", file.Rows);
        json.WriteNumber("columns", file.Columns);
        json.WriteNumber("entries", file.StoredEntries);
        json.WriteString("format", file.Format);
        json.WriteNumber("passes", file.Passes);
        json.WriteEndObject();
    }
}
