using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace NormBound;

/// <summary>
/// Operators over Math.NET's storage. Its own products are slower, and its sparse transpose product adds into the
/// result.
/// </summary>
internal static class MathNetMatrices
{
    public static LinearOperator Real<T>(Matrix<T> matrix)
        where T : unmanaged, INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Guard.Range(matrix.RowCount, matrix.RowCount >= 1, "at least 1", "rows");
        if (matrix.Storage.IsDense)
            return new DenseOperator<T>(matrix.ColumnCount, matrix.RowCount, ColumnMajor(matrix)).Transpose();

        SparseCompressedRowMatrixStorage<T> rows = Compressed(matrix);
        double[] values = rows.Values as double[] ?? Array.ConvertAll(rows.Values, double.CreateTruncating);
        return LinearOperator.FromCsr(
            matrix.RowCount, matrix.ColumnCount, rows.RowPointers, rows.ColumnIndices, values);
    }

    public static LinearOperator Complex<T, TPart>(Matrix<T> matrix)
        where T : unmanaged, IEquatable<T>, IFormattable
        where TPart : unmanaged, INumberBase<TPart>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Guard.Range(matrix.RowCount, matrix.RowCount >= 1, "at least 1", "rows");
        if (matrix.Storage.IsDense)
        {
            Storage<TPart> parts = Parts<T, TPart>(ColumnMajor(matrix));
            var columnsOfPairs = new DenseOperator<TPart>(matrix.ColumnCount, 2 * matrix.RowCount, parts);
            return ComplexOperator.FromColumns(columnsOfPairs);
        }

        SparseCompressedRowMatrixStorage<T> rows = Compressed(matrix);
        Storage<TPart> copied = Parts<T, TPart>(rows.Values[..rows.ValueCount]);
        var arrays = new SparseArrays<int, TPart>(rows.RowPointers, rows.ColumnIndices, copied);
        return new ComplexOperator(arrays.AsPairs(matrix.RowCount, matrix.ColumnCount));
    }

    private static Storage<TPart> Parts<T, TPart>(T[] numbers)
        where TPart : unmanaged => new(numbers, first: 0, 2L * numbers.Length);

    private static T[] ColumnMajor<T>(Matrix<T> matrix)
        where T : struct, IEquatable<T>, IFormattable => matrix.AsColumnMajorArray() ?? matrix.ToColumnMajorArray();

    private static SparseCompressedRowMatrixStorage<T> Compressed<T>(Matrix<T> matrix)
        where T : struct, IEquatable<T>, IFormattable
    {
        if (matrix.Storage is SparseCompressedRowMatrixStorage<T> compressed)
            return compressed;
        IEnumerable<(int, int, T)> entries = matrix.EnumerateIndexed(Zeros.AllowSkip);
        return SparseCompressedRowMatrixStorage<T>.OfIndexedEnumerable(matrix.RowCount, matrix.ColumnCount, entries);
    }
}
