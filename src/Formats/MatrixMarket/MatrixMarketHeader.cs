namespace NormBound.Formats;

/// <summary>What the banner and the size line of a Matrix Market file say about the lines that follow.</summary>
internal sealed class MatrixMarketHeader : MatrixMarketBanner
{
    // Far more than a real size line needs.
    private const int MostSizeLineBytes = 1000;

    public MatrixMarketHeader(LineReader lines)
        : base(lines)
    {
        // The sizes are the rows, the columns unless it is a vector, and the entries unless it is an array.
        long[] sizes = ReadSizes(lines, IsArray ? Sides : Sides + 1);
        long rows = sizes[0];
        long columns = IsVector ? 1 : sizes[1];

        // An array is not sparse, so it is never too large for its entries.
        Limits.CheckShape(lines.Source, $"line {lines.Number}", rows, columns, IsArray ? long.MaxValue : sizes[^1]);
        Triangles.RequireSquare(lines, Symmetry, rows, columns);
        Rows = (int)rows;
        Columns = (int)columns;
        Entries = IsArray ? ArrayEntries(rows, columns) : sizes[^1];
    }

    public int Rows { get; }

    public int Columns { get; }

    public long Entries { get; }

    public int IndicesPerLine => IsArray ? 0 : Sides;

    private int Sides => IsVector ? 1 : 2;

    private static long[] ReadSizes(LineReader lines, int count)
    {
        if (!MatrixMarket.NextDataLine(lines, out ReadOnlySpan<byte> line))
            throw lines.Fail("the file ends before the line with its sizes. It was cut short: copy or save it again.");

        long[]? sizes = line.Length > MostSizeLineBytes ? null : Numbers.Sizes(ByteText.Decode(line).Split('%')[0]);
        return sizes?.Length == count ? sizes : throw BadSizes(lines, line, count);
    }

    private static MatrixFileException BadSizes(LineReader lines, ReadOnlySpan<byte> line, int count) => lines.Fail(
        $"the sizes {ByteText.Show(line)} must be {count} whole numbers from 0 to 9e18, as the banner implies. "
        + "Correct this line or the banner.");

    /// <summary>With a symmetry an array holds one triangle, which has no diagonal if it is skew.</summary>
    private long ArrayEntries(long rows, long columns) => Symmetry switch
    {
        Symmetry.General => rows * columns,
        Symmetry.SkewSymmetric => rows * (rows - 1) / 2,
        _ => rows * (rows + 1) / 2,
    };
}
