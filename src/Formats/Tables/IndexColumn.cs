namespace NormBound.Formats;

/// <summary>The signs that a table's first column is an index, and not data.</summary>
internal static class IndexColumn
{
    private static readonly string[] Names =
        ["id", "index", "idx", "row", "rowid", "no", "no.", "nr", "nr.", "#", "unnamed: 0"];

    // Each is the whole name, or its first word, as in "time (s)".
    private static readonly string[] LikelyNames =
    [
        "id", "index", "idx", "key", "code", "number", "name", "label", "sample", "subject", "unnamed", "level", "t",
        "time", "timestamp", "date", "datetime", "year", "month", "week", "day", "hour", "period", "step", "epoch",
        "iter", "iteration", "frame", "freq", "frequency", "wavelength", "zeit", "jahr",
    ];

    /// <summary>Whether an index often goes by this name in a header.</summary>
    public static bool IsName(string name) => Names.Contains(name.ToLowerInvariant());

    /// <summary>Whether an index may well go by this name, though data may too.</summary>
    public static bool IsLikeName(string name)
    {
        string[] words = name.ToLowerInvariant().Split([' ', '_', '.', '-', ':', '(', '[', '/']);
        bool endsInId = words is [_, .., "id" or "no" or "nr" or "key" or "index" or "code" or "number"]
            || name.EndsWith("Id", StringComparison.Ordinal)
            || name.EndsWith("ID", StringComparison.Ordinal);
        return IsName(name) || endsInId || LikelyNames.Contains(words[0]);
    }

    /// <summary>Whether the first cells count the rows, from 0 or from 1.</summary>
    public static bool Counts(RowSummary[] rows) =>
        rows is [{ FirstInteger: 0 or 1 }, ..] && Trend.Counts(rows.Select(row => row.FirstInteger ?? double.NaN));

    /// <summary>
    /// Whether the first column stands apart from the others: words, a count, or integers beside fractions.
    /// </summary>
    public static bool LooksLabelled(RowSummary[] rows)
    {
        if (rows.All(row => row.FirstIsWord) || Counts(rows))
            return true;
        return rows.All(row => row.FirstInteger is not null) && rows.Any(row => !row.AllWhole);
    }
}
