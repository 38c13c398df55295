namespace NormBound.Formats;

/// <summary>Every entry of a matrix, row after row or column after column.</summary>
internal sealed class DenseData : StreamableData
{
    // A block this large is worth two cores, and stays in the cache between its reading and its use.
    private const int BlockValues = 1 << 19;

    private readonly ValueReader values;

    public DenseData(ValueReader values, string format, int rows, int columns, bool byColumns, bool isComplex)
        : base(values.Source, rows, columns, byColumns) =>
        (this.values, Format, StoredEntries, IsComplex) = (values, format, (long)rows * columns, isComplex);

    /// <summary>The rows, or the columns, as they lie in the file.</summary>
    private int Lines => StoredShape.Rows / Parts;

    public override LinearOperator Load()
    {
        LinearOperator stored = values.FitsSingle ? Wrap(Lines, values.ReadAll<float>()) : Wrap(Lines, values.ReadAll<double>());
        return ByColumns ? stored.Transpose() : stored;
    }

    public override IEnumerable<RowBlock> Blocks()
    {
        int length = StoredShape.Columns, perBlock = Math.Clamp(BlockValues / length, 1, Lines);
        double[] buffer = new double[perBlock * length];
        LinearOperator full = Wrap(perBlock, buffer);
        for (int first = 0; first < Lines; first += perBlock)
        {
            int count = Math.Min(perBlock, Lines - first);
            values.Read(buffer.AsSpan(0, count * length));
            yield return new RowBlock(Parts * first, count == perBlock ? full : Wrap(count, buffer), InRowOrder: true);
        }

        values.End();
    }

    private LinearOperator Wrap<T>(int lines, T[] entries)
        where T : unmanaged
    {
        var dense = new DenseOperator<T>(lines, StoredShape.Columns, entries);
        return IsComplex ? new ComplexOperator(dense, conjugate: ByColumns) : dense;
    }
}
