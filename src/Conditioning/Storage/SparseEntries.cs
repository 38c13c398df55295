using System.Runtime.CompilerServices;
using CSparse.Storage;

namespace NormBound.Conditioning;

/// <summary>A sparse matrix as a list of entries in any order. Those that share a place add up.</summary>
internal sealed class SparseEntries : StoredMatrix
{
    private const int BytesPerEntry = (2 * sizeof(int)) + sizeof(double);

    private int[] rowIndices = [];
    private int[] columnIndices = [];
    private double[] values = [];
    private int? longestLine;

    /// <summary>It starts empty, with room for this many entries.</summary>
    public SparseEntries(int rows, int columns, long capacity)
        : base(rows, columns) => Reserve(capacity);

    public int Count { get; private set; }

    public override Span<double> Values => values.AsSpan(0, Count);

    protected override int LongestLine =>
        longestLine ??= Math.Max(MostFrequent(rowIndices, Rows), MostFrequent(columnIndices, Columns));

    public (int Row, int Column, double Value) this[int k] => (rowIndices[k], columnIndices[k], values[k]);

    public static SparseEntries Of(SparseOperator matrix)
    {
        var copy = new SparseEntries(matrix.Rows, matrix.Columns, matrix.EntryCount);
        foreach ((int row, int column, double value) in matrix.Entries())
            copy.Add(row, column, value);
        return copy;
    }

    public static SparseEntries Of(DiagonalOperator matrix)
    {
        var copy = new SparseEntries(matrix.Rows, matrix.Rows, matrix.Rows);
        for (int i = 0; i < matrix.Rows; i++)
            copy.Add(i, i, matrix.Entries?[i] ?? 1);
        return copy;
    }

    /// <summary>Zeros are left out, since they would only cause fill.</summary>
    public void Add(int row, int column, double value)
    {
        if (value == 0)
            return;
        if (Count == values.Length)
            Reserve((2L * Count) + 1);
        rowIndices[Count] = row;
        columnIndices[Count] = column;
        values[Count] = value;
        Count++;
    }

    public override SolverSource Solvers(Work work) => new SparseSolvers(this, work);

    public DenseEntries AsDense()
    {
        var dense = new DenseEntries(Rows, Columns);
        for (int k = 0; k < Count; k++)
            dense.Row(rowIndices[k])[columnIndices[k]] += values[k];
        return dense;
    }

    /// <summary>Compressed columns, sorted and with the repeats added up.</summary>
    public CompressedColumnStorage<double> Compressed()
    {
        // The list for CSparse, and the two compressed forms that it sorts through.
        const int Copies = 3;
        Memory.Require((double)Copies * BytesPerEntry * Count, Count, Copying);
        var list = new CoordinateStorage<double>(Rows, Columns, Math.Max(Count, 1));
        for (int k = 0; k < Count; k++)
            list.At(rowIndices[k], columnIndices[k], values[k]);
        return CompressedColumnStorage<double>.OfIndexed(list);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Subtract(double[] x, Span<CompensatedSum> results, bool transposed)
    {
        (int[] outputs, int[] inputs) = transposed ? (columnIndices, rowIndices) : (rowIndices, columnIndices);
        for (int k = 0; k < Count; k++)
            results[outputs[k]].AddProduct(values[k], -x[inputs[k]]);
    }

    protected override StoredMatrix Transposed() => new SparseEntries(Columns, Rows, capacity: 0)
    {
        rowIndices = columnIndices,
        columnIndices = rowIndices,
        values = values,
        Count = Count,
    };

    protected override StoredMatrix RealForm(double sign)
    {
        var real = new SparseEntries(2 * Rows, Columns, 2L * Count);
        for (int k = 0; k < Count; k++)
        {
            (int row, int column, double part) = this[k];
            bool isImaginary = column % 2 == 1;
            real.Add(2 * row, column, isImaginary ? -sign * part : part);
            real.Add((2 * row) + 1, isImaginary ? column - 1 : column + 1, isImaginary ? sign * part : part);
        }

        return real;
    }

    private void Reserve(long capacity)
    {
        Memory.Require((double)BytesPerEntry * capacity, capacity, Copying);
        Array.Resize(ref rowIndices, (int)capacity);
        Array.Resize(ref columnIndices, (int)capacity);
        Array.Resize(ref values, (int)capacity);
    }

    private int MostFrequent(int[] indices, int side)
    {
        int[] counts = new int[side];
        foreach (int index in indices.AsSpan(0, Count))
            counts[index]++;
        return counts.Max();
    }
}
