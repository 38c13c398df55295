using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>A table of numbers, as spreadsheets, pandas, R, MATLAB, Octave and NumPy write it.</summary>
internal sealed class DelimitedText(Source source) : MatrixData(source)
{
    private const int MostSampledRecords = 200;
    private const int MostSampledBytes = 1 << 20;

    public override LinearOperator Load()
    {
        var records = new RecordReader(new LineReader(Source));
        List<(long Line, byte[] Text)> sample = [];
        ReadOnlySpan<byte> record;
        for (long bytes = 0; sample.Count < MostSampledRecords && (bytes < MostSampledBytes || sample.Count < 4) && records.Next(out record); bytes += record.Length)
            sample.Add((records.Line, record.ToArray()));

        var table = new Table(Source, new TableLayout(Source, sample, records.DeclaredDelimiter));
        foreach ((long line, byte[] text) in sample.Where(sampled => sampled.Line >= table.Layout.Body[0].Line))
            table.AddRow(line, text);
        while (records.Next(out record))
            table.AddRow(records.Line, record);

        table.Review(records);
        string separator = (char)table.Layout.Delimiter switch { ',' => "commas", ';' => "semicolons", '\t' => "tabs", ' ' => "spaces", char other => $"'{other}'" };
        (Format, StoredEntries) = ($"text separated by {separator}{(table.Parser.HasDecimalComma ? ", with decimal commas" : "")}", table.Values.Count);
        Limits.CheckShape(Source, null, table.Rows, table.Columns, StoredEntries);
        return new DenseOperator<double>(table.Rows, table.Columns, table.Values.ToArray());
    }

    /// <summary>The rows read so far, and what they say about the doubts that only the whole file can settle.</summary>
    private sealed class Table(Source source, TableLayout layout)
    {
        private readonly int width = layout.Body[0].Width;
        private readonly int firstValue = layout.HasLabels ? 1 : 0;
        private readonly ReadOptions options = source.Input.Options;
        private long blankRows;
        private long? nextIndex = layout.Body[0].FirstInteger is 0 or 1 ? layout.Body[0].FirstInteger : null;

        // "1,5" is two integers, or one number with a decimal comma.
        private bool couldBeOneColumn = layout.Delimiter == ',' && layout.Body[0].Width == 2 && !layout.HasLabels && !layout.HasHeader;
        private long? lineWithLeadingZero;

        public TableLayout Layout => layout;

        public CellParser Parser { get; } = new(layout.Delimiter, source.Input.Options.DecimalComma);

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
                if (column < 2)
                    Observe(line, column, cell, record);
                if (column >= width && !cell.IsEmpty)
                    throw Ragged(line, record);
                if (column < firstValue || column >= width)
                    continue;
                bool parsed = Parser.TryParse(cell, out double value);
                Values.Add(parsed && double.IsFinite(value) ? value : throw BadCell(line, column, cell, parsed));
            }

            Rows += column >= width ? 1 : throw Ragged(line, record);
        }

        /// <summary>Refuses what stayed ambiguous to the end, and notes what was skipped.</summary>
        public void Review(RecordReader records)
        {
            string top = $"line {layout.Body[0].Line}";
            if (Parser.DoubtfulNumber is string number)
                throw source.Fail(top, $"the mark in numbers such as {number} could be a decimal mark or group thousands. Name the decimal mark with --decimal comma or --decimal point.");
            if (couldBeOneColumn && options is { DecimalComma: null, Delimiter: null })
            {
                const string Remedy = "Say which with --decimal comma or --delimiter comma";
                if (lineWithLeadingZero is long line)
                    throw source.Fail($"line {line}", $"this could be two columns, or one column with decimal commas. {Remedy}.");
                source.Input.Note($"read as two columns of integers, though it could be one column with decimal commas. {Remedy}");
            }

            if (nextIndex is not null && width > 1 && Rows > 1 && !layout.HasLabels && options.RowLabels is null)
                ReviewIndex(top);
            foreach ((long line, byte[] text) in layout.LabelsRestOnWords ? records.RowLikeComments : [])
            {
                if (new RowSummary(line, text, layout.Delimiter) is var row && row.Width == width && row.Values == Columns)
                    throw source.Fail($"line {line}", $"{LineReader.Show(text)} could be a comment, or a row whose label starts like one. Remove the line, or put its label in quotes.");
            }

            if (layout.HasLabels)
                source.Input.Note($"skipped the first column as row labels, starting with {Quote(layout.Body[0].First)} (--row-labels no keeps it)");
            if (records.Comments > 0)
                source.Input.Note($"skipped {records.Comments} comment line{(records.Comments == 1 ? "" : "s")}");
            if (blankRows > 0)
                source.Input.Note($"skipped {blankRows} row{(blankRows == 1 ? "" : "s")} of empty cells");
        }

        /// <summary>The first column counts the rows. From 0 that is what pandas writes; from 1 it is common in real matrices too.</summary>
        private void ReviewIndex(string place)
        {
            const string Doubt = "the first column counts the rows, so it could be data or an index. Say which with --row-labels yes or --row-labels no";
            bool allWhole = layout.Body.All(row => row.AllWhole);
            if (layout.Body[0].FirstInteger == 0 && (Rows > 2 || !allWhole))
                throw source.Fail(place, Doubt + ".");
            if (Rows > 2 || !allWhole || layout.HasHeader)
                source.Input.Note($"{Doubt}; it was read as data");
        }

        private void Observe(long line, int column, ReadOnlySpan<byte> cell, ReadOnlySpan<byte> record)
        {
            if (column == 0 && nextIndex is not null)
                nextIndex = RowSummary.Integer(cell) == nextIndex ? nextIndex + 1 : null;
            if (column == 0 && layout.LabelsRestOnWords && CellParser.IsNumber(cell))
                throw source.Fail($"line {line}", $"the first column holds text above, and the number {LineReader.Show(cell)} here. If it is all labels, use --row-labels yes.");
            if (column == 1 && couldBeOneColumn)
            {
                couldBeOneColumn = record.TrimStart((byte)'-').TrimStart("0123456789,"u8).IsEmpty;
                lineWithLeadingZero ??= cell is [(byte)'0', _, ..] || record.StartsWith("-0,"u8) ? line : null;
            }
        }

        private MatrixFileException Ragged(long line, ReadOnlySpan<byte> record) => source.Fail(
            $"line {line}",
            $"the row has {new RowSummary(line, record.ToArray(), layout.Delimiter).Width} cells, but the first row of numbers, on line {layout.Body[0].Line}, has {width}. "
            + "Make the rows equally long, or name the delimiter with --delimiter.");

        private MatrixFileException BadCell(long line, int column, ReadOnlySpan<byte> cell, bool overflows) => source.Fail(
            $"line {line}, column {column + 1}",
            cell.IsEmpty ? "the cell is empty. Write a number in it, 0 if that is meant."
            : !overflows && CellParser.IsNumber(cell) ? $"{LineReader.Show(cell)} does not fit the decimal mark of the other numbers. Use one mark, or if the other groups thousands, give --decimal comma or --decimal point."
            : Numbers.Fault(cell, overflows));
    }
}
