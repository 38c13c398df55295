using System.Text.Json;

namespace NormBound.Cli;

/// <summary>Results go to standard output, and everything else to standard error. Nothing that a user wrote reaches either unescaped.</summary>
internal static class Output
{
    public const string UnsafeWarning = "the published theta is unsafe: on some matrices the bound is too low more often than delta. 'normbound verify --calibration published' shows it.";

    public static int Fail(string message)
    {
        Note("error", message);
        return ExitCode.BadInput;
    }

    public static void Warn(string message) => Note("warning", message);

    public static void Note(string kind, string message) => Console.Error.WriteLine($"{kind}: {UserText.Escape(message)}");

    public static void Line(string text = "") => Console.Out.WriteLine(UserText.Escape(text));

    /// <summary>Prints rows with their columns aligned.</summary>
    public static void Table(IReadOnlyList<string[]> rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        foreach (string[] row in rows)
            Line(string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }

    public static void Json(Action<Utf8JsonWriter> write)
    {
        using Stream output = Console.OpenStandardOutput();
        using (var json = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true }))
            write(json);
        output.WriteByte((byte)'\n');
    }

    public static void WriteOptional(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is double number)
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }

    /// <summary>The word for a method or a calibration on the command line and in results.</summary>
    public static string Word(this Method method) => method.ToString().ToLowerInvariant();

    public static string Word(this Calibration calibration) => calibration == Calibration.PublishedUnsafe ? "published" : calibration.ToString().ToLowerInvariant();
}
