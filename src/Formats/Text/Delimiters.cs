namespace NormBound.Formats;

/// <summary>Finds what separates a table's cells. A space stands for any run of blanks.</summary>
internal static class Delimiters
{
    // The start of a long row tells as much as all of it.
    private const int BytesPerRecord = 4096;

    /// <summary>The delimiter that makes the most numbers and the least text of the later records, which are past any title.</summary>
    public static byte Find(List<(long Line, byte[] Text)> sample, bool decimalComma)
    {
        byte[][] records = [.. sample.Select(record => record.Text[..Math.Min(record.Text.Length, BytesPerRecord)]).Where(text => text.Any(letter => char.IsAsciiLetterOrDigit((char)letter)))];
        records = records[(records.Length / 2)..];
        (byte best, long bestScore) = ((byte)' ', long.MinValue);
        foreach (byte candidate in decimalComma ? "\t;| "u8 : "\t;|, "u8)
        {
            // Blanks may lie inside labels and inside thousands, so they never beat a tab, a semicolon or a bar.
            if (records.Length == 0 || (candidate == ' ' && best is not ((byte)' ' or (byte)',')))
                break;
            RowSummary[] rows = [.. records.Select(record => new RowSummary(0, record, candidate))];
            long score = rows.Sum(row => (long)row.Values + row.Missing - row.Words);
            bool splits = candidate == ' ' || Cells(rows[^1]) > 1 || rows.Any(row => row.Values > 0 && (Cells(row) > 1 || (candidate != '\t' && row.Record.Contains(candidate))));
            if (splits && score > bestScore)
                (best, bestScore) = (candidate, score);
        }

        // With decimal commas, a comma can only be the delimiter between quoted cells.
        return decimalComma && best == ' ' && records.Any(record => record.AsSpan().IndexOf("\","u8) >= 0 || record.AsSpan().IndexOf(",\""u8) >= 0) ? (byte)',' : best;

        static int Cells(RowSummary row) => row.Values + row.Missing + row.Words;
    }

    public static string Describe(byte delimiter) => (char)delimiter switch
    {
        ',' => "commas",
        ';' => "semicolons",
        '\t' => "tabs",
        ' ' => "spaces",
        char other => $"'{other}'",
    };
}
