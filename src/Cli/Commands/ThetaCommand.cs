using System.CommandLine;
using System.Text.Json;
using NormBound.Verification;

namespace NormBound.Cli;

/// <summary><c>normbound theta</c>.</summary>
internal sealed class ThetaCommand : ToolCommand
{
    private static readonly string[][] Legend =
    [
        ["sharp", "NormBound's proved theta for the paper's estimator, Counterbalance; the default"],
        ["floor", "with any smaller theta, the estimator is too low too often on some matrix"],
        ["theorem", "what the paper's theorem justifies"],
        ["published", "what the paper's table says; it is below the floor"],
        ["vanilla, dixon, deflated", "the proved theta of the other three-product estimators"],
        ["one vector", "for Counterbalance with one random vector used twice, which is never worth it"],
    ];

    private readonly Option<double[]> deltas = OptionKinds.Deltas();
    private readonly Option<bool> json = OptionKinds.Json();

    public ThetaCommand()
        : base("theta", "Print the safety factor theta that each estimator needs.")
    {
        AddGroup("What to print", deltas);
        AddGroup("Output", json);
        SetAction(Run);
    }

    public override string Syntax => "[options]";

    public override string Explanation =>
        "A three-product estimator makes three matrix-vector products, and multiplies its result by a safety "
        + "factor theta. That makes it too low with probability at most delta. The paper's own values are shown "
        + "beside the proved ones.";

    public override Example[] Examples =>
    [
        new("The factors for the paper's four values of delta.", "theta"),
        new("Those for one chance in a million, as JSON.", "theta --delta 1e-6 --json"),
    ];

    private int Run(ParseResult parsed)
    {
        double[] given = parsed.GetValue(deltas) ?? [];
        IReadOnlyList<double> wanted = given.Length > 0 ? given : Theta.PublishedDeltas;
        Row[] rows = [.. wanted.Select(delta => new Row(delta))];

        if (parsed.GetValue(json))
            Output.Json(writer => WriteJson(writer, rows));
        else
            PrintText(rows);
        return ExitCode.Success;
    }

    private static void PrintText(Row[] rows)
    {
        string[] heads =
        [
            "delta", "sharp", "floor", "theorem", "published (unsafe)", "vanilla", "dixon", "deflated",
            "deflated floor", "one vector",
        ];
        Output.Table([heads, .. rows.Select(Cells)]);
        Output.Line();
        Output.Line("An estimator multiplies its result by theta, so as to be too low with probability at most delta.");
        Output.Table(Legend);
    }

    private static string[] Cells(Row row) =>
    [
        Digits.Exact(row.Delta),
        Digits.Up(row.Sharp, Digits.OfTheta),
        Digits.Down(row.Floor, Digits.OfTheta),
        Digits.Up(row.Theorem, Digits.OfTheta),
        row.Published(Method.Counterbalance)?.ToString("F2", null) ?? "-",
        Digits.Up(row.Vanilla, Digits.OfTheta),
        Digits.Up(row.Dixon, Digits.OfTheta),
        Digits.Up(row.Deflated, Digits.OfTheta),
        Digits.Down(DeflatedTheta.Floor(row.Delta), Digits.OfTheta),
        Digits.Up(OneVector.Theta(row.Delta), Digits.OfTheta),
    ];

    private static void WriteJson(Utf8JsonWriter json, Row[] rows)
    {
        json.WriteStartArray();
        foreach (Row row in rows)
        {
            json.WriteStartObject();
            json.WriteNumber("delta", row.Delta);
            json.WriteNumber("sharp", row.Sharp);
            json.WriteNumber("floor", row.Floor);
            json.WriteNumber("theorem", row.Theorem);
            json.WriteOptional("published", row.Published(Method.Counterbalance));
            json.WriteOptional("published_vanilla", row.Published(Method.Vanilla));
            json.WriteBoolean("published_is_unsafe", true);
            json.WriteNumber("vanilla", row.Vanilla);
            json.WriteNumber("dixon", row.Dixon);
            json.WriteNumber("deflated", row.Deflated);
            json.WriteNumber("deflated_floor", DeflatedTheta.Floor(row.Delta));
            json.WriteNumber("one_vector", OneVector.Theta(row.Delta));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>Every θ for one δ.</summary>
    private sealed record Row(double Delta)
    {
        public double Sharp => Theta.For(Method.Counterbalance, Delta);

        public double Floor => Theta.Floor(Delta);

        public double Theorem => Theta.For(Method.Counterbalance, Delta, Calibration.Theorem);

        public double Vanilla => Theta.For(Method.Vanilla, Delta);

        public double Dixon => Theta.For(Method.Dixon, Delta);

        public double Deflated => Theta.For(Method.Deflated, Delta);

        /// <summary>Null if the paper's table does not have this δ.</summary>
        public double? Published(Method method) =>
            Theta.PublishedDeltas.Contains(Delta) ? Theta.For(method, Delta, Calibration.PublishedUnsafe) : null;
    }
}
