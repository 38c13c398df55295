using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>What one reading of compressed rows tells of their rounding and of their speed.</summary>
/// <param name="LongestRow">The most entries in a row.</param>
/// <param name="LongestColumn">The most entries in a column.</param>
/// <param name="HasRepeats">Whether some place has two entries, which may cancel.</param>
internal sealed record SparseCensus(int LongestRow, int LongestColumn, bool HasRepeats)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparseCensus Of<TIndex>(
        ReadOnlySpan<TIndex> rowStarts, ReadOnlySpan<TIndex> columnIndices, int columns)
        where TIndex : unmanaged
    {
        int[] columnLengths = new int[columns];
        foreach (TIndex column in columnIndices)
            columnLengths[Widening.Index(column)]++;
        int longestColumn = columnLengths.Max();

        // From here on the array marks each column with the last row that had it.
        int[] lastRows = columnLengths;
        int longestRow = 0;
        bool hasRepeats = false;
        for (int row = 0; row + 1 < rowStarts.Length; row++)
        {
            int start = (int)Widening.Index(rowStarts[row]);
            int end = (int)Widening.Index(rowStarts[row + 1]);
            ReadOnlySpan<TIndex> indices = columnIndices[start..end];
            longestRow = Math.Max(longestRow, indices.Length);
            hasRepeats = hasRepeats || (!IsRising(indices) && HasRepeat(indices, mark: ~row, lastRows));
        }

        return new SparseCensus(longestRow, longestColumn, hasRepeats);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsRising<TIndex>(ReadOnlySpan<TIndex> indices)
        where TIndex : unmanaged
    {
        for (int k = 1; k < indices.Length; k++)
        {
            if (Widening.Index(indices[k]) <= Widening.Index(indices[k - 1]))
                return false;
        }

        return true;
    }

    /// <summary>Marks are negative, so the lengths that are still in the array are never taken for one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasRepeat<TIndex>(ReadOnlySpan<TIndex> indices, int mark, int[] marks)
        where TIndex : unmanaged
    {
        foreach (TIndex index in indices)
        {
            long column = Widening.Index(index);
            if (marks[column] == mark)
                return true;
            marks[column] = mark;
        }

        return false;
    }
}
