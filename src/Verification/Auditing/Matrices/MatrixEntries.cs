namespace NormBound.Verification;

/// <summary>The entries of an operator that are not zero, with rows and columns from 0, and each place once.</summary>
internal static class MatrixEntries
{
    public static IEnumerable<(int Row, int Column, double Value)> Of(LinearOperator matrix)
    {
        if (matrix is SparseOperator { Census.HasRepeats: false } sparse)
            return sparse.Entries().Where(entry => entry.Value != 0);
        if (matrix is ComplexOperator complex)
            return RealForm(complex);
        if (matrix is TransposedOperator { Original: SparseOperator or ComplexOperator } transposed)
            return Transposed(Of(transposed.Original));
        if (matrix.HasTranspose && matrix.Rows < matrix.Columns)
            return Transposed(ByProducts(matrix.Transpose()));
        return ByProducts(matrix);
    }

    /// <summary>Each a + bi becomes [[a, −b], [b, a]].</summary>
    private static IEnumerable<(int, int, double)> RealForm(ComplexOperator complex)
    {
        (RowOperator pairs, double sign) = complex.Storage;
        foreach ((int row, int column, double value) in Of(pairs))
        {
            bool isImaginary = column % 2 == 1;
            yield return (2 * row, column, isImaginary ? -sign * value : value);
            yield return ((2 * row) + 1, column ^ 1, isImaginary ? sign * value : value);
        }
    }

    /// <summary>A product with a unit vector gives a stored matrix's column exactly.</summary>
    private static IEnumerable<(int, int, double)> ByProducts(LinearOperator matrix)
    {
        double[] unit = new double[matrix.Columns];
        double[] image = new double[matrix.Rows];
        for (int column = 0; column < unit.Length; column++)
        {
            unit[column] = 1;
            matrix.Apply(unit, image);
            unit[column] = 0;
            for (int row = 0; row < image.Length; row++)
            {
                if (image[row] != 0)
                    yield return (row, column, image[row]);
            }
        }
    }

    private static IEnumerable<(int, int, double)> Transposed(IEnumerable<(int Row, int Column, double Value)> all) =>
        all.Select(entry => (entry.Column, entry.Row, entry.Value));
}
