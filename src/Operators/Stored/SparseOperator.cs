namespace NormBound;

/// <summary>Compressed sparse rows, whatever the types of their indices and values.</summary>
internal abstract class SparseOperator(int rows, int columns) : RowOperator(rows, columns)
{
    // Past this, the bound that the lengths of rows and columns give is worth replacing by one from the entries.
    private const double MostRelativeError = 1e-12;

    private SparseCensus? census;
    private SparseSample? sample;

    /// <summary>How far the stored matrix may be from the one meant, relative to its norm, besides rounding.</summary>
    public double EntryError { get; init; }

    public SparseCensus Census => census ??= TakeCensus();

    public abstract int EntryCount { get; }

    /// <summary>With no negative entry, the certain bound ends a run before more starts would pay.</summary>
    internal override Traits Traits => Traits.InMemory with
    {
        BestStarts = Sample is { IsScattered: true, HasNegatives: true } ? ColumnLines.Lanes : 1,
        HasLooseEntries = EntryError > 0,
    };

    protected SparseSample Sample => sample ??= TakeSample();

    /// <summary>The operator takes the arrays over.</summary>
    public static SparseOperator Of(
        int rows, int columns, int[] rowStarts, int[] columnIndices, double[] values, double entryError = 0)
    {
        ArgumentNullException.ThrowIfNull(rowStarts);
        ArgumentNullException.ThrowIfNull(columnIndices);
        ArgumentNullException.ThrowIfNull(values);
        var arrays = new SparseArrays<int, double>(rowStarts, columnIndices, values);
        return new SparseOperator<int, double>(rows, columns, arrays) { EntryError = entryError };
    }

    /// <summary>The stored entries row after row, with their zeros and their repeats.</summary>
    public abstract IEnumerable<(int Row, int Column, double Value)> Entries();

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

    protected abstract SparseCensus TakeCensus();

    protected abstract SparseSample TakeSample();
}
