namespace NormBound.Formats;

/// <summary>
/// Decides from the first records of a list where its entries start, and which columns say where they lie.
/// </summary>
internal sealed class ListLayout
{
    private readonly TableText text;
    private RowSummary? header;

    public ListLayout(TableText text)
    {
        this.text = text;
        RowSummary[] whole = text.Summarise(text.Margin);
        if (whole.Length == 0)
            throw text.Records.FailAt(null, "it holds no entries. Check what wrote it.");
        LabelColumns = text.Options.NamedLabelColumns ?? (HeaderShowsLabels(whole) ? 1 : 0);

        RowSummary[] rows = text.Summarise(text.Margin + Math.Min(LabelColumns, Limits.Side));
        if (rows.Length == 0)
            throw text.Records.FailAt(null, "--row-labels leaves no entries. Lower or drop it.");
        RowSummary[] body = [.. rows.SkipWhile(row => SkipsAbove(row, model: rows[^1], whole))];
        if (body.Length == 0)
            throw text.Records.FailAt(null, "it holds a header, but no entries. Check it, or use --header no.");

        First = body[0];
        int width = LabelColumns + body.Max(row => row.Width);
        Names = NamesOf(Array.Find(whole, row => row.Line == header?.Line), width);
        FirstEnd = text.Options.NamedLabelColumns ?? Math.Max(LabelColumns, PlaceOfEnds(Names));
        Width = Math.Max(width, Names.Length > 2 ? Names.Length : FirstEnd + 3);
    }

    public int LabelColumns { get; }

    /// <summary>The first of the two columns that say where an entry lies. Columns count from the margin.</summary>
    public int FirstEnd { get; }

    /// <summary>The most cells that an entry may have.</summary>
    public int Width { get; }

    /// <summary>A name for each column, or none.</summary>
    public string[] Names { get; }

    public bool HasHeader => header is not null;

    /// <summary>Whether a header was found without the option, which then says nothing of a size line.</summary>
    public bool HasPlainHeader { get; private set; }

    /// <summary>The first entry, or the size line.</summary>
    public RowSummary First { get; }

    /// <summary>pandas leaves its index unnamed, and R leaves out the name of its quoted one.</summary>
    private static bool HeaderShowsLabels(RowSummary[] rows)
    {
        RowSummary model = rows[^1];
        RowSummary? top = Array.Find(rows, row => row.Filled > 1);
        if (top is null || top == model || model.Width < 3)
            return false;
        if (top.Indent == 1 && !model.FirstIsEmpty)
            return true;
        bool isOneShort = top.Width == model.Width - 1 && top.AllQuoted && top.Values == 0;
        return isOneShort && model.FirstIsQuoted && model.FirstInteger is not null;
    }

    /// <summary>Where the names of an edge's ends start, or -1. Far back, "from_year" and the like are none.</summary>
    private int PlaceOfEnds(string[] names) => Enumerable.Range(0, Math.Max(0, names.Length - 1))
        .Where(place => place <= LabelColumns + 1 || names[place].ToLowerInvariant() is "source" or "target")
        .FirstOrDefault(place => ListWords.NameEnds(names[place], names[place + 1]), -1);

    private static bool IsTextAboveNumbers(RowSummary row, RowSummary model)
    {
        bool modelHasIndex = model.FirstIsNumber || model.SecondIsNumber;
        return row.Words == row.Filled && (modelHasIndex || (row.Width > 2 && model.Values > 0));
    }

    private bool SkipsAbove(RowSummary row, RowSummary model, RowSummary[] whole)
    {
        if (row.Width == 1 && row != model)
        {
            text.NoteSkipped(row.Line, row.Record, "title");
            return true;
        }

        bool? named = text.Options.Header;
        bool hasEmptyCorner = LabelColumns > 0 && whole.Any(each => each.Line == row.Line && each.FirstIsEmpty);
        bool isPlainly = (hasEmptyCorner && !HasHeader)
            || IsTextAboveNumbers(row, model)
            || (!HasHeader && row.Values == 0 && row.First != row.Second && NamesEnds(row));
        if (named == false || !(isPlainly || (named == true && !HasHeader)))
            return false;

        text.NoteSkipped(row.Line, row.Record, "header");
        header = header?.Width >= row.Width ? header : row;
        HasPlainHeader |= isPlainly;
        return true;
    }

    /// <summary>"node1,node2" and "user1,item5" could be edges too, which shows only at the end of the list.</summary>
    private bool NamesEnds(RowSummary row) =>
        PlaceOfEnds(text.CellsOf(row)) >= 0 && (row.Width > 2 || !(row.First + row.Second).Any(char.IsAsciiDigit));

    /// <summary>R does not name its labels. Blanks may split a name, and then the names are of no use.</summary>
    private string[] NamesOf(RowSummary? row, int width)
    {
        string[] names = row is null ? [] : text.CellsOf(row);
        if (LabelColumns == 1 && names.Length == width - 1)
            return ["", .. names];
        return names.Length == width || (names.Length > width && text.Delimiter != ' ') ? names : [];
    }
}
