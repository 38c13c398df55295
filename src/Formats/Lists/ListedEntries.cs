using System.Text;

namespace NormBound.Formats;

/// <summary>A table whose rows are entries <c>i j [value]</c>, or the edges of an undirected graph.</summary>
internal sealed class ListedEntries : MatrixData
{
    private readonly TableText text;
    private readonly ListLayout layout;
    private readonly CellParser parser;
    private readonly Nodes nodes;
    private readonly IndexCells rows;
    private readonly IndexCells columns;
    private readonly KeyedEntries entries;
    private readonly int firstColumn;
    private readonly int? valueColumn;
    private SizeLine? sizeLine;
    private long valued;
    private bool hasEmptyValue;

    public ListedEntries(TableText text, string format)
        : base(text.Records.Source)
    {
        this.text = text;
        layout = new ListLayout(text);
        parser = text.NewParser();
        nodes = new Nodes(text.Input);
        firstColumn = text.Margin + layout.FirstEnd;
        valueColumn = new ListColumns(text, layout).FindValues();
        rows = new IndexCells(text, nodes, firstColumn, layout.First.Line);
        columns = new IndexCells(text, nodes, firstColumn + 1, layout.First.Line);
        entries = new KeyedEntries(Source);
        Format = $"{(IsUndirected ? "undirected edges" : "entries")} in {format}";
        Numbering = ColumnNumbering.OfItsOwn;
    }

    private bool IsUndirected => text.Options.Layout == TextLayout.Undirected;

    public override LinearOperator Load()
    {
        text.ReadFrom(layout.First.Line, AddLine);
        rows.Review();
        columns.Review();
        SkipHeaderOfAnyWords();
        Review();
        (long declaredRows, long declaredColumns) = SettleFirstLine();
        StoredEntries = entries.Count;
        IsComplex = entries.IsComplex;

        uint first = rows.HasZero || columns.HasZero ? 0u : 1u;
        if (!IsUndirected && !(rows.HasNames && columns.HasNames))
        {
            var rowAxis = new Axis(entries.RowKeys, first, declaredRows);
            var columnAxis = new Axis(entries.ColumnKeys, first, declaredColumns);
            Numbering = columnAxis.Numbering;
            return entries.Build(rowAxis, columnAxis, Symmetry.General);
        }

        // A graph's nodes are both its rows and its columns.
        var axis = new Axis(entries.RowKeys.Concat(entries.ColumnKeys), first, Math.Max(declaredRows, declaredColumns));
        return IsUndirected
            ? entries.Build(axis, axis, Symmetry.Symmetric, CountOnce(axis))
            : entries.Build(axis, axis, Symmetry.General);
    }

    private void AddLine(long line, ReadOnlySpan<byte> record, bool followsGap)
    {
        ReadOnlySpan<byte> padding = [text.Delimiter, (byte)' ', (byte)'\t'];
        if (record.TrimStart(padding).IsEmpty)
            return;
        if (line == layout.First.Line && MaybeSizeLine() is SizeLine held)
        {
            sizeLine = held;
            return;
        }

        Cells cells = text.CellsInsideMargin(line, EntryLine.Plain(record));
        uint row = 0;
        uint column = 0;
        ReadOnlySpan<byte> value = [];
        int place = 0;
        while (cells.MoveNext())
        {
            if (place == layout.FirstEnd)
                row = rows.Read(line, cells.Current, cells.IsQuoted);
            else if (place == layout.FirstEnd + 1)
                column = columns.Read(line, cells.Current, cells.IsQuoted);
            else if (place == valueColumn)
                value = cells.Current;
            else if (place >= layout.Width && !cells.Current.IsEmpty)
                throw ListColumns.TooManyCells(text, line);
            place++;
        }

        if (place < layout.FirstEnd + 2)
            throw text.Records.Fail(line, "an entry needs a row and a column. Correct it, or name the --delimiter.");
        hasEmptyValue |= value.IsEmpty && place > valueColumn;
        AddEntry(line, row, column, value);
    }

    private SizeLine? MaybeSizeLine()
    {
        RowSummary first = layout.First;
        bool isSettled = text.Records.IsArray || (text.Options.Header is not null && !layout.HasPlainHeader);
        bool isLikeEntry = first.Width == 2 || (first.Width == 3 && valueColumn == layout.LabelColumns + 2);
        if (isSettled || !isLikeEntry || first.Values < first.Width)
            return null;

        long[] numbers = Array.ConvertAll(text.CellsOf(first), SizeOrNegative);
        return numbers.Min() < 0 ? null : new SizeLine(text, first.Line, numbers, layout.HasPlainHeader);

        long SizeOrNegative(string cell) =>
            text.NewParser().TryParse(Encoding.UTF8.GetBytes(cell), out double size)
            && double.IsInteger(size) && size <= int.MaxValue ? (long)size : -1;
    }

    private void AddEntry(long line, uint row, uint column, ReadOnlySpan<byte> cell)
    {
        double real = 1;
        double? imaginary = null;
        if (!cell.IsEmpty && !parser.TryParseEntry(cell, out real, out imaginary))
            throw NoValue(line, cell);
        entries.Add(row, column, real, imaginary ?? 0);
        valued += cell.IsEmpty ? 0 : 1;
    }

    /// <summary>
    /// A first line of two names that no other line has is a header. If it is an edge after all, it stands alone and
    /// has the norm 1, which the other edges reach too.
    /// </summary>
    private void SkipHeaderOfAnyWords()
    {
        RowSummary first = layout.First;
        bool isOpen = text.Options.Header is null && !layout.HasHeader && valued == 0 && entries.Count > 2;
        if (!isOpen || first is not { Words: 2, Width: 2 } || first.First == first.Second)
            return;
        if (entries.RowKeys.Concat(entries.ColumnKeys).Count(key => key is Nodes.FirstName or Nodes.FirstName + 1) > 2)
            return;
        text.NoteSkipped(first.Line, first.Record, "header");
        entries.Skipped = 1;
    }

    private (long Rows, long Columns) SettleFirstLine()
    {
        if (sizeLine is null)
            return (0, 0);
        if (sizeLine.Review(rows, columns, entries, valued) is (long, long) shape)
            return shape;

        long[] numbers = sizeLine.Numbers;
        entries.Add(rows.KeyOf(numbers[0]), columns.KeyOf(numbers[1]), numbers is [_, _, long value] ? value : 1);
        return (0, 0);
    }

    private void Review()
    {
        SpellingDoubts.ReviewThousands(text, parser, layout.First.Line);
        if (layout.LabelColumns > 0)
            text.Input.Note($"skipped {Wording.Counted(layout.LabelColumns, "column")} of row labels");
        if (valued > 0 && hasEmptyValue)
            text.Input.Warn("some values are empty and were read as 1, but could be 0 or missing. Fill them");
        else if (valued > 0 && valued < entries.Count)
            text.Input.Note($"gave the value 1 to {Wording.Counted(entries.Count - valued, "line")} without one");
        if (columns.HasNameLikeComment && text.Records.Comments.Count > 0)
            text.Input.Warn("a name starts like a comment, so the comments could be entries. Put such names in quotes");
        if (CouldStartWithIndex())
            text.Input.Warn($"the first column counts the lines, so it could be an index. {Remedies.Labels}");
        if (IsUndirected && text.Records.Comments.Opening.Any(ListWords.TellsOfTwoKindsOfNode))
        {
            text.Input.Warn(
                "a comment calls the graph bipartite, so its two columns may number different nodes. "
                + "Then --layout entries gives its norm");
        }
    }

    /// <summary>
    /// pandas writes its index before the two ends of an edge. A diagonal matrix counts in both columns.
    /// </summary>
    private bool CouldStartWithIndex()
    {
        const int FewestLines = 4;
        bool isOpen = text.Options.NamedLabelColumns is null && !layout.HasHeader && text.Delimiter != ' ';
        return isOpen && valued == entries.Count && valued >= FewestLines && rows.CountsLines && !columns.CountsLines;
    }

    private RepeatedEntries.Rule CountOnce(Axis axis) => (row, column, weights) =>
    {
        int other = weights.IndexOfAnyExcept(weights[0]);
        if (other < 0)
            return weights[0];

        // A complex entry is listed as two columns.
        string first = nodes.Show(axis.KeyAt(row));
        string second = nodes.Show(axis.KeyAt(IsComplex ? column / 2 : column));
        throw text.Records.FailAt(
            $"the edge between {first} and {second}",
            FormattableString.Invariant($"it has two different weights, {weights[0]} and {weights[other]}. ")
            + "Keep one, or if the graph is directed, use --layout entries.");
    };

    private MatrixFileException NoValue(long line, ReadOnlySpan<byte> cell)
    {
        string remedy = line == layout.First.Line && !layout.HasHeader ? " If it is a header, use --header yes." : "";
        return text.Records.Fail(line, text.Margin + valueColumn!.Value, parser.Fault(cell) + remedy);
    }
}
