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

    private readonly int third = layout.FirstEnd + 2;

    /// <summary>The column, counted from the margin; null if the list has no values.</summary>
    public int? FindValues()
    {
        if (layout.Width > WidestList)
            throw TooManyCells(text, layout.First.Line);

        int[] further = [.. Enumerable.Range(0, layout.Width).Skip(layout.LabelColumns).Except([third - 2, third - 1])];
        int[] named = Array.FindAll(further, column => ListWords.NamesWeight(NameOf(column)));
        if (named.Length == 0)
            named = Array.FindAll(further, column => ListWords.NamesValue(NameOf(column)));
        int[] possible = named.Length > 0 ? named : Array.FindAll(further, column => !IsNoValue(column));
        if (possible.Length > 1)
            throw TooManyCells(text, layout.First.Line);

        foreach (int skipped in further.Except(possible))
            text.Input.Note($"skipped {Describe(skipped)}, which is no weight");
        if (possible is not [int values])
            return null;
        if (named.Length == 0 && (ListWords.NamesTime(NameOf(values)) || HoldsTimestamps(values)))
        {
            text.Input.Warn(
                $"{Describe(values)} was read as the weights, but could say when each edge was made. "
                + "Say which by naming it weight or timestamp in a header");
        }

        return values;
    }

    public static MatrixFileException TooManyCells(TableText text, long line) => text.Records.Fail(
        line,
        "an entry is a row, a column and perhaps a value, and this has more cells. Name the column of values "
        + "'weight' in a header; or remove the other columns, or skip those in front with --row-labels N; "
        + "or if each column is an entry, transpose the table.");

    private bool IsNoValue(int column)
    {
        string name = NameOf(column);
        RowSummary[] cells = CellsOf(column);
        bool isText = cells.Length > 0 && cells.All(row => row.FirstIsWord && !row.FirstIsFormattedNumber);
        if (ListWords.NamesNoWeight(name) || (isText && (name.Length > 0 || char.IsAsciiDigit(cells[0].First[0]))))
            return true;

        // The third column is where a value belongs, so there one sign is not enough. KONECT's fourth is a time.
        if (column == third)
            return ListWords.NamesTime(name) && HoldsTimestamps(column);
        bool isOfKonect = column == third + 1 && text.Records.Comments.Opening.Any(ListWords.IsOfKonect);
        return isOfKonect || ListWords.NamesTime(name) || HoldsTimestamps(column);
    }

    private bool HoldsTimestamps(int column) =>
        CellsOf(column) is { Length: >= FewestTimestamps } cells && cells.All(row =>
            double.TryParse(row.First, CultureInfo.InvariantCulture, out double time) && ListWords.IsTimestamp(time));

    /// <summary>The sampled rows from this column on, where it is not empty.</summary>
    private RowSummary[] CellsOf(int column) =>
        Array.FindAll(text.Summarise(text.Margin + column), row => row.Line >= layout.First.Line && !row.FirstIsEmpty);

    private string NameOf(int column) => layout.Names.ElementAtOrDefault(column) ?? "";

    private string Describe(int column) => Wording.Column(text.Margin + column, NameOf(column));
}
