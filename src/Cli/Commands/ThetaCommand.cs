using System.CommandLine;
using System.Text.Json;
using NormBound.Verification;

namespace NormBound.Cli;

/// <summary><c>normbound theta</c>.</summary>
internal sealed class ThetaCommand : Command
{
    private readonly Option<double[]> deltas = OptionKinds.Deltas();
    private readonly Option<bool> json = OptionKinds.Json();

    public ThetaCommand()
        : base("theta", "Print the factor theta of each calibration and method.")
    {
        this.AddOptions(deltas, json);
        SetAction(Run);
    }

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
        Output.Line("sharp, floor, theorem and published are for Counterbalance. sharp is the default, and is proved.");
        Output.Line("No theta below the floor can keep delta. The published values are below it.");
        Output.Line("one vector is for Counterbalance with the same vector in both terms, which is never worth using.");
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
