using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>
/// Compressed sparse rows. The indices are checked once and then trusted, which halves the time of a product, so the
/// operator must own its two index arrays. The rows are taken in turns, each of which stays in the cache while every
/// vector uses it.
/// </summary>
internal sealed unsafe class SparseOperator : RowOperator
{
    private const int Turn = SparseKernels.Rows;

    // A turn's diagonals are laid out on the stack, which this keeps to 8 KB.
    private const int MostDiagonals = 32;

    // The kernels touch memory in bursts and skip most indices, which the processor does not foresee.
    private const int RowsAhead = 3 * Turn;
    private const int IndicesPerCacheLine = 16;
    private const int MostPrefetchedColumns = 8 * Turn;

    // Fewer vectors are faster one at a time.
    private const int LeastInterleaved = 3;

    // Past this, the bound that the lengths of rows and columns give is worth replacing by one from the entries.
    private const double MostRelativeError = 1e-12;

    private readonly int[] rowStarts;
    private readonly int[] columnIndices;
    private readonly double[] values;

    // For each turn: whether each row is the one above shifted by a column, as in a band or a stencil. Such rows need
    // no indices of their own, and multiply as whole vectors.
    private readonly bool[] isShifted;
    private readonly bool dropsSigns;
    private SparseCensus? census;
    private SparseSample? sample;
    private InterleavedPass? idleInterleaved;

    public SparseOperator(int rows, int columns, int[] rowStarts, int[] columnIndices, double[] values)
        : base(rows, columns)
    {
        CheckArrays(rows, rowStarts, columnIndices, values);
        this.rowStarts = rowStarts;
        this.columnIndices = columnIndices;
        this.values = values;
        isShifted = new bool[(rows / Turn) + 1];
        Parts = new Part[CountParts(rowStarts[rows])];
        int firstRow = 0;
        for (int part = 0; part < Parts.Length; part++)
        {
            Parts[part] = Survey(firstRow, EndOfPart(part, firstRow));
            firstRow = Parts[part].EndRow;
        }
    }

    /// <summary>The magnitudes of a matrix, in its own arrays.</summary>
    private SparseOperator(SparseOperator signed)
        : base(signed.Rows, signed.Columns)
    {
        rowStarts = signed.rowStarts;
        columnIndices = signed.columnIndices;
        values = signed.values;
        isShifted = signed.isShifted;
        Parts = signed.Parts;
        dropsSigns = true;
    }

    /// <summary>How far the stored matrix may be from the one meant, relative to its norm, besides rounding.</summary>
    public double EntryError { get; init; }

    public SparseCensus Census => census ??= SparseCensus.Of(rowStarts, columnIndices, Columns);

    /// <summary>The operator's own arrays, which must not be changed.</summary>
    public (int[] RowStarts, int[] ColumnIndices, double[] Values) Arrays => (rowStarts, columnIndices, values);

    /// <summary>With no negative entry, the certain bound ends a run before more starts would pay.</summary>
    internal override Traits Traits => Traits.InMemory with
    {
        BestStarts = Sample is { IsScattered: true, HasNegatives: true } ? ColumnLines.Lanes : 1,
        HasLooseEntries = EntryError > 0,
    };

    private SparseSample Sample =>
        sample ??= SparseSample.Of(Rows, Columns, columnIndices.AsSpan(0, rowStarts[Rows]), values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsAscending(ReadOnlySpan<int> starts)
    {
        for (int i = 1; i < starts.Length; i++)
        {
            if (starts[i] < starts[i - 1])
                return false;
        }

        return true;
    }

    public override void PassOver(int part, in RowPass pass)
    {
        if (dropsSigns)
            PassOver<Unsigned>(Parts[part], pass);
        else
            PassOver<Signed>(Parts[part], pass);
    }

    public override LinearOperator ModuliOfPairs() => new SparseModuli(this, rowStarts, columnIndices, values);

    /// <summary>However the cores share a sum, no term of it is rounded more often than it has terms.</summary>
    internal override ErrorBound Error(ErrorUse use)
    {
        (int perRow, int perColumn, bool hasRepeats) = Census;
        ErrorBound sums = ErrorBound.OfSums(Rows, Columns, perRow, perColumn, depth: Math.Max(perRow, perColumn));
        sums = sums.WithEntryError(EntryError);

        // Repeats may cancel, and then the norm says nothing of the entries.
        if (hasRepeats)
            return FromMagnitudes(sums) ?? sums.WithMagnitude(double.PositiveInfinity);
        return ForUse(sums, sums.Relative > MostRelativeError ? ErrorUse.Term : use);
    }

    protected override LinearOperator TakeMagnitudes() => new SparseOperator(this);

    protected override void Pass(in RowPass pass)
    {
        int done = 0;
        while (pass.Images.Length - done >= LeastInterleaved && !dropsSigns && Sample.IsScattered)
        {
            InterleavedPass interleaved = Interlocked.Exchange(ref idleInterleaved, null)
                ?? new InterleavedPass(this, rowStarts, columnIndices, values);
            interleaved.Run(pass.Slice(done, ColumnLines.Lanes));
            Volatile.Write(ref idleInterleaved, interleaved);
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
        fixed (int* starts = rowStarts, indices = columnIndices)
        fixed (double* entries = values)
        {
            for (int first = part.FirstRow; first < part.EndRow; first += Turn)
            {
                var turn = new SparseRows(starts + first, indices, entries);
                if (isShifted[first / Turn])
                    PassOverShifted<TSigns>(turn, first, diagonals, pass);
                else
                    PassOverScattered<TSigns>(turn, first, part.EndRow - first, pass);
            }
        }
    }

    private static void CheckArrays(int rows, int[] rowStarts, int[] columnIndices, double[] values)
    {
        ArgumentNullException.ThrowIfNull(rowStarts);
        ArgumentNullException.ThrowIfNull(columnIndices);
        ArgumentNullException.ThrowIfNull(values);
        if (rowStarts.Length != rows + 1L)
            throw new ArgumentException(WrongStarts(), nameof(rowStarts));
        if (rowStarts[0] != 0 || !IsAscending(rowStarts))
            throw new ArgumentException("The row starts must begin at 0 and never fall.", nameof(rowStarts));
        if (rowStarts[rows] > Math.Min(columnIndices.Length, values.Length))
            throw new ArgumentException(TooFewEntries());

        string WrongStarts() => $"Size mismatch: {rows} rows need {rows + 1L} row starts, not {rowStarts.Length}.";

        string TooFewEntries() =>
            $"Size mismatch: the rows hold {rowStarts[rows]} entries, "
            + $"but there are {columnIndices.Length} indices and {values.Length} values.";
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PassOverShifted<TSigns>(SparseRows turn, int firstRow, double* diagonals, in RowPass pass)
        where TSigns : struct, ISigns
    {
        int length = turn.Starts[1] - turn.Starts[0];
        int* firstColumns = turn.Indices + turn.Starts[0];
        double* entries = turn.Entries + turn.Starts[0];
        Vectors.Prefetch(firstColumns + (RowsAhead * length), IndicesPerCacheLine);
        Vectors.Prefetch(entries + (RowsAhead * length), Turn * length);
        Vectors.Prefetch(turn.Starts + RowsAhead, 1);
        SparseKernels.ToDiagonals<TSigns>(entries, length, diagonals);

        // Only the band's leading edge meets entries of a vector that no earlier row has brought into the cache.
        int leadingColumn = length == 0 ? 0 : Math.Max(firstColumns[0], firstColumns[length - 1]);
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
    private void PassOverScattered<TSigns>(SparseRows turn, int firstRow, int rowsLeft, in RowPass pass)
        where TSigns : struct, ISigns
    {
        int count = Math.Min(Turn, rowsLeft);
        int nextStart = turn.Starts[count];
        int nextEnd = turn.Starts[Math.Min(2 * Turn, rowsLeft)];
        bool isCached = Columns <= SparseSample.MostCachedColumns;
        int prefetched = isCached ? 0 : Math.Min(nextEnd - nextStart, MostPrefetchedColumns);
        for (int i = 0; i < pass.Images.Length; i++)
        {
            fixed (double* input = pass.InputOrNull(i), image = &pass.Images[i][firstRow], sum = pass.SumOrNull(i))
            {
                if (prefetched > 0)
                    SparseKernels.PrefetchColumns(turn.Indices + nextStart, prefetched, input, sum);
                if (input is not null)
                    SparseKernels.Gather<TSigns>(turn, count, input, image, pass.CarryOf(i));
                if (sum is not null)
                    SparseKernels.Scatter<TSigns>(turn, count, sum, image);
            }
        }
    }

    /// <summary>The parts hold about equally many entries, and whole turns.</summary>
    private int EndOfPart(int part, int firstRow)
    {
        if (part == Parts.Length - 1)
            return Rows;
        int entriesBefore = (int)((long)rowStarts[Rows] * (part + 1) / Parts.Length);
        int found = Array.BinarySearch(rowStarts, firstRow, Rows - firstRow, entriesBefore);
        int row = found < 0 ? ~found : found;
        return row / Turn * Turn;
    }

    /// <summary>Checks the column indices of some rows, and finds their range and their shifted turns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Part Survey(int firstRow, int endRow)
    {
        int least = Columns;
        int most = -1;
        foreach (int index in columnIndices.AsSpan(rowStarts[firstRow]..rowStarts[endRow]))
        {
            least = Math.Min(least, index);
            most = Math.Max(most, index);
        }

        if (least < 0 || most >= Columns)
            throw Guard.OutOfRange(least < 0 ? least : most, $"from 0 to {Columns - 1}", nameof(columnIndices));
        for (int row = firstRow; row <= endRow - Turn; row += Turn)
            isShifted[row / Turn] = AreShifted(row);

        int endColumn = most + 1;
        return new Part(firstRow, endRow, Math.Min(least, endColumn), endColumn);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AreShifted(int firstRow)
    {
        int start = rowStarts[firstRow];
        int length = rowStarts[firstRow + 1] - start;
        if (length > MostDiagonals)
            return false;
        for (int row = 1; row <= Turn; row++)
        {
            if (rowStarts[firstRow + row] - start != row * length)
                return false;
        }

        ReadOnlySpan<int> indices = columnIndices.AsSpan(start, Turn * length);
        for (int k = length; k < indices.Length; k++)
        {
            if (indices[k] != indices[k - length] + 1)
                return false;
        }

        return true;
    }
}
