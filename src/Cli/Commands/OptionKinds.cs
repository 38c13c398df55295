using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace NormBound.Cli;

/// <summary>
/// Options that check their values while parsing, so that a bad one is refused, with its range, before any work.
/// An option that was not given has the value null.
/// </summary>
internal static class OptionKinds
{
    public const string ToleranceIsIgnored =
        "--tolerance has no effect with --at-most, which stops as soon as the answer is known.";

    /// <summary>The title of the group that has <see cref="Seed"/> and <see cref="Json"/>.</summary>
    public const string OutputGroup = "Output, and repeating a run";

    private const string DeltaRange = "a number that is at least 1e-12 and below 1";
    private const string ThetaRange = "a number from 1e-30 to 1e30";
    private const string NumberPlaceholder = "NUMBER";

    public static Method[] MethodsWithTheta => [Method.Counterbalance, Method.Vanilla, Method.Dixon, Method.Deflated];

    public static Option<bool> Json() => new("--json") { Description = "Print the result as JSON." };

    public static Option<long?> Seed() => Whole(
        "--seed",
        "The seed of the random numbers. Give that of an earlier run to repeat it. [default: a new one, and printed]",
        least: 0,
        most: Seeds.Limit - 1);

    public static Option<double?> Delta(string description) => Number("--delta", description, DeltaRange, IsDelta);

    public static Option<double?> DeltaOrZero(string description) =>
        Number("--delta", description, $"{DeltaRange}, or 0", delta => delta == 0 || IsDelta(delta));

    public static Option<double?> Tolerance() => Number(
        "--tolerance",
        "How close the bounds must come: stop when upper <= (1 + tolerance) * lower. [default: 0.01]",
        range: "a number above 0",
        isValid: value => value > 0);

    public static Option<double?> AtMost(string quantity) => Number(
        "--at-most",
        $"Decide whether {quantity} is at most this. Exit 0 if so, 1 if it is above, 3 if undecided.",
        range: "a number from 0 up",
        isValid: value => value >= 0);

    public static Option<double[]> Deltas() => new("--delta")
    {
        Description = "The promised chance, at most, that a bound is too low. It may be given several times. "
            + "[default: 0.1, 0.05, 0.01 and 0.001]",
        HelpName = NumberPlaceholder,
        AllowMultipleArgumentsPerToken = true,
        CustomParser = ParseDeltas,
    };

    public static Option<double?> Theta(string description) => Number("--theta", description, ThetaRange, IsTheta);

    public static Option<Method?> Methods(string description, params Method[] methods) =>
        Choice("--method", description, [.. methods.Select(method => (method.Word(), method))]);

    public static Option<Calibration?> Calibrations() => Choice(
        "--calibration",
        "How counterbalance's safety factor theta is chosen. sharp is proved, theorem is the larger one that the "
        + "paper's theorem gives, and published is the paper's table, which is unsafe. [default: sharp]",
        [.. Enum.GetValues<Calibration>().Select(calibration => (calibration.Word(), calibration))]);

    public static Option<double?> Number(string name, string description, string range, Func<double, bool> isValid) =>
        Checked(name, description, NumberPlaceholder, range, text => ParseNumber(text, isValid));

    /// <summary>A count may be written as 1e6.</summary>
    public static Option<long?> Whole(string name, string description, long least, long most)
    {
        string range = $"a whole number from {least} to {most}";
        return Checked(name, description, helpName: "N", range, text => ParseWhole(text, least, most));
    }

    /// <summary>One of some words, in upper or lower case.</summary>
    public static Option<T?> Choice<T>(string name, string description, params (string Word, T Value)[] choices)
        where T : struct
    {
        string[] words = Array.ConvertAll(choices, choice => choice.Word);
        string helpName = string.Join('|', words);
        string range = $"one of {string.Join(", ", words)}";
        return Checked(name, description, helpName, range, text => ParseChoice(text, choices));
    }

    /// <summary>An option with one value, which is refused if <paramref name="parse"/> returns null.</summary>
    public static Option<T?> Checked<T>(
        string name, string description, string helpName, string range, Func<string, T?> parse)
        where T : struct
    {
        return new Option<T?>(name)
        {
            Description = description,
            HelpName = helpName,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = ParseOrRefuse,
        };

        T? ParseOrRefuse(ArgumentResult result)
        {
            string text = result.Tokens[0].Value;
            T? value = parse(text);
            if (value is null)
                result.AddError(OutOfRange(name, range, text));
            return value;
        }
    }

    private static double[] ParseDeltas(ArgumentResult result)
    {
        List<double> deltas = [];
        foreach (Token token in result.Tokens)
        {
            double? delta = ParseNumber(token.Value, IsDelta);
            if (delta is null)
                result.AddError(OutOfRange("--delta", DeltaRange, token.Value));
            else
                deltas.Add(delta.Value);
        }

        return [.. deltas];
    }

    private static double? ParseNumber(string text, Func<double, bool> isValid)
    {
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
            return null;
        return double.IsFinite(value) && isValid(value) ? value : null;
    }

    private static long? ParseWhole(string text, long least, long most)
    {
        const NumberStyles Style = NumberStyles.AllowLeadingSign | NumberStyles.AllowExponent;
        if (!decimal.TryParse(text, Style, CultureInfo.InvariantCulture, out decimal value))
            return null;
        if (!decimal.IsInteger(value) || value < least || value > most)
            return null;
        return (long)value;
    }

    private static T? ParseChoice<T>(string text, (string Word, T Value)[] choices)
        where T : struct
    {
        foreach ((string word, T value) in choices)
        {
            if (word.Equals(text, StringComparison.OrdinalIgnoreCase))
                return value;
        }

        return null;
    }

    private static bool IsDelta(double delta) => delta is >= NormBound.Theta.MinDelta and < 1;

    private static bool IsTheta(double theta) => theta is >= 1e-30 and <= 1e30;

    private static string OutOfRange(string name, string range, string text) =>
        $"{name} must be {range}, not {UserText.Quote(text)}.";
}
