using System.Runtime.CompilerServices;

namespace NormBound.Tests;

/// <summary>Matrices for the tests, the random choices they are made of, and one call for all the estimators.</summary>
internal static class Matrices
{
    public static Method[] MethodsWithExactRisk => [Method.Counterbalance, Method.Vanilla, Method.Dixon];

    public static Method[] ThreeProductMethods => [.. MethodsWithExactRisk, Method.Deflated];

    /// <summary>The tests already fill the cores, and Math.NET's own threads only wait for each other then.</summary>
    [ModuleInitializer]
    public static void KeepMathNetOnOneThread() => MathNet.Numerics.Control.MaxDegreeOfParallelism = 1;

    /// <summary>Deflated makes its three products whatever the budget.</summary>
    public static NormEstimate Estimate(
        this Method method,
        LinearOperator a,
        long seed,
        double delta = 0.05,
        int products = 3,
        Calibration calibration = Calibration.Sharp)
    {
        return method switch
        {
            Method.Counterbalance => SpectralNorm.Counterbalance(a, delta, products, calibration, seed),
            Method.Vanilla => SpectralNorm.Vanilla(a, delta, products, calibration, seed),
            Method.Dixon => SpectralNorm.Dixon(a, delta, products, seed),
            Method.Deflated => SpectralNorm.Deflated(a, delta, seed),
            Method.Lanczos => SpectralNorm.Lanczos(a, delta, tolerance: 1e-3, products, seed),
            _ => throw new NotSupportedException($"The tests do not know {method}."),
        };
    }

    public static Matrix<double> Gaussian(this RandomSource random, int rows, int columns) =>
        CreateMatrix.Dense(rows, columns, random.NextNormals(rows * columns));

    /// <summary>Sides from 1 up, so that every remainder of the vector width and of the row groups is met.</summary>
    public static Matrix<double> Ragged(this RandomSource random, int most = 24)
    {
        double density = random.Next(2) == 0 ? 1 : 0.3;
        int rows = random.Next(1, most + 1);
        int columns = random.Next(1, most + 1);
        return random.Gaussian(rows, columns).MapIndexed((i, j, entry) => IsKept(i, j) ? entry : 0);

        // The corner always stays, so that the matrix is not zero.
        bool IsKept(int i, int j) => i + j == 0 || random.NextDouble() < density;
    }

    public static T Pick<T>(this RandomSource random, params T[] choices) => choices[random.Next(choices.Length)];

    public static double LogUniform(this RandomSource random, double low, double high) =>
        low * Math.Pow(high / low, random.NextDouble());

    /// <summary>Each entry a + bi as the block [[a, −b], [b, a]].</summary>
    public static Matrix<double> RealForm(Matrix<double> real, Matrix<double> imaginary)
    {
        return CreateMatrix.Dense(2 * real.RowCount, 2 * real.ColumnCount, Entry);

        double Entry(int i, int j) => (i % 2, j % 2) switch
        {
            (0, 1) => -imaginary[i / 2, j / 2],
            (1, 0) => imaginary[i / 2, j / 2],
            _ => real[i / 2, j / 2],
        };
    }

    /// <summary>The same products as functions, so that no certain bound can hide a fault of the other.</summary>
    public static LinearOperator WithoutEntries(this LinearOperator a) =>
        LinearOperator.FromFunctions(a.Rows, a.Columns, (x, y) => a.Apply(x, y), (y, x) => a.ApplyTranspose(y, x));

    public static LinearOperator WithoutEntries(this Matrix<double> a) => LinearOperator.From(a).WithoutEntries();

    public static LinearOperator Diagonal(this Spectrum spectrum) => LinearOperator.Diagonal([.. spectrum.Values()]);

    /// <summary>The five-point Laplacian of a square grid, and its norm.</summary>
    public static (LinearOperator Operator, double Norm) Laplacian(int side)
    {
        LinearOperator laplacian = StructuredMatrices.Sparse(
            side * side,
            point => [.. Stencil(point, side).Select(neighbour => (neighbour, neighbour == point ? 4.0 : -1))]);
        double norm = 4 + (4 * Math.Cos(Math.PI / (side + 1)));
        return (laplacian, norm);
    }

    /// <summary>A point of the grid and its neighbours, in increasing order.</summary>
    private static IEnumerable<int> Stencil(int point, int side)
    {
        int row = point / side;
        int column = point % side;
        if (row > 0)
            yield return point - side;
        if (column > 0)
            yield return point - 1;
        yield return point;
        if (column < side - 1)
            yield return point + 1;
        if (row < side - 1)
            yield return point + side;
    }
}
