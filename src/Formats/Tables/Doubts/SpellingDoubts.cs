namespace NormBound.Formats;

/// <summary>
/// The doubts that arise from how a table's cells are written, and that only the whole file can settle. Each row is
/// observed as it is read. At the end the strongest are refused.
/// </summary>
internal sealed class SpellingDoubts(TableText text, TableLayout layout)
{
    private readonly RowSummary top = layout.Body[0];

    // Whether each row so far is also one number, and the first line at which that is as likely as two columns.
    private bool couldBeOneColumn = layout.CouldBeOneColumn;
    private long? lineLikeOneNumber;

    public static void ReviewThousands(TableText text, CellParser parser, long firstLine)
    {
        if (parser.DoubtfulNumber is not string number)
            return;
        string doubt = $"the mark in numbers such as {number} could be a decimal mark or group thousands";
        if (!parser.HasUsualMark)
            throw text.Records.Fail(firstLine, $"{doubt}. {Remedies.Decimal}.");
        text.Input.Warn($"{doubt}; it was read as a decimal point. {Remedies.Decimal}");
    }

    public void Observe(long line, ReadOnlySpan<byte> firstCell, ReadOnlySpan<byte> record)
    {
        if (layout.LabelsRestOnWords && CellParser.IsNumber(firstCell))
            throw NumberAmongLabels(line, firstCell);

        // Two plain integers are likelier two columns. With 1,05 or 1,5e-3 or 1.234,5 there is no telling.
        couldBeOneColumn = couldBeOneColumn && CellParser.IsNumber(record);
        if (couldBeOneColumn && !IsTwoPlainIntegers(firstCell, record))
            lineLikeOneNumber ??= line;
    }

    public void Review(Doubts doubts, CellParser parser)
    {
        ReviewThousands(text, parser, top.Line);
        if (couldBeOneColumn && lineLikeOneNumber is not null)
            throw OneColumnOrTwo(lineLikeOneNumber.Value);
        foreach (TextRecord comment in text.Records.Comments.RowLike)
        {
            if (CouldBeRow(comment))
                throw CommentOrRow(comment);
        }

        if (HasIndexOfPandas(doubts.Grid))
            throw IndexOrData();
        if (couldBeOneColumn)
            ReviewPairs(doubts);
        if (parser.HasDecimalComma && CouldEndRowsBySemicolons(doubts.Grid))
            WarnOfRows();
        if (layout.Body is [{ First: "[1]" }, RowSummary next, ..] && next.First == $"[{layout.Columns + 1}]")
            WarnOfVector();
    }

    private static bool IsTwoPlainIntegers(ReadOnlySpan<byte> firstCell, ReadOnlySpan<byte> record)
    {
        if (firstCell is [(byte)'-', (byte)'0'])
            return false;
        ReadOnlySpan<byte> beforeComma = firstCell.TrimStart((byte)'-');
        ReadOnlySpan<byte> afterComma = record[(record.IndexOf((byte)',') + 1)..];
        return RowSummary.Integer(beforeComma) is not null && RowSummary.Integer(afterComma) is not null;
    }

    /// <summary>
    /// A label, or a spreadsheet's error value in any language, can start like a comment. A row that was commented out
    /// has a number after its mark.
    /// </summary>
    private bool CouldBeRow(TextRecord comment)
    {
        var row = new RowSummary(comment.Line, comment.Text, text.Delimiter, text.Lead);
        bool fitsTheTable = top.Width > 1 && row.Width == top.Width && row.Values == top.Width - 1;
        if (!fitsTheTable)
            return false;
        bool looksCommentedOut = row.First.Any(letter => letter == ' ' || char.IsAsciiDigit(letter));
        return layout.LabelColumns > 0 || !looksCommentedOut;
    }

    /// <summary>A first column that counts from 0 is what pandas writes.</summary>
    private bool HasIndexOfPandas(Grid grid)
    {
        bool isSettled = layout.LabelColumns > 0 || text.Options.NamedLabelColumns is not null;
        bool counts = top.FirstInteger == 0 && IndexColumn.Counts(layout.Body) && Trend.Counts(grid.Column(0));
        if (top.Width < 2 || isSettled || !counts)
            return false;
        return grid.Rows > 2 || layout.Body.Any(row => !row.AllWhole);
    }

    /// <summary>A long column of numbers with one decimal never shows a zero that would give it away.</summary>
    private static void ReviewPairs(Doubts doubts)
    {
        const int LargestDigit = 9;
        Grid grid = doubts.Grid;
        bool isLikely = grid.Rows > Doubts.LongestTyped && grid.Column(grid.Columns - 1).Max() <= LargestDigit;
        doubts.Raise(
            $"read as two columns of integers, though it could be one column with decimal commas. {Remedies.Comma}",
            isLikely);
    }

    /// <summary>MATLAB's 1,2;3,4 without its brackets, on one line or on two.</summary>
    private bool CouldEndRowsBySemicolons(Grid grid)
    {
        bool isSettled = text.Options.DecimalComma is not null || text.Options.Delimiter is not null;
        bool isBare = layout.Header is null && layout.LabelColumns == 0 && text.Records.DeclaredDelimiter is null;
        if (isSettled || !isBare || text.Delimiter != ';' || Math.Min(grid.Rows, grid.Columns) > 1)
            return false;
        return layout.Body.All(row => row.Record.Count((byte)',') == row.Width);
    }

    private void WarnOfVector()
    {
        if (layout.Columns > 1 && text.Options.Layout is null)
            text.Input.Warn("this looks like one vector as R prints it. Put it on one line, or give --layout table");
    }

    private void WarnOfRows() => text.Input.Warn(
        "the commas were read as decimal marks, but they could separate cells, with a semicolon after each row. "
        + "If so, put [ and ] around the matrix; if not, give --decimal comma");

    private MatrixFileException NumberAmongLabels(long line, ReadOnlySpan<byte> number) => Fail(
        line,
        $"the first column holds text above, and the number {ByteText.Show(number)} here. "
        + "If it is all labels, use --row-labels yes.");

    private MatrixFileException OneColumnOrTwo(long line) => Fail(
        line,
        "this could be two columns, or one column with decimal commas or grouped thousands. "
        + $"{Remedies.Comma}, or remove the grouping.");

    private MatrixFileException CommentOrRow(TextRecord comment) => Fail(
        comment.Line,
        $"{ByteText.Show(comment.Text)} could be a comment, or a row whose first cell starts like one. "
        + "Remove the line, or correct the cell, or put a label in quotes.");

    private MatrixFileException IndexOrData() =>
        Fail(top.Line, $"the first column counts the rows, so it could be data or an index. {Remedies.Labels}.");

    private MatrixFileException Fail(long line, string cause) => text.Records.Fail(line, cause);
}
