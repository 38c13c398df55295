using System.Globalization;

namespace NormBound.Formats;

/// <summary>
/// Finds the column of a list that holds the values: the one that is named as a weight, or else the only one that is
/// not plainly something else, such as a timestamp.
/// </summary>
internal sealed class ListColumns(TableText text, ListLayout layout)
{
    // Each column is looked at on its own, which would be slow in a table that is far wider than any list.
    private const int WidestList = 100;
    private const int FewestTimestamps = 3;

    /// <summary>How likely a column is to hold the values, from the likeliest on.</summary>
    private enum Claim
    {
        Weight,
        Value,
        Plain,
        Doubtful,
        None,
    }

    /// <summary>The column, counted from the margin; null if the list has no values.</summary>
    public int? FindValues()
    {
        if (layout.Width > WidestList)
            throw TooManyCells(text, layout.First.Line);

        int[] ends = [layout.FirstEnd, layout.FirstEnd + 1];
        int[] further = [.. Enumerable.Range(0, layout.Width).Skip(layout.LabelColumns).Except(ends)];
        Claim best = further.Select(ClaimOf).Append(Claim.None).Min();
        int[] likeliest = Array.FindAll(further, column => best != Claim.None && ClaimOf(column) == best);
        if (likeliest.Length > 1)
            throw TooManyCells(text, layout.First.Line);

        foreach (int skipped in further.Except(likeliest))
            text.Input.Note($"skipped {Describe(skipped)}, which is no weight");
        if (best == Claim.Doubtful)
        {
            text.Input.Warn(
                $"{Describe(likeliest[0])} was read as the weights, but could be a time or a label. "
                + "Say which by naming it weight, timestamp or id in a header");
        }

        return likeliest is [int values] ? values : null;
    }

    public static MatrixFileException TooManyCells(TableText text, long line) => text.Records.Fail(
        line,
        "an entry is a row, a column and perhaps a value, and this has more cells. Name the column of values "
        + "'weight' in a header; or remove the other columns, or skip those in front with --row-labels N; "
        + "or if each column is an entry, transpose the table.");

    private static bool HoldsNoQuantity(RowSummary row) =>
        row.FirstIsWord && !row.FirstIsFormattedNumber && !RowSummary.IsTime(row.First);

    private static bool IsTimestamp(RowSummary row) =>
        double.TryParse(row.First, CultureInfo.InvariantCulture, out double time) && ListWords.IsTimestamp(time);

    private Claim ClaimOf(int column)
    {
        string name = NameOf(column);
        if (ListWords.NamesWeight(name))
            return Claim.Weight;

        // Text without a name could be a slip, unless it is dates. KONECT's fourth column is a time.
        RowSummary[] cells = CellsOf(column);
        bool isText = cells.Length > 0 && cells.All(HoldsNoQuantity);
        bool isOtherText = isText && (name.Length > 0 || char.IsAsciiDigit(cells[0].First[0]));
        bool isOfKonect = column == layout.FirstEnd + 3 && text.Records.Comments.Opening.Any(ListWords.IsOfKonect);
        if (isOtherText || isOfKonect || ListWords.NamesNoWeight(name))
            return Claim.None;

        bool holdsTimestamps = cells.Length >= FewestTimestamps && cells.All(IsTimestamp);
        if (ListWords.NamesTimeOrLabel(name))
            return holdsTimestamps || cells.Length == 0 ? Claim.None : Claim.Doubtful;
        if (ListWords.NamesValue(name))
            return Claim.Value;
        return holdsTimestamps ? Claim.Doubtful : Claim.Plain;
    }

    /// <summary>The sampled rows from this column on, where it is not empty.</summary>
    private RowSummary[] CellsOf(int column) =>
        Array.FindAll(text.Summarise(text.Margin + column), row => row.Line >= layout.First.Line && !row.FirstIsEmpty);

    private string NameOf(int column) => layout.Names.ElementAtOrDefault(column) ?? "";

    private string Describe(int column) => Wording.Column(text.Margin + column, NameOf(column));
}
