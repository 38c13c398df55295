using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NormBound;

/// <summary>Compressed sparse rows.</summary>
internal sealed class SparseOperator : RowOperator
{
    // With several vectors, this many rows stay in the cache while each vector takes its turn.
    private const int RowsPerTurn = 256;

    private readonly int[] rowStarts;
    private readonly int[] columnIndices;
    private readonly double[] values;

    public SparseOperator(int rows, int columns, int[] rowStarts, int[] columnIndices, double[] values)
        : base(rows, columns)
    {
        ArgumentNullException.ThrowIfNull(rowStarts);
        ArgumentNullException.ThrowIfNull(columnIndices);
        ArgumentNullException.ThrowIfNull(values);
        (this.rowStarts, this.columnIndices, this.values) = (rowStarts, columnIndices, values);
        if (rowStarts.Length != rows + 1L)
            throw new ArgumentException($"Size mismatch: {rows} rows need {rows + 1L} row starts, not {rowStarts.Length}.", nameof(rowStarts));
        if (rowStarts[0] != 0 || !IsAscending(rowStarts))
            throw new ArgumentException("The row starts must begin at 0 and never fall.", nameof(rowStarts));
        int entries = rowStarts[rows];
        if (entries > Math.Min(columnIndices.Length, values.Length))
            throw new ArgumentException($"Size mismatch: the rows hold {entries} entries, but there are {columnIndices.Length} indices and {values.Length} values.");

        Parts = new Part[CountParts(entries)];
        for (int p = 0, first = 0; p < Parts.Length; first = Parts[p++].EndRow)
        {
            int place = Array.BinarySearch(rowStarts, first, rows - first, (int)((long)entries * (p + 1) / Parts.Length));
            Parts[p] = Survey(first, p == Parts.Length - 1 ? rows : place < 0 ? ~place : place);
        }
    }

    protected override void PassOver(Part part, ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> images, double carry, ReadOnlySpan<double[]> sums)
    {
        for (int first = part.FirstRow, end; first < part.EndRow; first = end)
        {
            end = first + Math.Min(RowsPerTurn, part.EndRow - first);
            for (int i = 0; i < images.Length; i++)
                PassOver(first, end, i < inputs.Length ? inputs[i] : null, images[i], carry, i < sums.Length ? sums[i] : null);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsAscending(int[] starts)
    {
        for (int i = 1; i < starts.Length; i++)
        {
            if (starts[i] < starts[i - 1])
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<int> indices, ReadOnlySpan<double> entries, double[] x)
    {
        double dot = 0;
        int k = 0;
        if (indices.Length >= 8 && Vector128.IsHardwareAccelerated)
        {
            Vector128<double> even = default, odd = default;
            for (; k <= indices.Length - 4; k += 4)
            {
                even += Vector128.Create(entries.Slice(k, 2)) * Vector128.Create(x[indices[k]], x[indices[k + 1]]);
                odd += Vector128.Create(entries.Slice(k + 2, 2)) * Vector128.Create(x[indices[k + 2]], x[indices[k + 3]]);
            }

            dot = Vector128.Sum(even + odd);
        }

        for (; k < indices.Length; k++)
            dot += entries[k] * x[indices[k]];
        return dot;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassOver(int first, int end, double[]? x, double[] image, double carry, double[]? sum)
    {
        for (int row = first; row < end; row++)
        {
            int start = rowStarts[row], length = rowStarts[row + 1] - start;
            ReadOnlySpan<int> indices = new(columnIndices, start, length);
            ReadOnlySpan<double> entries = new(values, start, length);
            double y = x is null ? image[row] : image[row] = Dot(indices, entries, x) - (carry == 0 ? 0 : carry * image[row]);
            if (sum is null)
                continue;
            for (int k = 0; k < indices.Length; k++)
                sum[indices[k]] += y * entries[k];
        }
    }

    /// <summary>Checks the column indices of some rows, and finds their range.</summary>
    private Part Survey(int first, int end)
    {
        var indices = new ArraySegment<int>(columnIndices, rowStarts[first], rowStarts[end] - rowStarts[first]);
        (int least, int most) = (Columns, -1);
        foreach (int index in indices.AsSpan())
            (least, most) = (Math.Min(least, index), Math.Max(most, index));
        if (least < 0 || most >= Columns)
            Guard.Range(least < 0 ? least : most, false, $"from 0 to {Columns - 1}", nameof(columnIndices));
        return new Part(first, end, Math.Min(least, most + 1), most + 1);
    }
}
