namespace NormBound.Formats;

/// <summary>
/// A matrix whose header has been read. Its entries are then read once, into memory or block by block.
/// </summary>
internal abstract class MatrixData(Source source)
{
    public Source Source => source;

    public string Format { get; protected set; } = "";

    public long StoredEntries { get; protected set; }

    public bool IsComplex { get; protected set; }

    /// <summary>What a table's header calls its columns, if it has one.</summary>
    public string[] ColumnNames { get; protected set; } = [];

    public ColumnNumbering Numbering { get; protected set; }

    /// <summary>How a dense binary array stores its numbers; null for anything else.</summary>
    public ElementType? Type { get; set; }

    /// <summary>The name of a dense array, whose rows or columns may be a list of entries; null for all else.</summary>
    public string? ArrayName { get; set; }

    /// <summary>The real numbers that make one entry.</summary>
    protected int Parts => IsComplex ? 2 : 1;

    /// <summary>Reads the entries into memory.</summary>
    public abstract LinearOperator Load();

    /// <summary>The operator of values that lie row after row, or column after column. It shares the array.</summary>
    protected LinearOperator Dense<T>(int lines, int valuesPerLine, T[] values, bool byColumns)
        where T : unmanaged
    {
        LinearOperator stored = DenseLines(lines, valuesPerLine, values, byColumns);
        return byColumns ? stored.Transpose() : stored;
    }

    /// <summary>The same, but with the lines as its rows: by columns it is the conjugate transpose.</summary>
    protected LinearOperator DenseLines<T>(int lines, int valuesPerLine, T[] values, bool byColumns)
        where T : unmanaged
    {
        var dense = new DenseOperator<T>(lines, valuesPerLine, values);
        return IsComplex ? new ComplexOperator(dense, conjugate: byColumns) : dense;
    }

    /// <summary>Loads another reading of the file, and takes over what it found.</summary>
    protected LinearOperator LoadAs(MatrixData other)
    {
        LinearOperator matrix = other.Load();
        Format = other.Format;
        IsComplex = other.IsComplex;
        Numbering = other.Numbering;
        StoredEntries = other.StoredEntries;
        return matrix;
    }

    /// <summary>The operator of a matrix that was read from text, row after row.</summary>
    protected LinearOperator Dense(Grid grid)
    {
        // Text may be a 2 x E array of edges, as NumPy and PyTorch print it.
        ArrayName = grid is { Rows: 2, Columns: > Doubts.LongestTyped } ? "" : null;
        IsComplex = grid.IsComplex;
        StoredEntries = (long)grid.Rows * grid.Columns;
        Limits.CheckShape(Source, null, grid.Rows, grid.Columns, StoredEntries);
        return Dense(grid.Rows, Parts * grid.Columns, grid.Values, byColumns: false);
    }
}
