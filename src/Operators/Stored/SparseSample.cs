namespace NormBound;

/// <summary>What a few evenly spaced runs of a sparse matrix's entries show. It decides only speed.</summary>
/// <param name="IsScattered">Whether products wait for memory, because most entries miss the cache.</param>
/// <param name="HasNegatives">Whether some entry is negative.</param>
internal sealed record SparseSample(bool IsScattered, bool HasNegatives)
{
    /// <summary>A vector up to 1 MB stays in the cache.</summary>
    public const int MostCachedColumns = 1 << 17;

    private const int Runs = 8;
    private const int RunLength = 2048;
    private const int ColumnsPerCacheLine = 8;

    // With fewer entries for each row and column, the work on the vectors outweighs the misses.
    private const int LeastEntriesPerIndex = 2;

    public static SparseSample Of<TIndex, TValue>(
        int rows, int columns, ReadOnlySpan<TIndex> columnIndices, ReadOnlySpan<TValue> values)
        where TIndex : unmanaged
        where TValue : unmanaged
    {
        bool isLarge = columns is > MostCachedColumns and <= ColumnLines.MostColumns;
        if (!isLarge || columnIndices.Length < LeastEntriesPerIndex * ((long)rows + columns))
            return new SparseSample(IsScattered: false, HasNegatives: false);

        int misses = 0;
        bool hasNegatives = false;
        HashSet<int> cached = new(RunLength);
        for (int run = 0; run < Runs; run++)
        {
            cached.Clear();
            int first = columnIndices.Length / Runs * run;
            for (int k = first; k < first + RunLength; k++)
            {
                cached.Add((int)Widening.Index(columnIndices[k]) / ColumnsPerCacheLine);
                hasNegatives |= Widening.Value(values[k]) < 0;
            }

            misses += cached.Count;
        }

        return new SparseSample(IsScattered: 2 * misses > Runs * RunLength, hasNegatives);
    }
}
