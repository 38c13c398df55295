namespace NormBound.Native;

/// <summary>Makes the operator that an <c>nb_matrix</c> describes. It is good only until the call returns.</summary>
internal static unsafe class CallerMatrix
{
    private const double BytesInGigabyte = 1e9;

    // A run from one start has a few vectors on each side, and a callback's caller some more.
    private const double LeastBytesPerIndex = 5 * sizeof(double);

    public static LinearOperator Of(NbMatrix matrix)
    {
        Guard.Range(matrix.Kind, Enum.IsDefined(matrix.Kind), "an nb_kind", "kind");
        Guard.Range(matrix.Type, Enum.IsDefined(matrix.Type), "an nb_type", "type");
        int longestSide = (Array.MaxLength - 1) / matrix.Parts;
        (long rows, long columns) = (matrix.Rows, matrix.Columns);
        Guard.Range(rows, rows >= 1 && rows <= longestSide, $"from 1 to {longestSide}");
        Guard.Range(columns, columns >= 1 && columns <= longestSide, $"from 1 to {longestSide}");
        RequireRoomForVectors(matrix);

        if (matrix.Kind == Kind.Functions)
            return new CallbackOperator(matrix);
        return matrix.IsSingle ? Stored<float>(matrix) : Stored<double>(matrix);
    }

    /// <summary>Borrows one of the caller's arrays.</summary>
    public static Storage<T> Borrow<T>(void* address, long length, string name)
        where T : unmanaged
    {
        if (address is null && length > 0)
            throw new ArgumentException($"{name} is NULL.");
        return new Storage<T>((T*)address, length);
    }

    /// <summary>Linux grants memory that it does not have, and ends the process when it is used.</summary>
    private static void RequireRoomForVectors(NbMatrix matrix)
    {
        double needed = LeastBytesPerIndex * matrix.Parts * (matrix.Rows + matrix.Columns) / BytesInGigabyte;
        double total = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / BytesInGigabyte;
        if (needed > total)
        {
            throw new InsufficientMemoryException(
                $"The work vectors of a {matrix.Rows}x{matrix.Columns} matrix need {needed:G3} GB, "
                + $"and only {total:G3} GB of memory may be used.");
        }
    }

    /// <summary>A matrix stored by columns is the transpose of one stored by rows.</summary>
    private static LinearOperator Stored<TValue>(NbMatrix matrix)
        where TValue : unmanaged
    {
        if (matrix.Kind is not (Kind.ColumnMajor or Kind.Csc))
        {
            RowOperator rows = Lines<TValue>(matrix);
            return matrix.IsComplex ? new ComplexOperator(rows) : rows;
        }

        RowOperator columns = Lines<TValue>(matrix with
        {
            Rows = matrix.Columns,
            Columns = matrix.Rows,
            RowIndices = matrix.ColumnIndices,
            ColumnIndices = matrix.RowIndices,
        });
        return matrix.IsComplex ? ComplexOperator.FromColumns(columns) : columns.Transpose();
    }

    /// <summary>The stored rows. Those of a complex matrix have a column for each part of each entry.</summary>
    private static RowOperator Lines<TValue>(NbMatrix matrix)
        where TValue : unmanaged
    {
        if (matrix.Kind is Kind.RowMajor or Kind.ColumnMajor)
        {
            int length = matrix.Parts * (int)matrix.Columns;
            Storage<TValue> values = Borrow<TValue>(matrix.Values, matrix.Rows * length, "values");
            return new DenseOperator<TValue>((int)matrix.Rows, length, values);
        }

        return matrix.IndexType switch
        {
            IndexType.Int32 => SparseMatrices.Of<int, TValue>(matrix),
            IndexType.Int64 => SparseMatrices.Of<long, TValue>(matrix),
            _ => throw Guard.OutOfRange(matrix.IndexType, "an nb_index_type", "index_type"),
        };
    }
}
