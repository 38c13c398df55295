using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>The rows of a table read so far.</summary>
internal sealed class Table(TableText text, TableLayout layout)
{
    private readonly CellParser parser = text.NewParser();
    private readonly DenseValues values = new(text.Input);
    private readonly SpellingDoubts spelling = new(text, layout);
    private readonly TotalsDoubt totals = new();
    private readonly BlocksDoubt blocks = new(layout.Columns);

    // Columns count from the end of the margin.
    private readonly int firstValue = layout.LabelColumns;
    private readonly int width = layout.LabelColumns + layout.Columns;

    private int rows;
    private long blankRows;
    private bool hasTrailingDelimiter;

    public bool HasDecimalComma => parser.HasDecimalComma;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRow(long line, ReadOnlySpan<byte> record, bool followsGap)
    {
        if (IsBlank(record))
        {
            blankRows++;
            blocks.ObserveGap();
            return;
        }

        blocks.ObserveRow(line, followsGap);
        Cells cells = text.CellsInsideMargin(line, record);
        int column = 0;
        while (cells.MoveNext())
        {
            ReadOnlySpan<byte> cell = cells.Current;
            if (column == 0)
                spelling.Observe(line, cell, record);
            if (column < firstValue)
                totals.ObserveLabel(cell);
            else if (column >= width)
                PassTrailingCell(line, cell, record);
            else if (parser.TryParseEntry(cell, out double real, out double? imaginary))
                values.Add(real, imaginary);
            else
                throw BadCell(line, column, cell);
            column++;
        }

        if (column < width)
            throw Ragged(line, record);
        rows++;
    }

    /// <summary>
    /// Refuses what stayed ambiguous to the end, warns of what could be something else, and notes the rest.
    /// </summary>
    public Grid Finish()
    {
        var grid = new Grid(values.ToArray(), rows, layout.Columns, values.IsComplex);
        var doubts = new Doubts(text, layout, grid);
        spelling.Review(doubts, parser);
        if (!ListDoubt.Review(doubts))
        {
            HeaderDoubt.Review(doubts);
            IndexDoubt.Review(doubts);
            totals.Review(doubts);
            blocks.Review(doubts);
        }

        NoteSkipped();
        return grid;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsBlank(ReadOnlySpan<byte> record)
    {
        ReadOnlySpan<byte> padding = [text.Delimiter, (byte)' ', (byte)'\t', (byte)'"'];
        if (!record.TrimStart(padding).IsEmpty)
            return false;

        // In a table of one column, a pair of quotes is how an empty cell is written.
        bool isEmptyCell = width == 1 && record.Contains((byte)'"');
        return !isEmptyCell;
    }

    private void PassTrailingCell(long line, ReadOnlySpan<byte> cell, ReadOnlySpan<byte> record)
    {
        // In a sheet, and before delimiters that end a line, a first row that is shorter has blanks.
        bool firstHasBlanks = text.Records.IsSheet || (hasTrailingDelimiter && rows == 1);
        if (firstHasBlanks && CellParser.IsNumber(cell))
            throw BadCell(layout.Body[0].Line, width, []);
        if (!cell.IsEmpty)
            throw Ragged(line, record);
        hasTrailingDelimiter = true;
    }

    private void NoteSkipped()
    {
        Input input = text.Input;
        if (firstValue > 1)
        {
            input.Note($"skipped the first {firstValue} columns as row labels");
        }
        else if (firstValue == 1)
        {
            string label = Quote(layout.Body[0].First);
            input.Note($"skipped the first column as row labels, starting with {label} (--row-labels no keeps it)");
        }

        if (hasTrailingDelimiter)
            input.Note($"skipped the empty cells after column {text.Margin + width}");
        if (blankRows > 0)
            input.Note($"skipped {Wording.Counted(blankRows, "row")} of empty cells");
    }

    private MatrixFileException Ragged(long line, ReadOnlySpan<byte> record)
    {
        int cells = new RowSummary(line, record.ToArray(), text.Delimiter, text.Margin).Width;
        if (text.Records.IsSheet && cells < width)
            return BadCell(line, cells, []);

        string first = text.Records.Name(layout.Body[0].Line);
        string cause = $"the row has {cells} cells, but the first row of numbers, on {first}, has {width}";
        return text.Records.Fail(line, $"{cause}. {RaggedRemedy(cells)}.");
    }

    /// <summary>If only the first row has been read, it may be the one at fault.</summary>
    private string RaggedRemedy(int cells)
    {
        if (rows != 1)
            return "Make the rows equally long";
        if (cells == width + 1 && !layout.Body[0].GivesWidth(cells))
            return "If that is a header above labelled rows, use --header yes --row-labels yes";
        return "If that is no row of the matrix, use --header yes; else make the rows equally long";
    }

    private MatrixFileException BadCell(long line, int column, ReadOnlySpan<byte> cell)
    {
        string fault = parser.Fault(cell);
        bool isWord = !cell.IsEmpty && !CellParser.IsNumber(cell) && !Numbers.IsMissing(cell);
        bool isInEveryRow = rows == 0 && layout.Body.All(row => row.WordsAfterFirst > 0);
        if (isWord && ByteText.Decode(cell) == layout.ColumnNames.ElementAtOrDefault(column - firstValue))
            fault = "the header comes again, as if another table started here. Save each on its own.";
        else if (isWord && RowSummary.IsTime(ByteText.Decode(cell)))
            fault = $"{ByteText.Show(cell)} is a time, whose unit is open. Make it a plain number.";
        else if (isWord && isInEveryRow && column > 0 && !RowSummary.IsFormattedNumber(ByteText.Decode(cell)))
            fault = WordsInColumn(column, cell);
        else if (isWord && cell.Contains((byte)' ') && !text.Records.IsSheet)
            fault += " If blanks separate the cells, use --delimiter space.";
        return text.Records.Fail(line, text.Margin + column, fault);
    }

    private string WordsInColumn(int column, ReadOnlySpan<byte> cell)
    {
        string name = Wording.Column(text.Margin + column, layout.ColumnNames.ElementAtOrDefault(column - firstValue));
        string skip = column < width - 1 ? $"; or if all up to here are labels, use --row-labels {column + 1}" : "";
        return $"{name} holds words such as {ByteText.Show(cell)}, as class labels do. Remove it{skip}.";
    }
}
