using Columns = CSparse.Storage.CompressedColumnStorage<double>;

namespace NormBound.Conditioning;

/// <summary>Reads CSparse's storage.</summary>
internal static class CompressedColumns
{
    /// <summary>The rows in which a column has entries, in rising order.</summary>
    public static ReadOnlySpan<int> RowsOf(this Columns matrix, int column) =>
        matrix.RowIndices.AsSpan(matrix.ColumnPointers[column]..matrix.ColumnPointers[column + 1]);
}
