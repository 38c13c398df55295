namespace NormBound.Formats;

/// <summary>
/// An assembled matrix in a Harwell-Boeing or Rutherford-Boeing file. After the header come three blocks, which count
/// from 1: the starts of the columns, the rows of the entries, and their values.
/// </summary>
internal sealed class HarwellBoeing(LineReader lines) : MatrixData(lines.Source)
{
    private readonly HarwellBoeingHeader header = new(lines);

    public override LinearOperator Load()
    {
        Format = $"Harwell-Boeing {header.Type}";
        StoredEntries = header.Entries;
        IsComplex = header.IsComplex;
        int[] starts = ReadStarts();
        ChunkedList<int> rows = ReadRows();
        EntryList entries = ReadValues(starts, rows);
        ReviewRest();
        return entries.Build(0, header.Rows);
    }

    private int[] ReadStarts()
    {
        var fields = new FortranFields(lines, header.Formats[0], header.Columns + 1L, "starts of columns");
        var starts = new ChunkedList<int>(Source.Input);
        int end = header.Entries + 1;
        int start = 1;
        for (int column = 0; column <= header.Columns; column++)
        {
            int least = column == header.Columns ? end : start;
            start = fields.NextInteger(least, most: column == 0 ? 1 : end);
            starts.Add(start - 1);
        }

        return starts.ToArray();
    }

    private ChunkedList<int> ReadRows()
    {
        var fields = new FortranFields(lines, header.Formats[1], header.Entries, "row indices");
        var rows = new ChunkedList<int>(Source.Input);
        while (rows.Count < header.Entries)
            rows.Add(fields.NextInteger(1, header.Rows) - 1);
        return rows;
    }

    private EntryList ReadValues(int[] starts, ChunkedList<int> rows)
    {
        FortranFields? values =
            header.IsPattern ? null : new FortranFields(lines, header.Formats[2], Parts * StoredEntries, "values");
        var entries = new EntryList(Source, header.Columns, IsComplex, header.Symmetry);
        var triangles = new Triangles(Source, header.Symmetry);
        int column = 0;
        foreach (int row in rows.Drain().SelectMany(chunk => chunk))
        {
            while (starts[column + 1] <= entries.Count)
                column++;

            double real = values?.Next() ?? 1;
            double imaginary = IsComplex ? values!.Next() : 0;
            entries.Add(row, column, real, imaginary);
            triangles.Observe(row, column, real, imaginary);
        }

        triangles.RequireNoMirroredPair(entries);
        return entries;
    }

    /// <summary>The collection was once sent out as files of several matrices each.</summary>
    private void ReviewRest()
    {
        const int TypeAndBlank = 4;
        while (lines.Next(out ReadOnlySpan<byte> line))
        {
            ReadOnlySpan<byte> text = Cells.Trim(line);
            bool isAnotherMatrix = HarwellBoeingHeader.StartsWithType(ByteText.DecodeStart(text, TypeAndBlank));
            if (isAnotherMatrix || (!text.IsEmpty && !header.HasRightHandSides))
                throw lines.Fail("more follows the matrix. Keep one matrix in the file, or correct the header.");
        }

        if (header.HasRightHandSides)
            Source.Input.Note("skipped the right-hand sides");
    }
}
