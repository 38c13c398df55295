namespace NormBound.Formats;

/// <summary>A matrix whose header has been read. Its entries are then read once, into memory or block by block.</summary>
internal abstract class MatrixData(Source source)
{
    public Source Source => source;

    public string Format { get; protected set; } = "";

    public long StoredEntries { get; protected set; }

    public bool IsComplex { get; protected set; }

    public abstract LinearOperator Load();

    /// <summary>The real numbers that make one entry.</summary>
    protected int Parts => IsComplex ? 2 : 1;
}

/// <summary>A matrix that can also be read without being held.</summary>
internal abstract class StreamableData(Source source, int rows, int columns, bool byColumns) : MatrixData(source)
{
    /// <summary>The shape of the real operator that the blocks add up to.</summary>
    public (int Rows, int Columns) StoredShape => byColumns ? (Parts * columns, Parts * rows) : (Parts * rows, Parts * columns);

    /// <summary>Whether the blocks make the transpose of the matrix.</summary>
    public bool ByColumns => byColumns;

    /// <summary>Each block is valid until the next is asked for.</summary>
    public abstract IEnumerable<RowBlock> Blocks();
}

/// <summary>An operator to be added to the rows from <paramref name="FirstRow"/> on.</summary>
/// <param name="FirstRow">The row of the whole matrix that the block's first row belongs to.</param>
/// <param name="Operator">The block, with all the columns.</param>
/// <param name="InRowOrder">Whether, as far as the file has been read, each row lies in one block only.</param>
internal readonly record struct RowBlock(int FirstRow, LinearOperator Operator, bool InRowOrder);
