namespace NormBound.Formats;

/// <summary>
/// Decides from a table's first records where its numbers start (<see cref="HeaderFinder"/>), and whether its first
/// column is labels (<see cref="LabelFinder"/>). What is skipped is noted, and what could be either is refused.
/// docs/reference/formats.md lists the rules.
/// </summary>
internal sealed class TableLayout
{
    private readonly TableText text;

    public TableLayout(TableText text)
    {
        this.text = text;
        RowSummary[] rows = text.Rows;
        RowSummary model = FindModelRow(rows) ?? throw NoNumbers(rows);
        var headerFinder = new HeaderFinder(text, model);
        int skipped = headerFinder.CountRowsAboveNumbers(rows);
        Header = headerFinder.Header;
        Body = rows[skipped..];

        if (text.Options.Header == true && Header is null)
            throw text.Fail(model, "--header yes leaves no row of numbers. Drop it.");
        if (skipped > 0 && rows[skipped - 1].Width == 1 && CouldBeOneColumn)
            throw OneColumnOrTwo();

        var labels = new LabelFinder(text, Header, Body);
        LabelColumns = text.Options.NamedLabelColumns ?? (labels.HasLabels() ? 1 : 0);
        LabelsRestOnWords = labels.RestsOnWords;
        Columns = Body[0].Width - Math.Min(LabelColumns, 1);

        if (Header?.Width > Body[0].Width && text.Delimiter != ' ')
            throw ShorterThan(Header);
        if (Columns == 0)
            throw OnlyLabels();
        ColumnNames = Header?.Width >= Columns ? text.CellsOf(Header)[^Columns..] : [];
    }

    public RowSummary? Header { get; }

    /// <summary>The sampled rows from the first row of numbers on.</summary>
    public RowSummary[] Body { get; }

    public int LabelColumns { get; }

    /// <summary>The columns of the matrix.</summary>
    public int Columns { get; }

    /// <summary>A name for each column of the matrix, or none.</summary>
    public string[] ColumnNames { get; }

    public bool HasEmptyLabels => LabelColumns == 1 && Body.All(row => row.FirstIsEmpty);

    public bool HasOwnLabels => LabelColumns > 0 && !HasEmptyLabels;

    /// <summary>
    /// Whether only the words in the first column show that it is labels, so that a number there would be a
    /// contradiction.
    /// </summary>
    public bool LabelsRestOnWords { get; }

    /// <summary>Whether each sampled row, such as 1,5 or 1,234.5, is also one number.</summary>
    public bool CouldBeOneColumn
    {
        get
        {
            ReadOptions options = text.Options;
            bool isSettled = options.DecimalComma is not null || options.Delimiter is not null || Header?.Width == 2;
            if (text.Delimiter != ',' || isSettled)
                return false;
            return Body.All(row => row.Width == 2 && CellParser.IsNumber(row.Record));
        }
    }

    /// <summary>A late row that surely holds numbers, for the rows above it to be compared with.</summary>
    private static RowSummary? FindModelRow(RowSummary[] rows)
    {
        RowSummary? mostlyNumbers = rows.LastOrDefault(row => row.Values > row.WordsAfterFirst);
        return mostlyNumbers ?? rows.LastOrDefault(row => row.Values + row.Missing > 0);
    }

    private MatrixFileException NoNumbers(RowSummary[] rows)
    {
        if (rows.Length == 0 && text.Lead > text.Margin)
            return OnlyLabels();
        if (rows.Length == 0)
            return text.Records.FailAt(null, "it holds no numbers. Check what wrote it.");

        RowSummary last = rows[^1];
        string remedy = text.Records.IsSheet ? "Check the sheet." : "Save plain numbers, or name the --delimiter.";
        return text.Fail(last, $"{ByteText.Show(last.Record)} is not a row of numbers, and none was found. {remedy}");
    }

    private MatrixFileException OnlyLabels() =>
        text.Records.FailAt(null, "--row-labels leaves no column of numbers. Lower or drop it.");

    private MatrixFileException OneColumnOrTwo() => text.Fail(
        Body[0],
        $"under a line of one cell this could be two columns, or one column with decimal commas. {Remedies.Comma}.");

    private MatrixFileException ShorterThan(RowSummary names) => text.Fail(
        Body[0],
        $"the row has {Body[0].Width} cells, but the header on {text.Records.Name(names.Line)} has {names.Width}. "
        + "Fill the empty cells, or correct the header.");
}
