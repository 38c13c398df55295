namespace NormBound.Formats;

/// <summary>Finds what separates a table's cells. A space stands for any run of blanks.</summary>
internal static class Delimiters
{
    private const byte Blanks = (byte)' ';
    private const byte Comma = (byte)',';

    // The start of a long row tells as much as all of it.
    private const int BytesPerRecord = 4096;

    /// <summary>The delimiter that makes the most numbers and the least text. The earlier one wins a tie.</summary>
    public static byte Find(List<TextRecord> sample, bool decimalComma)
    {
        byte[][] records = LaterRecords(sample);
        if (records.Length == 0)
            return Blanks;

        ReadOnlySpan<byte> candidates = decimalComma ? "\t;| "u8 : "\t;|, "u8;
        byte best = Blanks;
        long bestScore = long.MinValue;
        foreach (byte candidate in candidates)
        {
            // Blanks may lie inside labels and inside thousands, so they never beat a tab, a semicolon or a bar.
            if (candidate == Blanks && best is not (Blanks or Comma))
                break;

            RowSummary[] rows = [.. records.Select(record => new RowSummary(line: 0, record, candidate))];
            long score = rows.Sum(row => (long)row.Values + row.Missing - row.Words);
            if (Splits(rows, candidate) && score > bestScore)
            {
                best = candidate;
                bestScore = score;
            }
        }

        // With decimal commas, a comma is the delimiter only between quoted cells, or where nothing else can be.
        if (decimalComma && best == Blanks && (records.Any(HasCommaBesideQuote) || records.Any(NeedsCommas)))
            return Comma;
        return best;
    }

    public static string Describe(byte delimiter) => (char)delimiter switch
    {
        ',' => "commas",
        ';' => "semicolons",
        '\t' => "tabs",
        ' ' => "spaces",
        char other => $"'{other}'",
    };

    /// <summary>The later half of the records with a letter or a digit, which is past any title.</summary>
    public static byte[][] LaterRecords(List<TextRecord> sample)
    {
        byte[][] records = sample
            .Select(record => record.Text[..Math.Min(record.Text.Length, BytesPerRecord)])
            .Where(text => text.Any(letter => char.IsAsciiLetterOrDigit((char)letter)))
            .ToArray();
        return records[(records.Length / 2)..];
    }

    /// <summary>Whether the rows show the candidate in use. Blanks need not show, as in a single column.</summary>
    private static bool Splits(RowSummary[] rows, byte candidate)
    {
        if (candidate == Blanks || rows[^1].Filled > 1)
            return true;

        // A tab beside a lone number may be only padding.
        IEnumerable<RowSummary> withNumbers = rows.Where(row => row.Values > 0);
        return withNumbers.Any(row => row.Filled > 1 || (candidate != '\t' && row.Record.Contains(candidate)));
    }

    private static bool NeedsCommas(byte[] record) =>
        new RowSummary(line: 0, record, Blanks).Values == 0 && new RowSummary(line: 0, record, Comma).Values > 1;

    private static bool HasCommaBesideQuote(byte[] record) =>
        record.AsSpan().IndexOf("\","u8) >= 0 || record.AsSpan().IndexOf(",\""u8) >= 0;
}
