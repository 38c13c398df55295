using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>The rows of a text table read so far, and what they say about the doubts that only the whole file can settle.</summary>
internal sealed class Table(Source source, TableLayout layout)
{
    private readonly CellParser parser = new(layout.Delimiter, layout.Options.DecimalComma);
    private readonly int width = layout.Body[0].Width;
    private readonly int firstValue = layout.HasLabels ? 1 : 0;
    private long blankRows;
    private bool hasTrailingDelimiter;
    private long? nextIndex = layout.Body[0].FirstInteger is 0 or 1 ? layout.Body[0].FirstInteger : null;
    private bool couldBeOneColumn = layout.CouldBeOneColumn;
    private long? lineLikeOneNumber;

    public long FirstLine => layout.Body[0].Line;

    public bool HasDecimalComma => parser.HasDecimalComma;

    public ChunkedList<double> Values { get; } = new(source.Input);

    public int Rows { get; private set; }

    public int Columns => width - firstValue;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRow(long line, ReadOnlySpan<byte> record)
    {
        if (record.TrimStart([layout.Delimiter, (byte)' ', (byte)'\t', (byte)'"']).IsEmpty && !(width == 1 && record.Contains((byte)'"')))
        {
            blankRows++;
            return;
        }

        var cells = new Cells(record, layout.Delimiter);
        int column = 0;
        for (; cells.MoveNext(); column++)
        {
            ReadOnlySpan<byte> cell = cells.Current;
            if (column == 0)
                Observe(line, cell, record);
            if (column >= width)
                hasTrailingDelimiter = cell.IsEmpty ? true : throw Ragged(line, record);
            if (column < firstValue || column >= width)
                continue;
            bool parsed = parser.TryParse(cell, out double value);
            Values.Add(parsed && double.IsFinite(value) ? value : throw BadCell(line, column, cell, parsed));
        }

        Rows += column >= width ? 1 : throw Ragged(line, record);
    }

    /// <summary>Refuses what stayed ambiguous to the end, and notes what was skipped or could be something else.</summary>
    public void Review(RecordReader records)
    {
        if ((records.DeclaredRows ?? Rows) != Rows)
            throw Fail(records.Line, $"there are {Rows} rows, where the file declares {records.DeclaredRows}. It was cut short or edited: save it again.");
        if (parser.DoubtfulNumber is string number)
            throw Fail(FirstLine, $"the mark in numbers such as {number} could be a decimal mark or group thousands. Name the decimal mark with --decimal comma or --decimal point.");
        if (couldBeOneColumn && lineLikeOneNumber is long line)
            throw Fail(line, $"this could be two columns, or one column with decimal commas or grouped thousands. {TableLayout.SettleComma}, or remove the grouping.");
        ReviewComments(records);
        ReviewIndex();

        RowSummary[] body = layout.Body;
        bool integersOverFractions = body is [{ AllWhole: true, Width: > 1, CountsFromZero: false }, _, ..] && !body.Skip(1).Any(row => row.AllWhole);
        NoteIf(integersOverFractions && !layout.HasHeader && layout.Options.Header is null, $"line {FirstLine} holds the only row of integers, so it could be a header; it was read as data. {TableLayout.SettleHeader}");
        NoteIf(couldBeOneColumn, $"read as two columns of integers, though it could be one column with decimal commas. {TableLayout.SettleComma}");
        NoteIf(layout.HasLabels, $"skipped the first column as row labels, starting with {Quote(body[0].First)} (--row-labels no keeps it)");
        NoteIf(hasTrailingDelimiter, $"skipped the empty cells after column {width}");
        NoteIf(records.Comments > 0, $"skipped {records.Comments} comment line{(records.Comments == 1 ? "" : "s")}");
        NoteIf(blankRows > 0, $"skipped {blankRows} row{(blankRows == 1 ? "" : "s")} of empty cells");
    }

    /// <summary>A label, or a spreadsheet's error value in any language, can start like a comment. A row that was commented out has a number after its mark.</summary>
    private void ReviewComments(RecordReader records)
    {
        foreach ((long line, byte[] text) in records.RowLikeComments)
        {
            var row = new RowSummary(line, text, layout.Delimiter);
            if (width > 1 && row.Width == width && row.Values == width - 1 && (layout.HasLabels || !row.First.Any(letter => letter == ' ' || char.IsAsciiDigit(letter))))
                throw Fail(line, $"{LineReader.Show(text)} could be a comment, or a row whose first cell starts like one. Remove the line, or correct the cell, or put a label in quotes.");
        }
    }

    /// <summary>A first column that counts from 0 is what pandas writes. Other rising integers are common in real matrices too.</summary>
    private void ReviewIndex()
    {
        if (width < 2 || layout.HasLabels || layout.Options.RowLabels is not null || !TableLayout.Rises(layout.Body))
            return;
        bool counts = nextIndex is not null, besideFractions = !layout.Body.All(row => row.AllWhole);
        if (counts && layout.Body[0].FirstInteger == 0 && (Rows > 2 || besideFractions))
            throw Fail(FirstLine, $"the first column counts the rows, so it could be data or an index. {TableLayout.SettleLabels}.");
        NoteIf(besideFractions || (counts && (Rows > 2 || layout.HasHeader)), $"the first column rises like an index; it was read as data. {TableLayout.SettleLabels}");
    }

    private void Observe(long line, ReadOnlySpan<byte> first, ReadOnlySpan<byte> record)
    {
        if (nextIndex is not null)
            nextIndex = RowSummary.Integer(first) == nextIndex ? nextIndex + 1 : null;
        if (layout.LabelsRestOnWords && CellParser.IsNumber(first))
            throw Fail(line, $"the first column holds text above, and the number {LineReader.Show(first)} here. If it is all labels, use --row-labels yes.");

        // Two plain integers are likelier two columns. With 1,05 or 1,5e-3 or 1.234,5 there is no telling.
        couldBeOneColumn = couldBeOneColumn && CellParser.IsNumber(record);
        if (couldBeOneColumn && (first is [(byte)'-', (byte)'0'] || RowSummary.Integer(first.TrimStart((byte)'-')) is null || RowSummary.Integer(record[(record.IndexOf((byte)',') + 1)..]) is null))
            lineLikeOneNumber ??= line;
    }

    private void NoteIf(bool condition, string note)
    {
        if (condition)
            source.Input.Note(note);
    }

    private MatrixFileException Fail(long line, string cause) => source.Fail($"line {line}", cause);

    private MatrixFileException Ragged(long line, ReadOnlySpan<byte> record)
    {
        int cells = new RowSummary(line, record.ToArray(), layout.Delimiter).Width;
        string remedy = Rows == 1 && cells == width + 1 ? "If that is a header above labelled rows, use --header yes --row-labels yes"
            : Rows == 1 ? "If that is no row of the matrix, use --header yes; else make the rows equally long"
            : "Make the rows equally long";
        return Fail(line, $"the row has {cells} cells, but the first row of numbers, on line {FirstLine}, has {width}. {remedy}.");
    }

    private MatrixFileException BadCell(long line, int column, ReadOnlySpan<byte> cell, bool overflows) => source.Fail(
        $"line {line}, column {column + 1}",
        cell.IsEmpty ? "the cell is empty. Write a number in it, 0 if that is meant."
        : !overflows && CellParser.IsNumber(cell) ? $"{LineReader.Show(cell)} does not fit the decimal mark of the other numbers. Use one mark, or if the other groups thousands, give --decimal comma or --decimal point."
        : Numbers.Fault(cell, overflows) + (cell.Contains((byte)' ') ? " If blanks separate the cells, use --delimiter space." : ""));
}
