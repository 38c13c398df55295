using System.Text.RegularExpressions;

namespace NormBound.Formats;

/// <summary>More advice for a table that was refused, from what else it looks like.</summary>
internal static partial class Lookalikes
{
    private const int WidestList = 3;

    /// <summary>
    /// The true cause, if each row has one number more than the row before it, or each one fewer. A title and a header
    /// may come first.
    /// </summary>
    public static MatrixFileException? AsTriangle(TableText text)
    {
        const int FewestRows = 3;
        RowSummary[] rows = text.Rows[Math.Clamp(text.Rows.Length - FewestRows, 0, 2)..];
        IEnumerable<double> counts = rows.Select(row => (double)row.Values);
        bool isTriangle = rows.Length >= FewestRows && (Trend.Counts(counts) || Trend.Counts(counts.Reverse()));
        if (!isTriangle || text.Options.ListsEntries)
            return null;
        return text.Records.FailAt(
            null,
            "it holds one triangle of a matrix, and the rest is empty. Fill that in, with the mirror image if the "
            + "matrix is symmetric, as distances are, or else with zeros.");
    }

    public static string? Advice(TableText text)
    {
        if (text.Sample.Any(record => MarkOfPrinting().IsMatch(ByteText.DecodeStart(record.Text, Source.HeadBytes))))
            return "If it was wrapped, scaled or shortened in printing, do not edit it: save the matrix to a file.";
        if (text.Options.Layout is not null || text.Rows.Length == 0)
            return null;

        RowSummary[] later = text.Rows[(text.Rows.Length / 2)..];
        if (!text.Records.IsSheet && later.Any(HasRowsEndedBySemicolons))
            return "If semicolons end its rows, as in MATLAB, put [ and ] around the matrix.";

        byte delimiter = text.Records.IsSheet ? text.Delimiter : ListDelimiters.Find(text.Sample);
        bool namesEnds = ListWords.NameEnds(text.Rows[0].First, text.Rows[0].Second);
        if (text.Rows.Length > 1 && (namesEnds || later.All(row => IsLikeEntry(row, delimiter, text.Lead))))
            return "If it lists entries or edges, use --layout entries or --layout undirected.";
        return null;
    }

    // Octave's "Columns 1 through 8" and "1.0e+03 *", R's later "[,7]", pandas's "\" and "...", and SciPy's ":  :".
    [GeneratedRegex(@"^\s*(Columns? [0-9]|\[,([2-9]|[0-9]{2,})\]|:\s+:)|( \*|\\)\s*$|\s\.\.\.\s")]
    private static partial Regex MarkOfPrinting();

    private static bool HasRowsEndedBySemicolons(RowSummary row)
    {
        string[] parts = ByteText.DecodeStart(row.Record, Source.HeadBytes).Split(';');
        return parts.Length > 1 && parts[0].Trim().Split([' ', ',']).Count(ListWords.IsNumber) > 1
            && (parts[0].Trim().Contains(' ') || parts[0].Count(',') > 1);
    }

    /// <summary>Two indices or two names, and perhaps a number.</summary>
    private static bool IsLikeEntry(RowSummary sampled, byte delimiter, int lead)
    {
        byte[] record = EntryLine.Plain(sampled.Record).ToArray();
        var row = new RowSummary(sampled.Line, record, delimiter, lead);
        bool hasIndices = row.FirstInteger is not null && row.SecondInteger is not null;
        bool hasNames = row.FirstIsWord && !row.SecondIsNumber && row.Words == 2;
        return row.Width is > 1 and <= WidestList && (hasIndices || hasNames);
    }
}
