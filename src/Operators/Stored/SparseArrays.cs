using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>Compressed sparse rows, with ints or longs as indices and floats or doubles as values.</summary>
internal sealed record SparseArrays<TIndex, TValue>(
    Storage<TIndex> RowStarts, Storage<TIndex> ColumnIndices, Storage<TValue> Values)
    where TIndex : unmanaged
    where TValue : unmanaged
{
    /// <summary>Where a row's entries begin. After <see cref="CheckStarts"/>, an int holds that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Start(int row) => (int)Widening.Index(RowStarts.Span[row]);

    /// <summary>The column of the k-th entry. After <see cref="CheckColumns"/>, an int holds that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Column(int k) => (int)Widening.Index(ColumnIndices.Span[k]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value(int k) => Widening.Value(Values.Span[k]);

    /// <summary>The column indices of a range of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<TIndex> IndicesOf(int firstRow, int endRow) =>
        ColumnIndices.Span[Start(firstRow)..Start(endRow)];

    /// <summary>The name is that of the public parameter.</summary>
    public void CheckStarts(int rows, string name = "rowStarts")
    {
        ReadOnlySpan<TIndex> starts = RowStarts.Span;
        if (starts.Length != rows + 1L)
            throw new ArgumentException(WrongStarts(rows), name);
        if (Widening.Index(starts[0]) != 0 || !IndexScans.IsAscending(starts))
            throw new ArgumentException("The row starts must begin at 0 and never fall.", name);
        if (Widening.Index(starts[rows]) > Math.Min(ColumnIndices.Span.Length, Values.Span.Length))
            throw new ArgumentException(TooFewEntries(Widening.Index(starts[rows])));
    }

    /// <summary>Checks the column indices of some rows, and returns the range of columns that they touch.</summary>
    public (int First, int End) CheckColumns(int firstRow, int endRow, int columns)
    {
        ReadOnlySpan<TIndex> indices = IndicesOf(firstRow, endRow);
        if (indices.IsEmpty)
            return (0, 0);
        (long least, long most) = IndexScans.Range(indices);
        if (least < 0 || most >= columns)
            throw Guard.OutOfRange(least < 0 ? least : most, $"from 0 to {columns - 1}", "columnIndices");
        return ((int)least, (int)most + 1);
    }

    /// <summary>
    /// Where the values are the two parts of each complex entry, gives the real matrix with a column for each part. It
    /// has indices of its own, and shares the values.
    /// </summary>
    public SparseOperator AsPairs(int rows, int columns)
    {
        CheckStarts(rows);
        CheckColumns(firstRow: 0, rows, columns);
        ReadOnlySpan<TIndex> indices = IndicesOf(firstRow: 0, rows);
        int[] pairIndices = new int[checked(2 * indices.Length)];
        for (int k = 0; k < pairIndices.Length; k++)
            pairIndices[k] = (2 * (int)Widening.Index(indices[k / 2])) + (k % 2);
        int[] pairStarts = new int[rows + 1];
        for (int row = 0; row <= rows; row++)
            pairStarts[row] = 2 * Start(row);
        return new SparseOperator<int, TValue>(rows, checked(2 * columns), new(pairStarts, pairIndices, Values));
    }

    private string WrongStarts(int rows) =>
        $"Size mismatch: {rows} rows need {rows + 1L} row starts, not {RowStarts.Length}.";

    private string TooFewEntries(long entries) =>
        $"Size mismatch: the rows hold {entries} entries, "
        + $"but there are {ColumnIndices.Length} indices and {Values.Length} values.";
}
