using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>Entries in any order, to be sorted into compressed rows.</summary>
internal sealed class EntryList(Source source, int columns, bool isComplex, Symmetry symmetry = Symmetry.General)
{
    // Besides its place in the vectors, a row has its start in the compressed matrix.
    private const double BytesPerRow = Limits.VectorBytesPerIndex + sizeof(int);
    private const double BytesPerColumn = Limits.VectorBytesPerIndex;
    private const double BytesPerListedEntry = (2 * sizeof(int)) + sizeof(double);
    private const double BytesPerCompressedEntry = sizeof(int) + sizeof(double);

    private readonly Input input = source.Input;
    private readonly ChunkedList<Entry> entries = new(source.Input);

    // A complex entry is two real ones, in the columns 2j and 2j + 1. So a listed column is j << shift, plus its part.
    private readonly int shift = isComplex ? 1 : 0;

    public int Count => entries.Count >> shift;

    /// <summary>What becomes of entries that share a place. By default they add up.</summary>
    public RepeatedEntries.Rule? Repeats { get; init; }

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
        long[] aboveDiagonal =
        [
            .. Places().Where(place => place.Row < place.Column).Select(place => SortKey(place.Row, place.Column)),
        ];
        Array.Sort(aboveDiagonal);

        foreach ((int row, int column) in Places())
        {
            long mirrorImage = SortKey(column, row);
            if (Array.BinarySearch(aboveDiagonal, mirrorImage) >= 0)
                return (row, column);
        }

        return null;
    }

    /// <summary>The operator of the given rows, which must hold every entry and its mirror image.</summary>
    public LinearOperator Build(int firstRow, int rows)
    {
        RequireRoom(rows);

        // A counting sort: starts[r + 1] is first the length of row r, then its next free place, and at last its end.
        int[] starts = new int[rows + 1];
        foreach (ArraySegment<Entry> chunk in entries.Chunks)
            CountRows(chunk, starts, firstRow);
        int total = TurnLengthsIntoPlaces(starts);

        int[] indices = GC.AllocateUninitializedArray<int>(total);
        double[] values = GC.AllocateUninitializedArray<double>(total);
        foreach (ArraySegment<Entry> chunk in entries.Chunks)
            Place(chunk, starts, firstRow, indices, values);

        SparseOperator sparse = RepeatedEntries.Build(source, columns << shift, starts, indices, values, Repeats);
        return isComplex ? new ComplexOperator(sparse) : sparse;
    }

    private static long SortKey(int row, int column) => ((long)row << 32) + column;

    private IEnumerable<(int Row, int Column)> Places() =>
        entries.Chunks.SelectMany(chunk => chunk).Select(entry => (entry.Row, entry.Column >> shift));

    private void RequireRoom(int rows)
    {
        int copies = symmetry == Symmetry.General ? 1 : 2;
        long mostCompressed = (long)entries.Count * copies;
        input.RequireFewEnoughEntries(mostCompressed);
        input.RequireMemoryForVectors((BytesPerRow * rows) + (BytesPerColumn * columns));

        double listBytes = BytesPerListedEntry * entries.Count;
        double compressedBytes = BytesPerCompressedEntry * mostCompressed;
        input.RequireMemoryForMatrix(listBytes + compressedBytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountRows(ReadOnlySpan<Entry> chunk, int[] starts, int firstRow)
    {
        foreach (ref readonly Entry entry in chunk)
        {
            starts[entry.Row - firstRow + 1]++;
            if (!HasMirrorImage(entry))
                continue;

            int mirrorRow = entry.Column >> shift;
            starts[mirrorRow - firstRow + 1]++;
        }
    }

    /// <summary>Replaces each row's length by the sum of those before it, and returns the sum of all.</summary>
    private static int TurnLengthsIntoPlaces(int[] starts)
    {
        int total = 0;
        for (int r = 1; r < starts.Length; r++)
        {
            int length = starts[r];
            starts[r] = total;
            total += length;
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(ReadOnlySpan<Entry> chunk, int[] starts, int firstRow, int[] indices, double[] values)
    {
        foreach (ref readonly Entry entry in chunk)
        {
            ref int nextFree = ref starts[entry.Row - firstRow + 1];
            Put(entry.Column, entry.Value, ref nextFree, indices, values);
            if (!HasMirrorImage(entry))
                continue;

            // The part is 1 for an imaginary part, and otherwise 0.
            int part = entry.Column & shift;
            int mirrorRow = entry.Column >> shift;
            int mirrorColumn = (entry.Row << shift) + part;
            bool isNegated = symmetry == Symmetry.SkewSymmetric || (symmetry == Symmetry.Hermitian && part == 1);
            double mirrorValue = isNegated ? -entry.Value : entry.Value;
            ref int nextFreeInMirrorRow = ref starts[mirrorRow - firstRow + 1];
            Put(mirrorColumn, mirrorValue, ref nextFreeInMirrorRow, indices, values);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(int column, double value, ref int nextFree, int[] indices, double[] values)
    {
        int place = nextFree;
        nextFree = place + 1;
        indices[place] = column;
        values[place] = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasMirrorImage(in Entry entry) => symmetry != Symmetry.General && entry.Row != entry.Column >> shift;

    private readonly record struct Entry(int Row, int Column, double Value);
}
