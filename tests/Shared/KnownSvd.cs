namespace NormBound.Tests;

/// <summary>
/// A = UΣVᵀ with no rounding at all, so that even a huge condition number is known exactly. U and V are made of
/// Hadamard blocks, and the singular values are whole numbers up to 2⁴⁴.
/// </summary>
internal sealed class KnownSvd
{
    private static readonly int[] BlockOrders = [16, 4, 1];

    private readonly double[] values;
    private readonly Matrix<double> left;
    private readonly Matrix<double> right;
    private readonly Matrix<double> inverse;

    /// <summary>The values fall, and there is one for each index of the shorter side.</summary>
    public KnownSvd(RandomSource random, int rows, int columns, double[] values)
    {
        this.values = values;
        left = Orthogonal(random, rows).SubMatrix(0, rows, 0, values.Length);
        right = Orthogonal(random, columns).SubMatrix(0, columns, 0, values.Length);
        Matrix = left * CreateMatrix.DenseOfDiagonalArray(values) * right.Transpose();
        inverse = right * CreateMatrix.DenseOfDiagonalArray([.. values.Select(value => 1 / value)]) * left.Transpose();
    }

    public Matrix<double> Matrix { get; }

    public double Condition => values[0] / values[^1];

    /// <summary>Of any shape, with values that are spread out, or that cluster at one end.</summary>
    public static KnownSvd Draw(RandomSource random, double mostCondition, bool isSquare = false, int mostSide = 24)
    {
        int rows = random.Next(1, mostSide + 1);
        int columns = isSquare || random.Next(2) == 0 ? rows : random.Next(1, mostSide + 1);
        int count = Math.Min(rows, columns);
        double condition = random.LogUniform(1, mostCondition);
        double power = random.Pick(0.02, 1, 50);
        IEnumerable<double> places = Enumerable.Range(1, count).Select(i => (count - i) / Math.Max(count - 1.0, 1));
        double[] values = [.. places.Select(place => Math.Floor(16 * Math.Pow(condition, Math.Pow(place, power))))];
        return new KnownSvd(random, rows, columns, values);
    }

    /// <summary>The part of a right side that the smallest singular value divides.</summary>
    public Vector<double> WeakestSide(bool transposed) => (transposed ? right : left).Column(values.Length - 1);

    /// <summary>The least-squares solution, or the shortest one.</summary>
    public Vector<double> Solve(Vector<double> b, bool transposed) =>
        transposed ? inverse.TransposeThisAndMultiply(b) : inverse * b;

    public ConditionEstimate BoundWith(
        Func<Vector<double>, bool, Vector<double>> solve, ConditionOptions options, LinearOperator? matrix = null)
    {
        return ConditionNumber.Bound(matrix ?? Matrix, b => Solved(b, false), b => Solved(b, true), options);

        double[] Solved(double[] b, bool transposed) => [.. solve(CreateVector.DenseOfArray(b), transposed)];
    }

    /// <summary>Whether all three intervals hold, for this matrix times a scale.</summary>
    public bool IsInside(ConditionEstimate estimate, double scale = 1) =>
        estimate.Lower <= Condition && Condition <= estimate.Upper
        && IsBetween(scale * values[0], estimate.Largest) && IsBetween(scale * values[^1], estimate.Smallest);

    public void AssertInside(ConditionEstimate estimate, object? what = null, double scale = 1) => Assert.True(
        IsInside(estimate, scale), $"{what}: {this} is outside {estimate}, {estimate.Largest}, {estimate.Smallest}");

    public void AssertTight(ConditionEstimate estimate, object? what = null, double scale = 1)
    {
        AssertInside(estimate, what, scale);
        Assert.True(estimate.Converged && estimate.Upper <= 1.01 * estimate.Lower, $"{what}: {this} gave {estimate}");
    }

    public override string ToString() => $"{Matrix.RowCount}x{Matrix.ColumnCount} from {values[^1]} to {values[0]}";

    private static bool IsBetween(double value, SingularValueBounds bounds) =>
        bounds.Lower <= value && value <= bounds.Upper;

    private static Matrix<double> Orthogonal(RandomSource random, int order)
    {
        int[] rows = [.. Enumerable.Range(0, order).OrderBy(_ => random.NextDouble())];
        int[] columns = [.. Enumerable.Range(0, order).OrderBy(_ => random.NextDouble())];
        Matrix<double> q = CreateMatrix.Dense<double>(order, order);
        for (int first = 0, size; first < order; first += size)
        {
            size = BlockOrders.First(block => block <= order - first);
            for (int i = 0; i < size; i++)
            {
                double entry = random.Pick(-1, 1) / Math.Sqrt(size);
                for (int j = 0; j < size; j++)
                    q[rows[first + i], columns[first + j]] = int.PopCount(i & j) % 2 == 0 ? entry : -entry;
            }
        }

        return q;
    }
}
