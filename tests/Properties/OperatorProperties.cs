using MathNet.Numerics;

namespace NormBound.Tests.Properties;

/// <summary>Each operator against its explicit matrix.</summary>
public class OperatorProperties
{
    [GateProperty]
    public void Any_expression_is_its_matrix(Seeded test)
    {
        RandomSource random = test.Random();
        (Matrix<double> matrix, LinearOperator lazy) = Expression(random.Next(1, 9), random.Next(1, 9), 3, random);
        Expect.SameMatrix(matrix, lazy, random);
        lazy.CheckTranspose(test.Seed);
        Expect.Close(SpectralNorm.Dixon(matrix, products: 9, seed: test.Seed).Statistic, SpectralNorm.Dixon(lazy, products: 9, seed: test.Seed).Statistic, 1e-9);
    }

    [GateProperty]
    public void Single_precision_and_complex_matrices_multiply_in_double(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<float> single = random.Ragged().ToSingle();
        Matrix<double> real = single.ToDouble(), imaginary = random.Gaussian(real.RowCount, real.ColumnCount).ToSingle().ToDouble();
        Matrix<System.Numerics.Complex> complex = CreateMatrix.Dense(real.RowCount, real.ColumnCount, (i, j) => new System.Numerics.Complex(real[i, j], imaginary[i, j]));
        Matrix<Complex32> complex32 = complex.Map(entry => (Complex32)entry);
        foreach (LinearOperator a in new LinearOperator[] { single, CreateMatrix.SparseOfMatrix(single) })
            Expect.SameMatrix(real, a, random, "single", 1e-13);
        foreach (LinearOperator a in new LinearOperator[] { complex, complex32, CreateMatrix.SparseOfMatrix(complex), CreateMatrix.SparseOfMatrix(complex32) })
            Expect.SameMatrix(Matrices.RealForm(real, imaginary), a, random, "complex", 1e-13);
        Expect.Close(complex.L2Norm(), Matrices.RealForm(real, imaginary).L2Norm(), 1e-12);
    }

    /// <summary>The cores' rows touch ranges of columns that overlap, leave gaps or come in reverse, in a matrix wide enough to be prefetched.</summary>
    [GateProperty(12)]
    public void A_large_sparse_matrix_agrees_with_plain_loops(Seeded test)
    {
        const int Rows = 8001, PerRow = 75, Columns = 140_000;
        RandomSource random = test.Random();
        int[] lows = [random.Next(Columns - 1), random.Next(Columns - 1)], highs = [.. lows.Select(low => random.Next(low + 1, Columns + 1))], indices = new int[Rows * PerRow];
        double[] values = random.NextNormals(indices.Length), x = random.NextNormals(Columns), y = new double[Rows], z = new double[Columns], dirty = random.NextNormals(Columns);
        for (int k = 0; k < indices.Length; k++)
        {
            int half = k < 4000 * PerRow ? 0 : 1;
            indices[k] = random.Next(lows[half], highs[half]);
            y[k / PerRow] += values[k] * x[indices[k]];
        }

        for (int k = 0; k < indices.Length; k++)
            z[indices[k]] += values[k] * y[k / PerRow];
        LinearOperator a = LinearOperator.FromCsr(Rows, Columns, [.. Enumerable.Range(0, Rows + 1).Select(row => row * PerRow)], indices, values);
        a.ApplyTranspose(y, dirty);
        Expect.Close([.. y, .. z], [.. a.Apply(x), .. dirty], 1e-12);
    }

    [GateProperty(300)]
    public void A_convolution_is_its_explicit_matrix(Seeded test)
    {
        RandomSource random = test.Random();
        (int outputs, int inputs, int height, int width) = (random.Next(1, 4), random.Next(1, 4), random.Next(1, 8), random.Next(1, 12));
        (int stride, int widthStride, int padding, int widthPadding) = (random.Next(1, 4), random.Next(1, 5), random.Next(3), random.Next(4));
        double[,,,] kernel = new double[outputs, inputs, random.Next(1, Math.Min(5, height + (2 * padding)) + 1), random.Next(1, Math.Min(5, width + (2 * widthPadding)) + 1)];
        Buffer.BlockCopy(random.NextNormals(kernel.Length), 0, kernel, 0, 8 * kernel.Length);

        int down = ((height + (2 * padding) - kernel.GetLength(2)) / stride) + 1, across = ((width + (2 * widthPadding) - kernel.GetLength(3)) / widthStride) + 1;
        Matrix<double> matrix = CreateMatrix.Dense(outputs * down * across, inputs * height * width, (i, j) =>
        {
            int y = (j / width % height) + padding - (i / across % down * stride), x = (j % width) + widthPadding - (i % across * widthStride);
            return y >= 0 && y < kernel.GetLength(2) && x >= 0 && x < kernel.GetLength(3) ? kernel[i / (down * across), j / (height * width), y, x] : 0;
        });
        LinearOperator layer = LinearOperator.Convolution(kernel, height, width, stride, padding, widthStride, widthPadding);
        Expect.SameMatrix(matrix, layer, random);
        Expect.SameMatrix(matrix, layer, random, "with used buffers");
    }

    /// <summary>The derivative in the direction X is the upper right block of exp([[H, X], [0, H]]).</summary>
    [GateProperty(40)]
    public void The_derivative_of_exp_is_a_block_of_a_larger_exponential(Seeded test)
    {
        RandomSource random = test.Random();
        int n = random.Next(1, 6);
        Matrix<double> h = random.Pick(0, 0.01, 1, 3) * random.Gaussian(n, n), x = random.Gaussian(n, n);
        h = random.Pick(h, h + h.Transpose());
        Matrix<double> block = h.Append(x).Stack((0 * h).Append(h)) / 1024, term = CreateMatrix.DenseIdentity<double>(2 * n), sum = term;
        for (int k = 1; k < 15; k++)
            sum += term = term * block / k;

        LinearOperator derivative = LinearOperator.ExponentialDerivative(h);
        Expect.Close(sum.Power(1024).SubMatrix(0, n, n, n).ToRowMajorArray(), derivative.Apply(x.ToRowMajorArray()), 1e-9);
        derivative.CheckTranspose(test.Seed);
    }

    [GateProperty]
    public void A_wrong_transpose_is_noticed_by_the_check_and_by_Lanczos(Seeded test)
    {
        RandomSource random = test.Random();
        int n = random.Next(3, 30);
        Matrix<double> matrix = random.Gaussian(n, n), right = matrix.Transpose();
        Matrix<double> wrong = random.Pick(matrix, -right, 1.001 * right, 0 * right, right.MapIndexed((i, j, entry) => (i, j) == (1, 2) ? entry + 0.1 : entry));
        var a = LinearOperator.FromFunctions(n, n, x => [.. matrix * CreateVector.Dense(x)], y => [.. wrong * CreateVector.Dense(y)]);
        Assert.Throws<TransposeMismatchException>(() => a.CheckTranspose(test.Seed));
        Assert.Throws<TransposeMismatchException>(() => SpectralNorm.Lanczos(a, seed: test.Seed));
    }

    private static (Matrix<double> Matrix, LinearOperator Lazy) Expression(int rows, int columns, int depth, RandomSource random)
    {
        int choice = random.Next(depth == 0 ? 3 : 10), inner = random.Next(1, 9);
        double[] diagonal = random.NextNormals(rows);
        return choice switch
        {
            0 when rows == columns => (CreateMatrix.DenseIdentity<double>(rows), LinearOperator.Identity(rows)),
            1 when rows == columns => (CreateMatrix.DenseOfDiagonalArray(diagonal), random.Pick(LinearOperator.Diagonal(diagonal), CreateMatrix.DiagonalOfDiagonalArray(diagonal))),
            3 when (Part(rows, columns), Part(rows, columns)) is var (a, b) => (a.Matrix + (2 * b.Matrix), a.Lazy + (2 * b.Lazy)),
            4 when (Part(rows, columns), Part(rows, columns)) is var (a, b) => ((a.Matrix * 0.3) - b.Matrix, (a.Lazy * 0.3) - b.Lazy),
            5 when (Part(rows, inner), Part(inner, columns)) is var (a, b) => (a.Matrix * b.Matrix, a.Lazy * b.Lazy),
            6 when Part(columns, rows) is var a => (-a.Matrix.Transpose(), -a.Lazy.Transpose()),
            7 when inner < rows && (Part(inner, columns), Part(rows - inner, columns)) is var (a, b) => (a.Matrix.Stack(b.Matrix), LinearOperator.StackVertically(a.Lazy, b.Lazy)),
            8 when inner < columns && (Part(rows, inner), Part(rows, columns - inner)) is var (a, b) => (a.Matrix.Append(b.Matrix), LinearOperator.StackHorizontally(a.Lazy, b.Lazy)),
            _ when random.Gaussian(rows, columns) is var leaf => (leaf, leaf),
            _ => default,
        };

        (Matrix<double> Matrix, LinearOperator Lazy) Part(int height, int width) => Expression(height, width, depth - 1, random);
    }
}
