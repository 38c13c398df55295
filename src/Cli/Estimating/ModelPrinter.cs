using System.Text.Json;
using System.Text.RegularExpressions;
using NormBound.Formats;

namespace NormBound.Cli;

/// <summary>What <c>estimate --all</c> prints.</summary>
internal sealed partial class ModelPrinter(string path, ModelEstimate model)
{
    public void Print(bool asJson)
    {
        foreach (FileEstimate matrix in model.Matrices)
            PrinterOf(matrix).PrintRemarks(namesMatrix: true);
        foreach (ModelPart part in model.Skipped.Where(part => part.IsUnreadable))
            Output.Warn($"skipped {UserText.Quote(part.Name, int.MaxValue)}: {part.Reason}");
        if (NameOfOneFileOfModel().IsMatch(path))
            Output.Note("note", $"{path} is named like one of a model's several files. For all, give its index.json");

        if (asJson)
            Output.Json(WriteJson);
        else
            PrintText();

        if (model.Matrices.Count == 0)
            Output.Fail($"{path}: no matrix in it could be bounded.");
        else if (model.Status == ExitCode.BadInput)
            Output.Fail($"{path}: --at-most gives no verdict on {List(model.Unbounded)}. See why above.");
    }

    [GeneratedRegex(@"-[0-9]+-of-0*([2-9]|[1-9][0-9]+)\.safetensors$")]
    private static partial Regex NameOfOneFileOfModel();

    private static string List(string[] names) => string.Join(", ", names);

    private EstimatePrinter PrinterOf(FileEstimate matrix) => new(matrix, model.Each);

    private void PrintText()
    {
        if (model.Matrices.Count > 0)
        {
            string layer = model.Matrices.Any(matrix => matrix.File.Layer is not null) ? "layer" : "";
            string verdict = model.Verdict is null ? "" : "verdict";
            Output.Table([["name", "shape", "lower", "upper", verdict, layer], .. model.Matrices.Select(Row)]);
            Output.Line();
        }

        if (model.Skipped.Count > 0)
        {
            Output.Table([["skipped", "reason"], .. model.Skipped.Select(part => new[] { part.Name, part.Reason })]);
            Output.Line();
        }

        if (model.Matrices.Count > 0)
            Output.Table([.. Verdicts(), ["upper", Promise()], ["seed", $"{model.Each.Seed}"]]);
    }

    private string[] Row(FileEstimate matrix)
    {
        NormEstimate estimate = matrix.Outcome.Estimate;
        string?[] marks =
        [
            estimate.IsCertain ? "certain" : null,
            estimate.IsGuaranteed ? null : "NOT GUARANTEED",
            matrix.File.Warnings.Count > 0 ? "see the warning" : null,
        ];
        string remark = List([.. marks.OfType<string>()]);

        EstimatePrinter printer = PrinterOf(matrix);
        string upper = remark.Length > 0 ? $"{printer.Upper} ({remark})" : printer.Upper;
        string shape = $"{matrix.File.Rows} x {matrix.File.Columns}";
        string verdict = matrix.Outcome.Verdict?.Word() ?? "";
        return [matrix.Name, shape, printer.Lower, upper, verdict, matrix.File.Layer ?? ""];
    }

    private IEnumerable<string[]> Verdicts()
    {
        if (model.Each.Limit is not double limit)
            yield break;

        string shown = Digits.Exact(limit);
        string[] above = model.NamesWith(Verdict.Above);
        string[] undecided = [.. model.NamesWith(Verdict.Undecided), .. model.Unbounded];
        if (model.Verdict == Verdict.AtMost)
            yield return ["verdict", $"every norm in the table is at most {shown}"];
        if (above.Length > 0)
            yield return ["verdict", $"above {shown}: {List(above)}"];
        if (undecided.Length > 0)
            yield return ["verdict", $"undecided whether at most {shown}: {List(undecided)}"];
    }

    private string Promise()
    {
        NormEstimate[] estimates = [.. model.Matrices.Select(matrix => matrix.Outcome.Estimate)];
        if (estimates.All(estimate => estimate.IsCertain))
            return "all are certain";
        if (!estimates.Any(estimate => estimate.IsGuaranteed))
            return "NOT GUARANTEED";

        string which = estimates.All(estimate => estimate.IsGuaranteed) ? "any" : "any that is guaranteed";
        return $"the probability that {which} is too low is at most {Digits.Exact(model.Delta)}";
    }

    private void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumber("delta", model.Delta);
        json.WriteNumber("seed", model.Each.Seed!.Value);
        if (model.Verdict is Verdict verdict)
            json.WriteString("verdict", verdict.Word());

        json.WriteStartArray("matrices");
        foreach (FileEstimate matrix in model.Matrices)
        {
            json.WriteStartObject();
            json.WriteString("name", matrix.Name);
            PrinterOf(matrix).WriteKeys(json);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteStartArray("skipped");
        foreach (ModelPart part in model.Skipped)
        {
            json.WriteStartObject();
            json.WriteString("name", part.Name);
            json.WriteString("reason", part.Reason);
            json.WriteBoolean("unreadable", part.IsUnreadable);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }
}
