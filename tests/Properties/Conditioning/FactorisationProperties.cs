using CSparse.Double.Factorization;
using NormBound.Conditioning;

namespace NormBound.Tests.Properties.Conditioning;

/// <summary>Each factorisation on its own, since refinement or the next one would cover for a fault.</summary>
public class FactorisationProperties
{
    // The orders lie either side of the panels, the strips and the end of Math.NET's share.
    [Theory, InlineData(1), InlineData(17), InlineData(128), InlineData(129), InlineData(197), InlineData(331)]
    public void Every_dense_solver_leaves_a_tiny_residual(int order)
    {
        var random = new RandomSource(Gate.SeedFor(order));
        Matrix<double> general = random.Gaussian(order, order);
        Matrix<double> symmetric = general + general.Transpose();
        Matrix<double> shift = CreateMatrix.DenseDiagonal(order, 20 * Math.Sqrt(order));
        AssertSolvers(symmetric + shift, expected: 3, random);
        AssertSolvers(symmetric - shift, expected: 3, random);
        if (order == 1)
            return;

        AssertSolvers(general, expected: 2, random);
        symmetric.SetDiagonal([.. Enumerable.Repeat(1e-3, order)]);
        AssertSolvers(symmetric, expected: 2, random);
    }

    [Fact]
    public void Every_sparse_solver_leaves_a_tiny_residual()
    {
        var random = new RandomSource(Gate.SeedFor());
        Matrix<double> Banded(double below, double on, double above) => CreateMatrix.Sparse(
            40, 40, (i, j) => (j - i) switch { -1 => below, 0 => on, 1 => above, _ => 0 });
        AssertSolvers(Banded(-1, 2, -1), expected: 4, random);
        AssertSolvers(Banded(1, -2, 1), expected: 4, random);
        AssertSolvers(Banded(-1, 3, 2), expected: 3, random);
        AssertSolvers(Banded(1, 0, 1), expected: 2, random);
    }

    [Theory, InlineData(false), InlineData(true)]
    public void Every_solver_of_an_augmented_matrix_leaves_a_tiny_residual(bool isSparse)
    {
        const double Alpha = 0.5;
        var random = new RandomSource(Gate.SeedFor(isSparse));
        Matrix<double> tall = random.Gaussian(70, 37);
        StoredMatrix stored = StoredMatrix.CopyOf(isSparse ? CreateMatrix.SparseOfMatrix(tall) : tall)!;
        AugmentedSolvers[] ways = [.. stored.Solvers(NewWork()).ForTall()];
        Assert.Equal(isSparse ? 2 : 1, ways.Length);
        Assert.All(ways, way => AssertSolves(new AugmentedMatrix(stored, Alpha), way(Alpha)!, random));
    }

    [GateProperty(30)]
    public void The_counted_fill_is_that_of_the_factor(Seeded test)
    {
        RandomSource random = test.Random();
        int order = random.Next(2, 60);
        var entries = new SparseEntries(order, order, capacity: 0);
        for (int i = 0; i < order; i++)
        {
            entries.Add(i, i, 4 * order);
            entries.Add(i, random.Next(order), 1);
            entries.Add(random.Next(order), i, 1);
        }

        var a = entries.Compressed();
        var transposed = a.Transpose();
        int[] permutation = CSparse.Permutation.Create(order, seed: 1 + random.Next(1000));
        long ofSum = Fill.OfSum(a, transposed, permutation, long.MaxValue, NewWork());
        long ofProduct = Fill.OfNormalEquations(a, transposed, permutation, long.MaxValue, NewWork());
        Assert.Equal(SparseCholesky.Create(a.Add(transposed), permutation).NonZerosCount, ofSum);
        Assert.Equal(SparseCholesky.Create(transposed.Multiply(a), permutation).NonZerosCount, ofProduct);
    }

    [GateProperty(60)]
    public void A_tiled_product_of_parts_is_the_plain_one(Seeded test)
    {
        const int Stride = 30;
        RandomSource random = test.Random();
        (int rows, int inner, int columns) = (random.Next(1, 25), random.Next(1, 25), random.Next(1, 25));
        Matrix<double> left = random.Gaussian(Stride, Stride);
        Matrix<double> right = random.Gaussian(Stride, Stride);
        Matrix<double> whole = random.Gaussian(Stride, Stride);
        double[] result = whole.ToRowMajorArray();
        MatrixProducts.Rows ofLeft = Part(left.ToRowMajorArray());
        MatrixProducts.Add(rows, inner, columns, ofLeft, Part(right.ToRowMajorArray()), Part(result));

        Matrix<double> product = left.SubMatrix(1, rows, 2, inner) * right.SubMatrix(1, inner, 2, columns);
        whole.SetSubMatrix(1, 2, whole.SubMatrix(1, rows, 2, columns) + product);
        Expect.Close(whole.ToRowMajorArray(), result, 1e-14);

        static MatrixProducts.Rows Part(double[] entries) => new(entries, Offset: Stride + 2, Stride);
    }

    private static Work NewWork() => new(new ConditionOptions { Seed = Gate.SeedFor() }, progress: null, default);

    private static void AssertSolvers(Matrix<double> matrix, int expected, RandomSource random)
    {
        StoredMatrix stored = StoredMatrix.CopyOf(matrix)!;
        Solver[] solvers = [.. stored.Solvers(NewWork()).ForSquare()];
        Assert.Equal(expected, solvers.Length);
        Assert.All(solvers, solve => AssertSolves(stored, solve, random));
    }

    private static void AssertSolves(Residuals matrix, Solver solve, RandomSource random)
    {
        foreach (bool transposed in new[] { false, true })
        {
            double[][] rightSides = [random.NextNormals(matrix.Rows), random.NextNormals(matrix.Rows)];
            double[][] solutions = [random.NextNormals(matrix.Rows), random.NextNormals(matrix.Rows)];
            solve(rightSides, solutions, transposed);
            foreach ((double[] b, double[] x) in rightSides.Zip(solutions))
            {
                double[] residual = new double[matrix.Rows];
                matrix.Compute(b, x, residual, transposed);
                Assert.InRange(Vectors.Norm(residual), 0, 1e-11 * Vectors.Norm(x));
            }
        }
    }
}
