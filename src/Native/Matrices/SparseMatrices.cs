namespace NormBound.Native;

/// <summary>The caller's sparse rows or list of entries. Repeats stay apart, so no sum of them is rounded.</summary>
internal static unsafe class SparseMatrices
{
    public static SparseOperator Of<TIndex, TValue>(NbMatrix matrix)
        where TIndex : unmanaged
        where TValue : unmanaged
    {
        long entries = matrix.Entries;
        int most = Array.MaxLength / matrix.Parts;
        Guard.Range(entries, entries >= 0 && entries <= most, $"from 0 to {most}");
        long rowIndexCount = matrix.Kind == Kind.Coo ? entries : matrix.Rows + 1;
        Storage<TIndex> rows = CallerMatrix.Borrow<TIndex>(matrix.RowIndices, rowIndexCount, "An array of indices");
        Storage<TIndex> columns = CallerMatrix.Borrow<TIndex>(matrix.ColumnIndices, entries, "An array of indices");
        Storage<TValue> values = CallerMatrix.Borrow<TValue>(matrix.Values, entries * matrix.Parts, "values");
        if (matrix.Kind == Kind.Coo)
            return OperatorOf(matrix, SortedByRow(matrix, rows.Span, columns.Span, values.Span));
        return OperatorOf(matrix, new SparseArrays<TIndex, TValue>(rows, columns, values));
    }

    private static SparseOperator OperatorOf<TIndex, TValue>(NbMatrix matrix, SparseArrays<TIndex, TValue> arrays)
        where TIndex : unmanaged
        where TValue : unmanaged
    {
        (int rows, int columns) = ((int)matrix.Rows, (int)matrix.Columns);
        if (matrix.IsComplex)
            return arrays.AsPairs(rows, columns);
        return new SparseOperator<TIndex, TValue>(rows, columns, arrays);
    }

    /// <summary>A counting sort, which keeps the order within each row.</summary>
    private static SparseArrays<int, TValue> SortedByRow<TIndex, TValue>(
        NbMatrix matrix, ReadOnlySpan<TIndex> rows, ReadOnlySpan<TIndex> columns, ReadOnlySpan<TValue> values)
        where TIndex : unmanaged
        where TValue : unmanaged
    {
        int[] starts = new int[matrix.Rows + 1];
        foreach (TIndex row in rows)
            starts[Checked(row, matrix.Rows, "A row index") + 1]++;
        for (int row = 1; row < starts.Length; row++)
            starts[row] += starts[row - 1];

        int parts = matrix.Parts;
        int[] nextPlaces = [.. starts];
        int[] sortedColumns = new int[columns.Length];
        var sortedValues = new TValue[values.Length];
        for (int k = 0; k < rows.Length; k++)
        {
            int place = nextPlaces[Widening.Index(rows[k])]++;
            sortedColumns[place] = Checked(columns[k], matrix.Columns, "A column index");
            for (int part = 0; part < parts; part++)
                sortedValues[(parts * place) + part] = values[(parts * k) + part];
        }

        return new SparseArrays<int, TValue>(starts, sortedColumns, sortedValues);
    }

    private static int Checked<TIndex>(TIndex index, long side, string name)
        where TIndex : unmanaged
    {
        long wide = Widening.Index(index);
        return wide >= 0 && wide < side ? (int)wide : throw Guard.OutOfRange(wide, $"from 0 to {side - 1}", name);
    }
}
