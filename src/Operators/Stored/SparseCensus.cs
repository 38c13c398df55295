using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>What one reading of compressed rows tells of their rounding and of their speed.</summary>
/// <param name="LongestRow">The most entries in a row.</param>
/// <param name="LongestColumn">The most entries in a column.</param>
/// <param name="HasRepeats">Whether some place has two entries, which may cancel.</param>
internal sealed record SparseCensus(int LongestRow, int LongestColumn, bool HasRepeats)
{
    private const int Turn = SparseKernels.Rows;

    /// <summary>In a turn whose rows are shifts of each other, the first row stands for all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparseCensus Of<TIndex, TValue>(
        int rows, int columns, SparseArrays<TIndex, TValue> arrays, bool[] isShifted)
        where TIndex : unmanaged
        where TValue : unmanaged
    {
        int[] columnLengths = CountDiagonals(columns, arrays, isShifted);
        for (int turn = 0; turn < isShifted.Length; turn++)
        {
            if (isShifted[turn])
                continue;
            int row = turn * Turn;
            foreach (TIndex column in arrays.IndicesOf(row, row + Math.Min(Turn, rows - row)))
                columnLengths[Widening.Index(column)]++;
        }

        int longestColumn = columnLengths.Max();

        // From here on the array marks each column with the last row that had it.
        int[] lastRows = columnLengths;
        int longestRow = 0;
        bool hasRepeats = false;
        for (int row = 0; row < rows; row += isShifted[row / Turn] ? Turn : 1)
        {
            ReadOnlySpan<TIndex> indices = arrays.IndicesOf(row, row + 1);
            longestRow = Math.Max(longestRow, indices.Length);
            hasRepeats = hasRepeats || (!IsRising(indices) && HasRepeat(indices, mark: ~row, lastRows));
        }

        return new SparseCensus(longestRow, longestColumn, hasRepeats);
    }

    /// <summary>Each column's entries in the shifted turns, as the running sum of the diagonals' ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] CountDiagonals<TIndex, TValue>(
        int columns, SparseArrays<TIndex, TValue> arrays, bool[] isShifted)
        where TIndex : unmanaged
        where TValue : unmanaged
    {
        int[] counts = HugePages.Zeros<int>(columns);
        for (int turn = 0; turn < isShifted.Length; turn++)
        {
            if (!isShifted[turn])
                continue;
            foreach (TIndex index in arrays.IndicesOf(turn * Turn, (turn * Turn) + 1))
            {
                long first = Widening.Index(index);
                counts[first]++;
                if (first + Turn < columns)
                    counts[first + Turn]--;
            }
        }

        int running = 0;
        foreach (ref int count in counts.AsSpan())
        {
            running += count;
            count = running;
        }

        return counts;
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
