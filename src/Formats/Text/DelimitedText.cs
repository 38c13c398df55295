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

        // Octave states its shape, and writes neither a header nor labels.
        ReadOptions options = records.DeclaredRows is null ? Source.Input.Options : Source.Input.Options with { Header = false, RowLabels = false };
        if (options.Delimiter is not (null or ',' or ';' or '\t' or ' ' or '|'))
            throw Source.Fail(null, "the delimiter must be a comma, a semicolon, a tab, a bar or a space.");
        byte delimiter = (byte?)options.Delimiter ?? records.DeclaredDelimiter ?? Delimiters.Find(sample, options.DecimalComma == true);

        var table = new Table(Source, new TableLayout(Source, options, sample, delimiter));
        foreach ((long line, byte[] text) in sample.Where(sampled => sampled.Line >= table.FirstLine))
            table.AddRow(line, text);
        while (records.Next(out record))
            table.AddRow(records.Line, record);
        table.Review(records);

        (Format, StoredEntries) = ($"text separated by {Delimiters.Describe(delimiter)}{(table.HasDecimalComma ? ", with decimal commas" : "")}", table.Values.Count);
        Limits.CheckShape(Source, null, table.Rows, table.Columns, StoredEntries);
        return new DenseOperator<double>(table.Rows, table.Columns, table.Values.ToArray());
    }
}
