using System.Text.Json;

namespace NormBound.Cli;

/// <summary>What <c>condition</c> prints.</summary>
internal sealed class ConditionPrinter(string name, FileFacts file, ConditionInterval result, ConditionOptions options)
{
    public const string Quantity = "the condition number";

    private const string Singular = "the matrix is singular, or too ill-conditioned for double precision to tell";
    private const string Inaccurate = "the solves were not accurate enough to rule out a singular matrix";

    // A stable factorisation gives an upper bound below this condition number.
    private const double LeastIllConditioned = 1e10;

    // A wider interval around a limit is the work of rounding.
    private const double WidthAtLimit = 1.0001;

    private readonly ConditionEstimate? ofMatrix = result as ConditionEstimate;

    private bool HasUpper => double.IsFinite(result.Upper);

    public void Print(bool asJson)
    {
        file.PrintRemarks(prefix: $"{name}: ");
        if (Shortfall() is string shortfall)
            Output.Warn(shortfall);
        if (asJson && !HasUpper)
            Output.Note("note", $"there is no upper bound: {WhyNoUpper()}.");

        if (asJson)
            Output.Json(WriteJson);
        else
            PrintText();
    }

    private static string Range(SingularValueBounds bounds)
    {
        int digits = Digits.OfInterval(bounds.Lower, bounds.Upper);
        string lower = Digits.Down(bounds.Lower, digits);
        string upper = double.IsFinite(bounds.Upper) ? $"to {Digits.Up(bounds.Upper, digits)}" : "up";
        return $"from {lower} {upper}";
    }

    private static void WriteEnds(Utf8JsonWriter json, double lower, double upper)
    {
        json.WriteNumber("lower", lower);
        json.WriteOptional("upper", double.IsFinite(upper) ? upper : null);
    }

    private static void WriteBounds(Utf8JsonWriter json, string key, SingularValueBounds bounds)
    {
        json.WriteStartObject(key);
        WriteEnds(json, bounds.Lower, bounds.Upper);
        json.WriteEndObject();
    }

    private string WhyNoUpper()
    {
        if (result.Verdict == Verdict.Above)
            return "the lower bound is already above the value of --at-most";
        if (ofMatrix is null)
            return "the rounding of exp(H) may be as large as exp(H) itself";
        return result.Lower >= LeastIllConditioned ? Singular : Inaccurate;
    }

    /// <summary>Why an interval with two ends is less than was asked for.</summary>
    private string? Shortfall()
    {
        if (HasUpper && result.Guarantee == Guarantee.None)
        {
            return "neither bound is guaranteed: the matrix is so large, or so far from normal, that the rounding "
                + "of its exponential has no useful proved bound. Both bounds are only estimates.";
        }

        string missed = options.Limit is null ? "the bounds were as close as --tolerance asks" : "there was a verdict";
        return result.StopReason switch
        {
            _ when !HasUpper => null,
            StopReason.Budget => $"the work reached its limit before {missed}. Both bounds still hold.",
            StopReason.Precision when options.Limit is not null && result.Upper > WidthAtLimit * result.Lower =>
                "rounding errors keep the bounds too far apart for a verdict.",
            StopReason.Precision when options.Limit is not null =>
                "the condition number is too near the value of --at-most to tell which is larger. Change that value.",
            StopReason.Precision =>
                "rounding errors keep the bounds further apart than --tolerance asks. Both still hold.",
            _ => null,
        };
    }

    private void PrintText()
    {
        int digits = Digits.OfInterval(result.Lower, result.Upper);
        string upper = HasUpper
            ? $"{Digits.Up(result.Upper, digits)}  ({result.Guarantee.Promise("too low", result.Delta)})"
            : $"none: {WhyNoUpper()}";
        string promiseOfLower = result.LowerGuarantee.Promise("too high", result.Delta);
        string lower = $"{Digits.Down(result.Lower, digits)}  ({promiseOfLower})";

        List<string[]> rows = [];
        if (result.Verdict is Verdict verdict)
            rows.Add(["verdict", verdict.Sentence(Quantity, options.Limit!.Value)]);
        rows.Add(["upper", upper]);
        rows.Add(["lower", lower]);
        if (ofMatrix is not null)
        {
            rows.Add(["largest", $"singular value {Range(ofMatrix.Largest)}"]);
            rows.Add(["smallest", $"singular value {Range(ofMatrix.Smallest)}"]);
        }

        string kind = ofMatrix is null ? "of exp, relative, in the Frobenius norm" : "in the 2-norm";
        rows.Add(["method", $"condition number {kind}, {result.StopReason.Phrase(options.Tolerance)}"]);
        if (ofMatrix is not null)
            rows.Add(["work", Words.Count(ofMatrix.Solves, "linear solve", "linear solves")]);
        Output.Table([.. rows, ["matrix", file.Summary], ["seed", $"{result.Seed}"], .. file.DoubtRows]);
    }

    private void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        WriteEnds(json, result.Lower, result.Upper);
        json.WriteNumber("delta", result.Delta);
        json.WriteString("guarantee", result.Guarantee.Word());
        json.WriteString("lower_guarantee", result.LowerGuarantee.Word());
        if (result.Verdict is Verdict verdict)
            json.WriteString("verdict", verdict.Word());
        json.WriteBoolean("converged", result.Converged);
        json.WriteString("stop", result.StopReason.Word());
        if (ofMatrix is not null)
        {
            WriteBounds(json, "largest", ofMatrix.Largest);
            WriteBounds(json, "smallest", ofMatrix.Smallest);
            json.WriteNumber("solves", ofMatrix.Solves);
        }

        json.WriteNumber("seed", result.Seed);
        file.WriteKeys(json);
        json.WriteEndObject();
    }
}
