using System.Text.Json;
using NormBound.Networks;

namespace NormBound.Cli;

/// <summary>What <c>lipschitz</c> prints.</summary>
internal sealed class LipschitzPrinter(Network network, double? limit, bool asJson)
{
    // From this ratio of the two ends on, a reader must not take the upper one for the constant itself.
    private const double FarApart = 2;
    private const int DigitsOfRatio = 3;
    private const int DigitsOfLayer = 6;

    public void Print(LipschitzEstimate result)
    {
        NoteOutputs();
        if (result.Upper > FarApart * result.Lower)
            Output.Note("note", Gap(result));
        if (asJson)
            Output.Json(json => WriteJson(json, result));
        else
            PrintText(result);
    }

    public void PrintJacobian(NormEstimate norm, Verdict? verdict, int kinks, double tolerance)
    {
        NoteOutputs();
        if (kinks > 0)
        {
            Output.Warn(
                $"at this input {Words.Count(kinks, "activation is", "activations are")} exactly at a kink, as "
                + "ReLU is at 0 or a max pool at a tie, so there may be no Jacobian. One side's slopes were used.");
        }

        string ending = norm.StopReason.Phrase(tolerance);
        if (norm.StopReason is StopReason.Budget or StopReason.Precision)
            Output.Warn($"the bounds are further apart than was asked for: the run {ending}.");
        if (asJson)
        {
            Output.Json(json => WriteJson(json, norm, verdict, kinks));
            return;
        }

        int digits = Digits.OfInterval(norm.Lower, norm.Upper);
        Output.Table(
        [
            .. VerdictRows(verdict, "the Jacobian's norm"),
            ["upper", $"{Digits.Up(norm.Upper, digits)}  ({norm.Guarantee.Promise("too low", norm.Delta)})"],
            ["lower", $"{Digits.Down(norm.Lower, digits)}  ({norm.Findings.OfLower.Promise("too high", norm.Delta)})"],
            ["method", $"norm of the Jacobian at one input, {ending}"],
            ["work", Words.Products(norm.Products)],
            Summary(),
            ["seed", $"{norm.Seed}"],
        ]);
    }

    private static string Gap(LipschitzEstimate result)
    {
        const string Meaning = "The constant may lie anywhere between them. That is usual unless a network was trained "
            + "to be smooth.";
        string size = result.Lower > 0
            ? $"by a factor of {Digits.Nearest(result.Upper / result.Lower, DigitsOfRatio)}"
            : "since no slope was found";
        return $"upper and lower are far apart, {size}. {Meaning}";
    }

    private static void WriteShared(Utf8JsonWriter json, double delta, Guarantee guarantee, Verdict? verdict, long seed)
    {
        json.WriteNumber("delta", delta);
        json.WriteString("guarantee", guarantee.Word());
        if (verdict is Verdict known)
            json.WriteString("verdict", known.Word());
        json.WriteNumber("seed", seed);
    }

    private static void WriteJson(Utf8JsonWriter json, NormEstimate norm, Verdict? verdict, int kinks)
    {
        json.WriteStartObject();
        json.WriteNumber("lower", norm.Lower);
        json.WriteNumber("upper", norm.Upper);
        json.WriteBoolean("converged", norm.Converged);
        json.WriteString("stop", norm.StopReason.Word());
        json.WriteNumber("products", norm.Products);
        json.WriteNumber("kinks", kinks);
        WriteShared(json, norm.Delta, norm.Guarantee, verdict, norm.Seed);
        json.WriteEndObject();
    }

    private void WriteJson(Utf8JsonWriter json, LipschitzEstimate result)
    {
        json.WriteStartObject();
        json.WriteNumber("lower", result.Lower);
        json.WriteNumber("upper", result.Upper);
        json.WriteNumber("product", result.Product);
        WriteShared(json, result.Delta, result.Guarantee, result.Verdict, result.Seed);
        json.WriteStartArray("layers");
        foreach ((NetworkLayer layer, NormEstimate norm) in network.Layers.Zip(result.Layers))
        {
            json.WriteStartObject();
            json.WriteString("name", layer.Name);
            json.WriteString("op", layer.Operation);
            json.WriteNumber("lower", norm.Lower);
            json.WriteNumber("upper", norm.Upper);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private void PrintText(LipschitzEstimate result)
    {
        if (network.Layers.Count > 0)
        {
            Output.Table([["layer", "op", "lower", "upper"], .. network.Layers.Zip(result.Layers, LayerRow)]);
            Output.Line();
        }

        int digits = Digits.OfInterval(result.Lower, result.Upper);
        Output.Table(
        [
            .. VerdictRows(result.Verdict, "the Lipschitz constant"),
            ["upper", $"{Digits.Up(result.Upper, digits)}  ({result.Guarantee.Promise("too low", result.Delta)})"],
            ["lower", $"{Digits.Down(result.Lower, digits)}  (the steepest slope that a short search found)"],
            ["product", $"{Digits.Up(result.Product, digits)}  (the usual bound, which multiplies the layers' norms)"],
            Summary(),
            ["seed", $"{result.Seed}"],
        ]);

        static string[] LayerRow(NetworkLayer layer, NormEstimate norm) =>
            [layer.Name, layer.Operation, Digits.Down(norm.Lower, DigitsOfLayer), Digits.Up(norm.Upper, DigitsOfLayer)];
    }

    private string[][] VerdictRows(Verdict? verdict, string quantity) =>
        verdict is Verdict known ? [["verdict", known.Sentence(quantity, limit!.Value)]] : [];

    private string[] Summary() =>
        ["network", $"input {Shapes.Describe(network.InputShape)}, output {Shapes.Describe(network.OutputShape)}"];

    private void NoteOutputs()
    {
        if (network.Outputs > 1)
            Output.Note("note", $"the model has {network.Outputs} outputs, which were joined into one vector.");
    }
}
