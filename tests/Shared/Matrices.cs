namespace NormBound.Tests;

internal static class Matrices
{
    public static Method[] ThreeProductMethods => [Method.Counterbalance, Method.Vanilla, Method.Dixon];

    /// <summary>The tests already fill the cores, and Math.NET's own threads only wait for each other then.</summary>
    [System.Runtime.CompilerServices.ModuleInitializer]
    public static void KeepMathNetOnOneThread() => MathNet.Numerics.Control.MaxDegreeOfParallelism = 1;

    public static NormEstimate Estimate(this Method method, LinearOperator a, long seed, double delta = 0.05, int products = 3, Calibration calibration = Calibration.Sharp) => method switch
    {
        Method.Counterbalance => SpectralNorm.Counterbalance(a, delta, products, calibration, seed),
        Method.Vanilla => SpectralNorm.Vanilla(a, delta, products, calibration, seed),
        Method.Dixon => SpectralNorm.Dixon(a, delta, products, seed),
        _ => SpectralNorm.Lanczos(a, delta, 1e-3, products, seed),
    };

    public static Matrix<double> Gaussian(this RandomSource random, int rows, int columns) => CreateMatrix.Dense(rows, columns, random.NextNormals(rows * columns));

    /// <summary>Sides from 1 up, so that every remainder of the vector width and of the row groups is met.</summary>
    public static Matrix<double> Ragged(this RandomSource random, int most = 24)
    {
        double density = random.Next(2) == 0 ? 1 : 0.3;
        return random.Gaussian(random.Next(1, most + 1), random.Next(1, most + 1)).MapIndexed((i, j, entry) => i + j == 0 || random.NextDouble() < density ? entry : 0);
    }

    public static T Pick<T>(this RandomSource random, params T[] choices) => choices[random.Next(choices.Length)];

    public static double LogUniform(this RandomSource random, double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    /// <summary>Each entry a + bi as the block [[a, −b], [b, a]].</summary>
    public static Matrix<double> RealForm(Matrix<double> real, Matrix<double> imaginary) => CreateMatrix.Dense(
        2 * real.RowCount, 2 * real.ColumnCount, (i, j) => i % 2 == j % 2 ? real[i / 2, j / 2] : (i % 2 == 0 ? -1 : 1) * imaginary[i / 2, j / 2]);

    public static LinearOperator Diagonal(this Spectrum spectrum) => LinearOperator.Diagonal([.. spectrum.Values()]);

    /// <summary>The five-point Laplacian of a square grid, and its norm.</summary>
    public static (LinearOperator Operator, double Norm) Laplacian(int side)
    {
        (List<int> starts, List<int> indices, List<double> values) = ([0], [], []);
        for (int k = 0; k < side * side; k++)
        {
            foreach (int neighbour in new[] { k - side, k % side > 0 ? k - 1 : -1, k, k % side < side - 1 ? k + 1 : -1, k + side }.Where(j => j >= 0 && j < side * side))
            {
                indices.Add(neighbour);
                values.Add(neighbour == k ? 4 : -1);
            }

            starts.Add(indices.Count);
        }

        return (LinearOperator.FromCsr(side * side, side * side, [.. starts], [.. indices], [.. values]), 4 + (4 * Math.Cos(Math.PI / (side + 1))));
    }
}
