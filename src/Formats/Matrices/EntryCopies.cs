using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace NormBound.Formats;

/// <summary>Copies the entries of the operators that the readers make into Math.NET's matrices.</summary>
internal static class EntryCopies
{
    public static Matrix<double> AsReal(LinearOperator matrix) => matrix switch
    {
        TransposedOperator transposed => AsReal(transposed.Original).Transpose(),
        DenseOperator<double> dense => CreateMatrix.Dense(dense.Rows, dense.Columns, (i, j) => dense.Row(i)[j]),
        DenseOperator<float> dense => CreateMatrix.Dense<double>(dense.Rows, dense.Columns, (i, j) => dense.Row(i)[j]),
        SparseOperator sparse => CreateMatrix.SparseOfIndexed(sparse.Rows, sparse.Columns, sparse.Entries()),
        _ => throw new NotSupportedException(
            "A streamed file and a convolution layer hold no entries. Read a matrix, and without Streaming."),
    };

    public static Matrix<Complex> AsComplex(LinearOperator matrix) => matrix switch
    {
        TransposedOperator transposed => AsComplex(transposed.Original).ConjugateTranspose(),
        ComplexOperator complex => OfPairs(AsReal(complex.Storage.Pairs), complex.Storage.Sign),
        SparseOperator sparse => CreateMatrix.SparseOfIndexed(
            sparse.Rows, sparse.Columns, sparse.Entries().Select(at => (at.Row, at.Column, (Complex)at.Value))),
        _ => AsReal(matrix).Map(entry => new Complex(entry, 0)),
    };

    /// <summary>Each row holds the pairs (a, b) of its entries a + sign·bi.</summary>
    private static Matrix<Complex> OfPairs(Matrix<double> pairs, double sign)
    {
        if (pairs.Storage.IsDense)
            return CreateMatrix.Dense(pairs.RowCount, pairs.ColumnCount / 2, Entry);

        IEnumerable<(int, int, Complex)> entries = pairs.EnumerateIndexed(Zeros.AllowSkip)
            .Select(part => (Row: part.Item1, Column: part.Item2 / 2))
            .Distinct()
            .Select(place => (place.Row, place.Column, Entry(place.Row, place.Column)));
        return CreateMatrix.SparseOfIndexed(pairs.RowCount, pairs.ColumnCount / 2, entries);

        Complex Entry(int row, int column) => new(pairs[row, 2 * column], sign * pairs[row, (2 * column) + 1]);
    }
}
