namespace NormBound.Formats;

/// <summary>
/// The numbers of a table, row after row. A complex one is seen by its real part, and is never whole.
/// </summary>
internal sealed record Grid(double[] Values, int Rows, int Columns, bool IsComplex)
{
    public double this[int row, int column] => Values[Place(row, column)];

    /// <summary>The first rows of a narrow real matrix, or of its transpose if it is wide.</summary>
    public static Grid AlongLongerSide(LinearOperator matrix, int mostRows)
    {
        LinearOperator tall = matrix.Rows < matrix.Columns ? matrix.Transpose() : matrix;
        int rows = Math.Min(tall.Rows, mostRows);
        double[] values = new double[checked(rows * tall.Columns)];
        for (int column = 0; column < tall.Columns; column++)
        {
            double[] entries = tall.Apply([.. Enumerable.Range(0, tall.Columns).Select(j => j == column ? 1.0 : 0)]);
            for (int row = 0; row < rows; row++)
                values[(row * tall.Columns) + column] = entries[row];
        }

        return new Grid(values, rows, tall.Columns, IsComplex: false);
    }

    public double Imaginary(int row, int column) => IsComplex ? Values[Place(row, column) + 1] : 0;

    public bool IsWhole(int row, int column) => double.IsInteger(this[row, column]) && Imaginary(row, column) == 0;

    public IEnumerable<double> Row(int row) => Enumerable.Range(0, Columns).Select(column => this[row, column]);

    public IEnumerable<double> Column(int column) => Enumerable.Range(0, Rows).Select(row => this[row, column]);

    public bool IsWholeRow(int row) => Enumerable.Range(0, Columns).All(column => IsWhole(row, column));

    public bool IsWholeColumn(int column) => Enumerable.Range(0, Rows).All(row => IsWhole(row, column));

    private int Place(int row, int column) => ((row * Columns) + column) * (IsComplex ? 2 : 1);
}
