using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>What the entry (i, j) says of the entry (j, i).</summary>
internal enum Symmetry
{
    General,
    Symmetric,
    SkewSymmetric,
    Hermitian,
}

/// <summary>Entries in any order, to be sorted into compressed rows. Repeated entries are added up.</summary>
internal sealed class EntryList(Input input, int columns, bool isComplex, Symmetry symmetry = Symmetry.General)
{
    // A complex entry is two real ones, in the columns 2j and 2j + 1.
    private readonly ChunkedList<Entry> entries = new(input);
    private readonly int shift = isComplex ? 1 : 0;

    public int Count => entries.Count >> shift;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, double real, double imaginary)
    {
        entries.Add(new Entry(row, column << shift, real));
        if (isComplex)
            entries.Add(new Entry(row, (column << 1) + 1, imaginary));
    }

    /// <summary>A place that is given together with its mirror image, if there is one.</summary>
    public (int Row, int Column)? FindMirroredPair()
    {
        IEnumerable<(int Row, int Column)> places = entries.Chunks.SelectMany(chunk => chunk).Select(entry => (entry.Row, entry.Column >> shift));
        long[] upper = [.. places.Where(place => place.Row < place.Column).Select(place => ((long)place.Row << 32) + place.Column)];
        Array.Sort(upper);
        return places.Where(place => Array.BinarySearch(upper, ((long)place.Column << 32) + place.Row) >= 0).Cast<(int, int)?>().FirstOrDefault();
    }

    /// <summary>The operator of the given rows, which must hold every entry and its mirror image.</summary>
    public LinearOperator Build(int firstRow, int rows)
    {
        long total = (long)entries.Count * (symmetry == Symmetry.General ? 1 : 2);
        if (total > Limits.EntriesInMemory)
            throw input.TooLarge($"more than {Limits.EntriesInMemory} entries", streamingHelps: true);
        input.RequireMemory((28.0 * rows) + (24.0 * columns), "the vectors that any method needs for a matrix of this shape", streamingHelps: false);
        input.RequireMemory((16.0 * entries.Count) + (12.0 * total), "the matrix", streamingHelps: true);

        // A counting sort: starts[r + 1] is first the length of row r, then its next free place, and at last its end.
        int[] starts = new int[rows + 1];
        foreach (ArraySegment<Entry> chunk in entries.Chunks)
            CountRows(chunk, starts, firstRow);
        int sum = 0;
        for (int r = 1; r <= rows; r++)
            (starts[r], sum) = (sum, sum + starts[r]);

        int[] indices = GC.AllocateUninitializedArray<int>(sum);
        double[] values = GC.AllocateUninitializedArray<double>(sum);
        foreach (ArraySegment<Entry> chunk in entries.Chunks)
            Place(chunk, starts, firstRow, indices, values);
        MergeRepeats(starts, indices, values);
        var sparse = new SparseOperator(rows, columns << shift, starts, indices, values);
        return isComplex ? new ComplexOperator(sparse) : sparse;
    }

    /// <summary>Left apart, repeats that cancel would leave each product with a rounding error that the bounds do not allow for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MergeRepeats(int[] starts, int[] indices, double[] values)
    {
        const int MostSearched = 32;
        for (int row = 0, start = 0, kept = 0; row + 1 < starts.Length; row++)
        {
            // A short row is searched for each column. A long one is sorted, which puts repeats side by side.
            int end = starts[row + 1], first = kept;
            bool isLong = end - start > MostSearched;
            if (isLong && !SparseOperator.IsAscending(indices.AsSpan(start..end)))
                Array.Sort(indices, values, start, end - start);
            for (int largest = -1; start < end; start++)
            {
                int column = indices[start], same = column > largest ? kept : isLong ? kept - 1 : first;
                while (same < kept && indices[same] != column)
                    same++;
                values[same] = same < kept ? values[same] + values[start] : values[start];
                (indices[same], kept, largest) = (column, Math.Max(kept, same + 1), Math.Max(largest, column));
            }

            starts[row + 1] = kept;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountRows(ReadOnlySpan<Entry> chunk, int[] starts, int firstRow)
    {
        foreach (ref readonly Entry entry in chunk)
        {
            starts[entry.Row - firstRow + 1]++;
            if (symmetry != Symmetry.General && entry.Row != entry.Column >> shift)
                starts[(entry.Column >> shift) - firstRow + 1]++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(ReadOnlySpan<Entry> chunk, int[] starts, int firstRow, int[] indices, double[] values)
    {
        foreach (ref readonly Entry entry in chunk)
        {
            int place = starts[entry.Row - firstRow + 1]++;
            (indices[place], values[place]) = (entry.Column, entry.Value);
            if (symmetry == Symmetry.General || entry.Row == entry.Column >> shift)
                continue;

            int part = entry.Column & shift;
            bool negated = symmetry == Symmetry.SkewSymmetric || (symmetry == Symmetry.Hermitian && part == 1);
            place = starts[(entry.Column >> shift) - firstRow + 1]++;
            (indices[place], values[place]) = ((entry.Row << shift) + part, negated ? -entry.Value : entry.Value);
        }
    }

    private readonly record struct Entry(int Row, int Column, double Value);
}
