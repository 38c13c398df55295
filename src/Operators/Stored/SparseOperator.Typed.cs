using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>
/// The products of compressed sparse rows. The indices are checked once and then trusted, which halves the time of a
/// product, so nobody may change them. The rows are taken in turns, each of which stays in the cache while every
/// vector uses it.
/// </summary>
internal sealed unsafe class SparseOperator<TIndex, TValue> : SparseOperator
    where TIndex : unmanaged
    where TValue : unmanaged
{
    private const int Turn = SparseKernels.Rows;

    // A turn's diagonals are laid out on the stack, which this keeps to 8 KB.
    private const int MostDiagonals = 32;

    // The kernels touch memory in bursts and skip most indices, which the processor does not foresee.
    private const int RowsAhead = 3 * Turn;
    private const int MostPrefetchedColumns = 8 * Turn;

    // One vector alone is faster in its own array.
    private const int LeastInterleaved = 2;

    private readonly SparseArrays<TIndex, TValue> arrays;

    // For each turn: whether each row is the one above shifted by a column, as in a band or a stencil. Such rows need
    // no indices of their own, and multiply as whole vectors.
    private readonly bool[] isShifted;
    private readonly bool dropsSigns;
    private InterleavedPass<TIndex, TValue>? idleInterleaved;

    public SparseOperator(int rows, int columns, SparseArrays<TIndex, TValue> arrays)
        : base(rows, columns)
    {
        arrays.CheckStarts(rows);
        this.arrays = arrays;
        isShifted = new bool[(rows / Turn) + 1];
        Parts = new Part[CountParts(EntryCount)];
        int firstRow = 0;
        for (int part = 0; part < Parts.Length; part++)
        {
            Parts[part] = Survey(firstRow, EndOfPart(part, firstRow));
            firstRow = Parts[part].EndRow;
        }
    }

    /// <summary>The magnitudes of a matrix, in its own arrays.</summary>
    private SparseOperator(SparseOperator<TIndex, TValue> signed)
        : base(signed.Rows, signed.Columns)
    {
        arrays = signed.arrays;
        isShifted = signed.isShifted;
        Parts = signed.Parts;
        dropsSigns = true;
    }

    public override int EntryCount => arrays.Start(Rows);

    private bool Interleaves => !dropsSigns && Sample.IsScattered;

    public override IEnumerable<(int Row, int Column, double Value)> Entries()
    {
        for (int row = 0; row < Rows; row++)
        {
            int end = arrays.Start(row + 1);
            for (int k = arrays.Start(row); k < end; k++)
                yield return (row, arrays.Column(k), arrays.Value(k));
        }
    }

    public override void PassOver(int part, in RowPass pass)
    {
        if (dropsSigns)
            PassOver<Unsigned>(Parts[part], pass);
        else
            PassOver<Signed>(Parts[part], pass);
    }

    public override LinearOperator ModuliOfPairs() => new SparseModuli<TIndex, TValue>(this, arrays);

    /// <summary>A second thread that shares this operator finds none idle, and makes its own.</summary>
    public InterleavedPass<TIndex, TValue> Rent() =>
        Interlocked.Exchange(ref idleInterleaved, null) ?? new InterleavedPass<TIndex, TValue>(this, arrays);

    public void Return(InterleavedPass<TIndex, TValue> pass) => Volatile.Write(ref idleInterleaved, pass);

    internal override Recurrence Recur(Sweep sweep) =>
        sweep.Inputs.Length is >= LeastInterleaved and <= ColumnLines.Lanes && Interleaves
            ? new InterleavedRecurrence<TIndex, TValue>(this, sweep)
            : base.Recur(sweep);

    protected override LinearOperator TakeMagnitudes() => new SparseOperator<TIndex, TValue>(this);

    protected override SparseCensus TakeCensus() => SparseCensus.Of(Rows, Columns, arrays, isShifted);

    protected override SparseSample TakeSample() =>
        SparseSample.Of(Rows, Columns, arrays.IndicesOf(firstRow: 0, Rows), arrays.Values.Span);

    protected override void Pass(in RowPass pass)
    {
        int done = 0;
        while (pass.Images.Length - done >= LeastInterleaved && Interleaves)
        {
            InterleavedPass<TIndex, TValue> interleaved = Rent();
            interleaved.Run(pass.Slice(done, ColumnLines.Lanes));
            Return(interleaved);
            done += ColumnLines.Lanes;
        }

        if (done < pass.Images.Length)
            base.Pass(pass.Slice(done, pass.Images.Length));
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassOver<TSigns>(Part part, in RowPass pass)
        where TSigns : struct, ISigns
    {
        double* diagonals = stackalloc double[Turn * MostDiagonals];
        fixed (TIndex* starts = arrays.RowStarts, indices = arrays.ColumnIndices)
        fixed (TValue* entries = arrays.Values)
        {
            for (int first = part.FirstRow; first < part.EndRow; first += Turn)
            {
                var turn = new SparseRows<TIndex, TValue>(starts + first, indices, entries);
                if (isShifted[first / Turn])
                    PassOverShifted<TSigns>(turn, first, diagonals, pass);
                else
                    PassOverScattered<TSigns>(turn, first, part.EndRow - first, pass);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PassOverShifted<TSigns>(
        SparseRows<TIndex, TValue> turn, int firstRow, double* diagonals, in RowPass pass)
        where TSigns : struct, ISigns
    {
        int length = (int)(turn.Start(1) - turn.Start(0));
        TIndex* firstColumns = turn.Indices + turn.Start(0);
        TValue* entries = turn.Entries + turn.Start(0);
        Vectors.Prefetch(firstColumns + (RowsAhead * length), 1);
        Vectors.Prefetch(entries + (RowsAhead * length), Turn * length);
        Vectors.Prefetch(turn.Starts + RowsAhead, 1);
        SparseKernels.ToDiagonals<TValue, TSigns>(entries, length, diagonals);

        // Only the band's leading edge meets entries of a vector that no earlier row has brought into the cache.
        nint leadingColumn = length == 0 ? 0 : Math.Max(turn.Column(turn.Start(0)), turn.Column(turn.Start(1) - 1));
        for (int i = 0; i < pass.Images.Length; i++)
        {
            fixed (double* input = pass.InputOrNull(i), image = &pass.Images[i][firstRow], sum = pass.SumOrNull(i))
            {
                Vectors.Prefetch(image + RowsAhead, Turn);
                if (input is not null)
                {
                    Vectors.Prefetch(input + leadingColumn + RowsAhead, Turn);
                    SparseKernels.GatherDiagonals(firstColumns, length, diagonals, input, image, pass.CarryOf(i));
                }

                if (sum is not null)
                {
                    Vectors.Prefetch(sum + leadingColumn + RowsAhead, Turn);
                    SparseKernels.ScatterDiagonals(firstColumns, length, diagonals, sum, image);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PassOverScattered<TSigns>(
        SparseRows<TIndex, TValue> turn, int firstRow, int rowsLeft, in RowPass pass)
        where TSigns : struct, ISigns
    {
        int count = Math.Min(Turn, rowsLeft);
        nint nextStart = turn.Start(count);
        nint nextEnd = turn.Start(Math.Min(2 * Turn, rowsLeft));
        bool isCached = Columns <= SparseSample.MostCachedColumns;
        nint prefetched = isCached ? 0 : Math.Min(nextEnd - nextStart, MostPrefetchedColumns);
        for (int i = 0; i < pass.Images.Length; i++)
        {
            fixed (double* input = pass.InputOrNull(i), image = &pass.Images[i][firstRow], sum = pass.SumOrNull(i))
            {
                if (prefetched > 0)
                    SparseKernels.PrefetchColumns(turn.Indices + nextStart, prefetched, input, sum);
                if (input is not null)
                    SparseKernels.Gather<TIndex, TValue, TSigns>(turn, count, input, image, pass.CarryOf(i));
                if (sum is not null)
                    SparseKernels.Scatter<TIndex, TValue, TSigns>(turn, count, sum, image);
            }
        }
    }

    /// <summary>The parts hold about equally many entries, and whole turns.</summary>
    private int EndOfPart(int part, int firstRow)
    {
        if (part == Parts.Length - 1)
            return Rows;
        long entriesBefore = (long)EntryCount * (part + 1) / Parts.Length;
        int end = firstRow;
        while (Rows - end >= Turn && arrays.Start(end + Turn) <= entriesBefore)
            end += Turn;
        return end;
    }

    /// <summary>Checks the column indices of some rows, and finds their range and their shifted turns.</summary>
    private Part Survey(int firstRow, int endRow)
    {
        (int firstColumn, int endColumn) = arrays.CheckColumns(firstRow, endRow, Columns);
        for (int row = firstRow; row <= endRow - Turn; row += Turn)
            isShifted[row / Turn] = AreShifted(row);
        return new Part(firstRow, endRow, firstColumn, endColumn);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AreShifted(int firstRow)
    {
        int length = arrays.Start(firstRow + 1) - arrays.Start(firstRow);
        return length <= MostDiagonals
            && IndexScans.RiseBy(arrays.RowStarts.Slice(firstRow, Turn + 1), places: 1, amount: length)
            && IndexScans.RiseBy(arrays.IndicesOf(firstRow, firstRow + Turn), places: length, amount: 1);
    }
}
