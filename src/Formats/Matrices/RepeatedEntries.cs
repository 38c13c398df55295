using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>
/// Makes one entry of those that share a place in a matrix of compressed rows. Left apart, repeats that cancel would
/// leave each product with a rounding error far above the norm.
/// </summary>
internal static class RepeatedEntries
{
    // A row up to this long is searched for repeats. A longer one is sorted, which puts them side by side.
    private const int LongestSearched = 32;

    /// <summary>The entry at a place, given its two or more values, which may be overwritten.</summary>
    public delegate double Rule(int row, int column, Span<double> values);

    /// <summary>The operator, which takes the arrays over. Without a rule, repeats add up.</summary>
    public static SparseOperator Build(
        Source source, int columns, int[] starts, int[] indices, double[] values, Rule? rule = null)
    {
        var sums = new RepeatSums(source);
        Merge(starts, indices, values, rule ?? ((_, _, terms) => sums.Sum(terms)));
        double entryError = sums.RelativeLoss(values.AsSpan(0, starts[^1]));
        return SparseOperator.Of(starts.Length - 1, columns, starts, indices, values, entryError);
    }

    /// <summary>Merges in place: the rows move up to close the gaps, and the arrays keep their lengths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Merge(int[] starts, int[] indices, double[] values, Rule rule)
    {
        int start = 0;
        for (int row = 0; row + 1 < starts.Length; row++)
        {
            int end = starts[row + 1];
            Span<int> rowIndices = indices.AsSpan(start..end);
            Span<double> rowValues = values.AsSpan(start..end);
            int length = MayHaveRepeats(rowIndices) ? MergeRow(row, rowIndices, rowValues, rule) : end - start;

            int newStart = starts[row];
            if (newStart != start)
            {
                rowIndices[..length].CopyTo(indices.AsSpan(newStart));
                rowValues[..length].CopyTo(values.AsSpan(newStart));
            }

            starts[row + 1] = newStart + length;
            start = end;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool MayHaveRepeats(ReadOnlySpan<int> columns)
    {
        int largest = -1;
        for (int k = 0; k < columns.Length; k++)
        {
            // A column beyond all those before it is no repeat, so a rising row needs no search.
            int column = columns[k];
            if (column <= largest && (columns.Length > LongestSearched || columns[..k].Contains(column)))
                return true;
            largest = Math.Max(largest, column);
        }

        return false;
    }

    /// <summary>Sorts the row, moves it together without its repeats, and returns its new length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int MergeRow(int row, Span<int> columns, Span<double> values, Rule rule)
    {
        columns.Sort(values);
        int length = 0;
        int first = 0;
        while (first < columns.Length)
        {
            int column = columns[first];
            int end = first + 1;
            while (end < columns.Length && columns[end] == column)
                end++;

            values[length] = end - first == 1 ? values[first] : rule(row, column, values[first..end]);
            columns[length] = column;
            length++;
            first = end;
        }

        return length;
    }
}
