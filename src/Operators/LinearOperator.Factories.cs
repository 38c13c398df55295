using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace NormBound;

public abstract partial class LinearOperator
{
    /// <summary>Lets a Math.NET matrix stand wherever an operator is wanted.</summary>
    [return: NotNullIfNotNull(nameof(matrix))]
    public static implicit operator LinearOperator?(Matrix<double>? matrix) => matrix is null ? null : From(matrix);

    /// <summary>The same for F#, which converts only from the exact type.</summary>
    [return: NotNullIfNotNull(nameof(matrix))]
    public static implicit operator LinearOperator?(DenseMatrix? matrix) => matrix is null ? null : From(matrix);

    /// <summary>The same for F#, which converts only from the exact type.</summary>
    [return: NotNullIfNotNull(nameof(matrix))]
    public static implicit operator LinearOperator?(SparseMatrix? matrix) => matrix is null ? null : From(matrix);

    /// <summary>Lets a single-precision Math.NET matrix stand wherever an operator is wanted.</summary>
    [return: NotNullIfNotNull(nameof(matrix))]
    public static implicit operator LinearOperator?(Matrix<float>? matrix) => matrix is null ? null : From(matrix);

    /// <summary>Lets a complex Math.NET matrix stand wherever an operator is wanted.</summary>
    [return: NotNullIfNotNull(nameof(matrix))]
    public static implicit operator LinearOperator?(Matrix<Complex>? matrix) => matrix is null ? null : From(matrix);

    /// <summary>Lets a single-precision complex Math.NET matrix stand wherever an operator is wanted.</summary>
    [return: NotNullIfNotNull(nameof(matrix))]
    public static implicit operator LinearOperator?(Matrix<Complex32>? matrix) =>
        matrix is null ? null : From(matrix);

    /// <summary>Lets an array stand wherever an operator is wanted.</summary>
    [return: NotNullIfNotNull(nameof(matrix))]
    public static implicit operator LinearOperator?(double[,]? matrix) => matrix is null ? null : From(matrix);

    /// <summary>Lets a single-precision array stand wherever an operator is wanted.</summary>
    [return: NotNullIfNotNull(nameof(matrix))]
    public static implicit operator LinearOperator?(float[,]? matrix) => matrix is null ? null : From(matrix);

    /// <summary>Lets a complex array stand wherever an operator is wanted.</summary>
    [return: NotNullIfNotNull(nameof(matrix))]
    public static implicit operator LinearOperator?(Complex[,]? matrix) => matrix is null ? null : From(matrix);

    /// <summary>
    /// Wraps a Math.NET matrix, which must not change while the operator is in use. A sparse matrix stays sparse.
    /// </summary>
    public static LinearOperator From(Matrix<double> matrix) => MathNetMatrices.Real(matrix);

    /// <summary>Wraps a single-precision Math.NET matrix. <see cref="Apply(double[])"/> computes in double.</summary>
    public static LinearOperator From(Matrix<float> matrix) => MathNetMatrices.Real(matrix);

    /// <summary>
    /// Wraps a complex Math.NET matrix as the real matrix of twice the size, which has the same norm.
    /// In its vectors, real and imaginary parts alternate.
    /// </summary>
    public static LinearOperator From(Matrix<Complex> matrix) => MathNetMatrices.Complex<Complex, double>(matrix);

    /// <summary>
    /// Wraps a single-precision complex Math.NET matrix like a double one. Its products are computed in double.
    /// </summary>
    public static LinearOperator From(Matrix<Complex32> matrix) => MathNetMatrices.Complex<Complex32, float>(matrix);

    /// <summary>Wraps an array, which must not change while the operator is in use.</summary>
    public static LinearOperator From(double[,] matrix) => DenseArrays.Of(matrix);

    // This and the other generic overloads lose to those for double where F# has yet to infer an argument's type.

    /// <summary>
    /// Wraps an array of <see cref="float"/> or <see cref="Complex"/>, which must not change while the operator is in
    /// use. One of other numbers is copied. A complex matrix becomes the real one of twice the size.
    /// </summary>
    public static LinearOperator From<T>(T[,] matrix)
        where T : unmanaged, INumberBase<T> => DenseArrays.Of(matrix);

    /// <summary>
    /// Wraps entries that lie row after row, and must not change while the operator is in use. For entries by columns,
    /// swap the two sides and take the <see cref="Transpose"/>.
    /// </summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="entries">An array or a part of one, which is read in place. Other memory is copied.</param>
    public static LinearOperator FromRowMajor(int rows, int columns, ReadOnlyMemory<double> entries) =>
        DenseArrays.Of(rows, columns, entries);

    /// <inheritdoc cref="FromRowMajor(int, int, ReadOnlyMemory{double})"/>
    public static LinearOperator FromRowMajor(int rows, int columns, ReadOnlyMemory<float> entries) =>
        DenseArrays.Of(rows, columns, entries);

    /// <summary>Wraps complex entries that lie row after row, as the real matrix of twice the size.</summary>
    /// <inheritdoc cref="FromRowMajor(int, int, ReadOnlyMemory{double})"/>
    public static LinearOperator FromRowMajor(int rows, int columns, ReadOnlyMemory<Complex> entries) =>
        DenseArrays.Of(rows, columns, entries);

    /// <summary>Copies rows of equal length.</summary>
    public static LinearOperator From(double[][] rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        int columns = rows.FirstOrDefault()?.Length ?? 0;
        foreach (double[] row in rows)
            Guard.Length(row, columns, nameof(rows));
        double[] entries = [.. rows.SelectMany(row => row)];
        return new DenseOperator<double>(rows.Length, columns, entries);
    }

    /// <summary>
    /// Wraps compressed sparse rows. The indices are copied; the values must not change while the operator is in use.
    /// </summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="rowStarts">
    /// rows + 1 offsets from 0: row i has the entries from rowStarts[i] up to rowStarts[i + 1].
    /// </param>
    /// <param name="columnIndices">
    /// Each entry's column, from 0, in any order. Repeated entries add up in each product, and any that nearly
    /// cancel widen the bounds.
    /// </param>
    /// <param name="values">Each entry's value.</param>
    public static LinearOperator FromCsr(
        int rows, int columns, int[] rowStarts, int[] columnIndices, double[] values) =>
        SparseOperator.Of(rows, columns, (int[])rowStarts?.Clone()!, (int[])columnIndices?.Clone()!, values);

    /// <summary>Copies compressed sparse rows whose values are <see cref="float"/>, or other real numbers.</summary>
    /// <inheritdoc cref="FromCsr(int, int, int[], int[], double[])"/>
    public static LinearOperator FromCsr<T>(int rows, int columns, int[] rowStarts, int[] columnIndices, T[] values)
        where T : unmanaged, INumber<T>
    {
        ArgumentNullException.ThrowIfNull(values);
        return FromCsr(rows, columns, rowStarts, columnIndices, DenseArrays.Widen<T>(values));
    }

    /// <summary>The identity of the given order.</summary>
    public static LinearOperator Identity(int order)
    {
        Guard.Range(order, order >= 1, "at least 1");
        return new DiagonalOperator(order, entries: null);
    }

    /// <summary>The square matrix with a copy of these entries on its diagonal.</summary>
    public static LinearOperator Diagonal(params double[] entries)
    {
        ArgumentNullException.ThrowIfNull(entries);
        return new DiagonalOperator(entries.Length, [.. entries]);
    }

    /// <inheritdoc cref="Diagonal(double[])"/>
    public static LinearOperator Diagonal(IEnumerable<double> entries) => Diagonal(entries.ToArray());

    /// <summary>
    /// The Fréchet derivative of the matrix exponential at the square matrix <paramref name="h"/>. It maps a direction,
    /// flattened row by row, to the change of exp(H). Its norm is the absolute condition number of exp in the Frobenius
    /// norm. The estimators use a proved bound on the error of its products. Where that bound exceeds 1e-4 of the norm,
    /// as for a large H that is far from normal, they use its measured <see cref="Precision"/> instead, and their
    /// results are not guaranteed.
    /// </summary>
    /// <exception cref="ArithmeticException">Rounding or overflow leaves no accuracy at this H.</exception>
    public static LinearOperator ExponentialDerivative(Matrix<double> h) => ExponentialDerivativeOperator.At(h);
}
