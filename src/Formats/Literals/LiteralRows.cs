namespace NormBound.Formats;

/// <summary>Collects the numbers of a pasted matrix into rows of one length.</summary>
internal sealed class LiteralRows(LineReader lines)
{
    private readonly CellParser parser = CellParser.ForPoints(lines.Source.Input.Numbers);
    private int inRow;

    public DenseValues Values { get; } = new(lines.Source.Input);

    public int Rows { get; private set; }

    public int Columns { get; private set; }

    public bool IsRowOpen => inRow > 0;

    public void Add(ReadOnlySpan<byte> number)
    {
        if (!parser.TryParseEntry(number, out double real, out double? imaginary))
            throw lines.Fail(number.SequenceEqual("..."u8) ? Shortened() : parser.Fault(number));
        Values.Add(real, imaginary);
        inRow++;
    }

    public void EndRow()
    {
        if (Rows > 0 && inRow != Columns)
        {
            throw lines.Fail(
                $"the row has {inRow} numbers, but the first has {Columns}. "
                + "Make the rows equally long, or if they are one vector, put it on one line.");
        }

        Columns = inRow;
        inRow = 0;
        Rows++;
    }

    private static string Shortened() =>
        "the matrix was shortened with '...' when it was printed. Save it whole, as with numpy.save('A.npy', A).";
}
