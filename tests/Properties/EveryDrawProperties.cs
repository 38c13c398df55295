namespace NormBound.Tests.Properties;

/// <summary>What holds on every draw, for all four methods.</summary>
public class EveryDrawProperties
{
    private static readonly Method[] Methods = Enum.GetValues<Method>();

    [GateProperty]
    public void The_lower_bound_is_certain(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Ragged();
        foreach (Method method in Methods)
        {
            NormEstimate estimate = method.Estimate(matrix, random.NextSeed(), products: random.Next(3, 60));
            Assert.InRange(estimate.Lower, double.Epsilon, Math.Min(matrix.L2Norm(), estimate.Upper));
            Assert.True(estimate.Upper >= estimate.Statistic);
        }
    }

    [GateProperty]
    public void Scaling_the_matrix_scales_the_bounds(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Ragged();
        double factor = random.Pick(1e300, -1e-300, 1e160, 1e-160, 1e99, -1e-101, 3);
        foreach (Method method in Methods)
        {
            foreach ((string name, LinearOperator scaled) in Storages(factor * matrix))
                Agree(method.Estimate(matrix, test.Seed, products: 6), method.Estimate(scaled, test.Seed, products: 6), (method, name, factor), Math.Abs(factor));
        }
    }

    [GateProperty]
    public void Every_storage_of_one_matrix_agrees(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Ragged(40);
        int products = random.Next(3, 14);
        (string Name, LinearOperator Operator)[] storages = Storages(matrix);
        foreach ((string name, LinearOperator stored) in storages)
        {
            Expect.SameMatrix(matrix, stored, random, name);
            foreach (Method method in Methods)
                Agree(method.Estimate(storages[0].Operator, test.Seed, products: products), method.Estimate(stored, test.Seed, products: products), (method, name));
        }
    }

    /// <summary>Large enough to be split between the cores, against the plain products of a pair of functions.</summary>
    [GateProperty(3)]
    public void The_threaded_products_agree_with_the_plain_ones(Seeded test)
    {
        RandomSource random = test.Random();
        int rows = random.Pick(7, 131, 613, 9001), columns = (400_000 / rows) + random.Next(9), band = random.Pick(columns, Math.Max(1, 3 * columns / 4));
        Matrix<double> matrix = random.Gaussian(rows, columns).MapIndexed((i, j, entry) => (i < rows / 2 ? j : columns - 1 - j) < band ? entry : 0);
        (string Name, LinearOperator Operator)[] storages = Storages(matrix);
        foreach (Method method in Methods)
        {
            NormEstimate plain = method.Estimate(storages[0].Operator, test.Seed, products: 9);
            foreach ((string name, LinearOperator stored) in storages[1..])
            {
                NormEstimate fast = method.Estimate(stored, test.Seed, products: 9);
                Agree(plain, fast, (method, name));
                Assert.Equal(fast, method.Estimate(stored, test.Seed, products: 9));
            }
        }
    }

    /// <summary>Runs of shifted rows take a path of their own. Here they are of any width, and broken here and there.</summary>
    [GateProperty(40)]
    public void Banded_rows_agree_with_the_plain_products(Seeded test)
    {
        RandomSource random = test.Random();
        int rows = random.Next(30, 200), columns = random.Next(30, 200);
        HashSet<int> offsets = [0, .. Enumerable.Range(0, random.Pick(0, 3, 8, 70)).Select(_ => random.Next(-30, 30))];
        Matrix<double> matrix = random.Gaussian(rows, columns).MapIndexed((i, j, entry) => offsets.Contains(j - i) != (random.Next(8000) == 0) || i + j == 0 ? entry : 0);
        (string Name, LinearOperator Operator)[] storages = Storages(matrix);
        foreach ((string name, LinearOperator stored) in storages[3..])
        {
            Expect.SameMatrix(matrix, stored, random, name);
            Assert.All(Methods, method => Agree(method.Estimate(storages[0].Operator, test.Seed, products: 7), method.Estimate(stored, test.Seed, products: 7), (method, name)));
        }
    }

    [GateProperty]
    public void The_products_counted_are_the_products_made(Seeded test)
    {
        RandomSource random = test.Random();
        LinearOperator inner = random.Pick(random.Ragged(), CreateMatrix.Dense<double>(3, 4));
        int made = 0, budget = random.Pick(random.Next(3, 40), 1000);
        var counting = LinearOperator.FromFunctions(inner.Rows, inner.Columns, x => Count(inner.Apply(x)), y => Count(inner.ApplyTranspose(y)));
        foreach (Method method in Methods)
        {
            made = 0;
            NormEstimate estimate = method.Estimate(counting, test.Seed, products: budget);
            Assert.Equal(made, estimate.Products);
            Assert.InRange(made, 1, budget);
            int? planned = method switch { Method.Vanilla => budget, Method.Dixon => budget / 3 * 3, Method.Counterbalance => Math.Min(9, budget / 3 * 3), _ => null };
            Assert.Equal(planned ?? made, made);
        }

        double[] Count(double[] product)
        {
            made++;
            return product;
        }
    }

    [GateProperty(20)]
    public void The_seed_that_is_returned_repeats_the_result(Seeded test)
    {
        LinearOperator a = test.Random().Gaussian(5, 4);
        NormEstimate first = SpectralNorm.Counterbalance(a), interval = SpectralNorm.Lanczos(a);
        Assert.Equal(first, SpectralNorm.Counterbalance(a, seed: first.Seed));
        Assert.Equal(interval, SpectralNorm.Lanczos(a, seed: interval.Seed));
        Assert.NotEqual(first.Upper, SpectralNorm.Counterbalance(a).Upper);
    }

    /// <summary>The definitions, written out with Math.NET, on the probes that the seed gives.</summary>
    [GateProperty]
    public void The_statistics_are_those_of_the_paper(Seeded test)
    {
        Matrix<double> a = test.Random().Ragged();
        double[] probes = new double[3 * a.ColumnCount];
        Generator.ForProbes(test.Seed).FillNormal(probes);
        Vector<double>[] images = [.. probes.Chunk(a.ColumnCount).Select(probe => a * CreateVector.Dense(probe))];
        double twice = (a.Transpose() * images[0]).L2Norm(), first = images[0].L2Norm(), second = images[1].L2Norm();
        double[] expected = [Math.Sqrt((twice * twice / first / first) + (second * second)), images.Max(image => image.L2Norm()), Math.Max(Math.Sqrt(twice), second)];
        foreach ((Method method, double statistic) in Matrices.ThreeProductMethods.Zip(expected))
            Expect.Close(Theta.For(method, 0.05) * statistic, method.Estimate(a, test.Seed).Statistic, 1e-12, method);
    }

    private static void Agree(NormEstimate expected, NormEstimate actual, object what, double factor = 1)
    {
        Expect.Close(factor * expected.Lower, actual.Lower, 1e-9, what);
        Expect.Close(factor * expected.Upper, actual.Upper, 1e-9, what);
    }

    /// <summary>The first is the plain one.</summary>
    private static (string, LinearOperator)[] Storages(Matrix<double> matrix)
    {
        Matrix<double> transpose = matrix.Transpose();
        int[][] kept = [.. matrix.EnumerateRows().Select(row => Enumerable.Range(0, row.Count).Where(j => row[j] != 0).Reverse().ToArray())];
        int[] starts = new int[kept.Length + 1];
        for (int i = 0; i < kept.Length; i++)
            starts[i + 1] = starts[i] + kept[i].Length;
        return
        [
            ("functions", LinearOperator.FromFunctions(matrix.RowCount, matrix.ColumnCount, x => [.. matrix * CreateVector.Dense(x)], y => [.. transpose * CreateVector.Dense(y)])),
            ("dense", matrix),
            ("array", matrix.ToArray()),
            ("sparse", CreateMatrix.SparseOfArray(matrix.ToArray())),
            ("sparse by columns", LinearOperator.From(CreateMatrix.SparseOfArray(transpose.ToArray())).Transpose()),
            ("unsorted CSR", LinearOperator.FromCsr(
                matrix.RowCount, matrix.ColumnCount, starts, [.. kept.SelectMany(row => row)], [.. kept.SelectMany((row, i) => row.Select(j => matrix[i, j]))])),
        ];
    }
}
