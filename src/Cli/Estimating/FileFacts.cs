using System.Text.Json;
using NormBound.Formats;

namespace NormBound.Cli;

/// <summary>What is known of a file once it has been read, without the matrix, which need no longer be held.</summary>
internal sealed record FileFacts(int Rows, int Columns, long StoredEntries, string Format, int Passes, bool IsStreamed)
{
    // Standard error, which has the warnings themselves, may have gone elsewhere.
    private const string MayBeAnotherMatrix =
        "the bounds are for the matrix as it was read, which may not be the one that you meant";

    /// <summary>The convolution layer in words, if the file is a kernel.</summary>
    public string? Layer { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public string Summary =>
        $"{Rows} x {Columns}, {Words.Count(StoredEntries, "stored entry", "stored entries")}, {Format}";

    /// <summary>The last row of a printed result, if the file has warnings.</summary>
    public string[][] DoubtRows => Warnings.Count > 0 ? [["warning", MayBeAnotherMatrix]] : [];

    public static FileFacts Of(MatrixFile file, bool isStreamed) =>
        new(file.Rows, file.Columns, file.StoredEntries, file.Format, file.Passes, isStreamed)
        {
            Layer = file.Layer,
            Notes = file.Notes,
            Warnings = file.Warnings,
        };

    public void PrintRemarks(string prefix)
    {
        foreach (string note in Notes)
            Output.Note("note", prefix + note);
        foreach (string warning in Warnings)
            Output.Warn(prefix + warning);
    }

    public void WriteKeys(Utf8JsonWriter json)
    {
        json.WriteNumber("rows", Rows);
        json.WriteNumber("columns", Columns);
        json.WriteNumber("entries", StoredEntries);
        json.WriteString("format", Format);
        json.WriteNumber("passes", Passes);
        json.WriteStrings("notes", Notes);
        json.WriteStrings("warnings", Warnings);
    }
}
