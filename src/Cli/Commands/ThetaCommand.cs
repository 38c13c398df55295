using System.CommandLine;
using System.Text.Json;

namespace NormBound.Cli;

/// <summary><c>normbound theta</c>.</summary>
internal sealed class ThetaCommand : Command
{
    private readonly Option<double[]> deltas = OptionKinds.Deltas();
    private readonly Option<bool> json = OptionKinds.Json();

    public ThetaCommand()
        : base("theta", "Print the factor theta of each calibration and method.")
    {
        Add(deltas);
        Add(json);
        SetAction(Run);
    }

    private static void Write(Utf8JsonWriter json, Row[] rows)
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
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private int Run(ParseResult parsed)
    {
        Row[] rows = [.. (parsed.GetValue(deltas) is [_, ..] given ? given : Theta.PublishedDeltas).Select(delta => new Row(delta))];
        if (parsed.GetValue(json))
        {
            Output.Json(writer => Write(writer, rows));
            return ExitCode.Success;
        }

        Output.Table(
        [
            ["delta", "sharp", "floor", "theorem", "published (unsafe)", "vanilla", "dixon"],
            .. rows.Select(row => new[]
            {
                Digits.Exact(row.Delta), Digits.Up(row.Sharp, 7), Digits.Down(row.Floor, 7), Digits.Up(row.Theorem, 7),
                row.Published(Method.Counterbalance)?.ToString("F2", null) ?? "-", Digits.Up(row.Vanilla, 7), Digits.Up(row.Dixon, 7),
            }),
        ]);
        Output.Line();
        Output.Line("sharp, floor, theorem and published are for Counterbalance. sharp is the default, and is proved.");
        Output.Line("No theta below the floor can keep delta. The published values are below it.");
        return ExitCode.Success;
    }

    private sealed record Row(double Delta)
    {
        public double Sharp => Theta.For(Method.Counterbalance, Delta);

        public double Floor => Theta.Floor(Delta);

        public double Theorem => Theta.For(Method.Counterbalance, Delta, Calibration.Theorem);

        public double Vanilla => Theta.For(Method.Vanilla, Delta);

        public double Dixon => Theta.For(Method.Dixon, Delta);

        public double? Published(Method method) => Theta.PublishedDeltas.Contains(Delta) ? Theta.For(method, Delta, Calibration.PublishedUnsafe) : null;
    }
}
