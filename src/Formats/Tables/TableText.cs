namespace NormBound.Formats;

/// <summary>A table's records, with a sample of the first, what separates their cells, and where those start.</summary>
internal sealed class TableText
{
    // The layout is found by comparing rows, so the sample has a few of them however long they are.
    private const int LeastSampledRecords = 4;
    private const int MostSampledRecords = 200;
    private const int MostSampledBytes = 1 << 20;

    private const int MostKeptBytesOfAName = 100;

    public TableText(Records records)
    {
        Records = records;
        ReadSample();
        Delimiter = ChooseDelimiter();
        Margin = Margins.Find(Summarise(skipped: 0), Options, records.IsSheet);

        // Of several columns of labels, the last stands for all.
        Lead = Margin + Math.Max(0, Math.Min(Options.NamedLabelColumns ?? 0, Limits.Side) - 1);
        Rows = Summarise(Lead);
    }

    public delegate void RowReader(long line, ReadOnlySpan<byte> record, bool followsGap);

    public Records Records { get; }

    public Input Input => Records.Source.Input;

    public ReadOptions Options => Input.Options;

    public List<TextRecord> Sample { get; } = [];

    public byte Delimiter { get; }

    /// <summary>The empty columns to the left of the table.</summary>
    public int Margin { get; }

    /// <summary>The columns that <see cref="Rows"/> leave out: the margin, and all labels but the last.</summary>
    public int Lead { get; }

    /// <summary>The sampled records that have a cell that is not empty.</summary>
    public RowSummary[] Rows { get; }

    public CellParser NewParser()
    {
        Numbers numbers = Records.Source.Input.Numbers;
        return Records.IsSheet ? CellParser.ForPoints(numbers) : new(numbers, Delimiter, Options.DecimalComma);
    }

    /// <summary>The cells of a sampled row, from the one that its summary starts at up to its width.</summary>
    public string[] CellsOf(RowSummary row)
    {
        List<string> names = [];
        var cells = new Cells(row.Record, Delimiter);
        cells.Skip(row.Skipped);
        while (names.Count < row.Width && cells.MoveNext())
            names.Add(ByteText.DecodeStart(cells.Current, MostKeptBytesOfAName));
        return [.. names];
    }

    /// <summary>The sampled records from some cell on, where they are not empty.</summary>
    public RowSummary[] Summarise(int skipped) => Sample
        .Select(record => new RowSummary(record.Line, PlainOf(record.Text), Delimiter, skipped))
        .Where(row => row.Width > 0)
        .ToArray();

    public MatrixFileException Fail(RowSummary row, string cause) => Records.Fail(row.Line, cause);

    /// <summary>Hands over every record from a sampled line to the end of the file.</summary>
    public void ReadFrom(long firstLine, RowReader read)
    {
        NoteMargin(firstLine);
        foreach (TextRecord sampled in Sample.Where(each => each.Line >= firstLine))
            read(sampled.Line, sampled.Text, sampled.FollowsGap);
        while (Records.Next(out ReadOnlySpan<byte> record))
            read(Records.Line, record, Records.FollowsGap);
        if (Records.Comments.Count > 0)
            Input.Note($"skipped {Wording.Counted(Records.Comments.Count, "comment line")}");
    }

    /// <summary>The cells of a row of the table, from past the margin.</summary>
    public Cells CellsInsideMargin(long line, ReadOnlySpan<byte> record)
    {
        var cells = new Cells(record, Delimiter);
        for (int column = 0; column < Margin && cells.MoveNext(); column++)
        {
            if (!cells.Current.IsEmpty)
                throw InMargin(line, column, cells.Current);
        }

        return cells;
    }

    public void NoteSkipped(long line, ReadOnlySpan<byte> record, string kind) =>
        Input.Note($"skipped {Records.Name(line)} as a {kind}: {ByteText.Show(record)}");

    private static bool IsEnough(int records, long bytes) =>
        records >= MostSampledRecords || (records >= LeastSampledRecords && bytes >= MostSampledBytes);

    private void ReadSample()
    {
        long bytes = 0;
        int filled = 0;
        while (!IsEnough(filled, bytes) && Records.Next(out ReadOnlySpan<byte> record))
        {
            Sample.Add(new TextRecord(Records.Line, record.ToArray(), Records.FollowsGap));
            bytes += record.Length;

            // A table far down its sheet is saved under many rows of empty cells.
            if (!record.Trim(",;|"u8).IsEmpty || bytes >= MostSampledBytes)
                filled++;
        }
    }

    private byte ChooseDelimiter()
    {
        if (Options.Delimiter is not (null or ',' or ';' or '\t' or ' ' or '|'))
            throw Records.FailAt(null, "the delimiter must be a comma, a semicolon, a tab, a bar or a space.");
        if (Options.Delimiter is char named && !Records.IsSheet)
            return (byte)named;
        if (Records.DeclaredDelimiter is byte declared)
            return declared;

        bool decimalComma = Options.DecimalComma == true;
        return Options.ListsEntries ? ListDelimiters.Find(Sample) : Delimiters.Find(Sample, decimalComma);
    }

    private byte[] PlainOf(byte[] record) => Options.ListsEntries ? [.. EntryLine.Plain(record)] : record;

    private void NoteMargin(long firstLine)
    {
        if (Lead == 0)
            return;
        foreach (TextRecord record in Sample.Where(each => each.Line < firstLine))
        {
            bool isInLead = !Rows.Any(row => row.Line == record.Line);
            if (isInLead && new RowSummary(record.Line, record.Text, Delimiter).Width > 0)
                NoteSkipped(record.Line, record.Text, "title");
        }

        if (Margin > 0)
            Input.Note($"skipped {Wording.Counted(Margin, "empty column")} before the first column of the table");
    }

    private MatrixFileException InMargin(long line, int column, ReadOnlySpan<byte> cell) => Records.Fail(
        line, column, $"{ByteText.Show(cell)} lies to the left of the table above it. Move or remove it.");
}
