namespace NormBound.Tests.Properties;

/// <summary>What holds on every draw, for every method.</summary>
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
        const int Products = 6;
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Ragged();
        double factor = random.Pick(1e300, -1e-300, 1e160, 1e-160, 1e99, -1e-101, 3);
        foreach (Method method in Methods)
        {
            NormEstimate unscaled = method.Estimate(matrix, test.Seed, products: Products);
            foreach ((string name, LinearOperator stored) in Storage.All(factor * matrix))
            {
                NormEstimate scaled = method.Estimate(stored, test.Seed, products: Products);
                Agree(unscaled, scaled, (method, name, factor), Math.Abs(factor));
            }
        }
    }

    [GateProperty]
    public void Every_storage_of_one_matrix_agrees(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Ragged(40);
        int products = random.Next(3, 14);
        Storage plain = Storage.Plain(matrix);
        foreach (Storage storage in Storage.All(matrix))
        {
            Expect.SameMatrix(matrix, storage.Operator, random, storage.Name);
            AgreeByEveryMethod(plain, storage, test.Seed, products);
        }
    }

    /// <summary>Large enough to be split between the cores, against the plain products of two functions.</summary>
    [GateProperty(3)]
    public void The_threaded_products_agree_with_the_plain_ones(Seeded test)
    {
        const int Products = 9;
        Matrix<double> matrix = LargeMatrix(test.Random());
        LinearOperator functions = Storage.Plain(matrix).Operator;
        Storage[] threaded = [.. Storage.Dense(matrix), .. Storage.Sparse(matrix)];
        foreach (Method method in Methods)
        {
            NormEstimate plain = method.Estimate(functions, test.Seed, products: Products);
            foreach ((string name, LinearOperator stored) in threaded)
            {
                NormEstimate fast = method.Estimate(stored, test.Seed, products: Products);
                Agree(plain, fast, (method, name));

                NormEstimate again = method.Estimate(stored, test.Seed, products: Products);
                Assert.Equal(fast, again);
            }
        }
    }

    /// <summary>Runs of shifted rows take a path of their own.</summary>
    [GateProperty(40)]
    public void Banded_rows_agree_with_the_plain_products(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = BandedMatrix(random);
        Storage plain = Storage.Plain(matrix);
        foreach (Storage storage in Storage.Sparse(matrix))
        {
            Expect.SameMatrix(matrix, storage.Operator, random, storage.Name);
            AgreeByEveryMethod(plain, storage, test.Seed, products: 7);
        }
    }

    [GateProperty]
    public void The_products_counted_are_the_products_made(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> zero = CreateMatrix.Dense<double>(3, 4);
        LinearOperator inner = random.Pick(random.Ragged(), zero);
        int budget = random.Pick(random.Next(3, 40), 1000);
        int made = 0;
        var counting = LinearOperator.FromFunctions(
            inner.Rows,
            inner.Columns,
            x => Count(inner.Apply(x)),
            y => Count(inner.ApplyTranspose(y)));

        foreach (Method method in Methods)
        {
            made = 0;
            NormEstimate estimate = method.Estimate(counting, test.Seed, products: budget);
            Assert.Equal(made, estimate.Products);
            Assert.InRange(made, 1, budget);
            int? planned = PlannedProducts(method, budget);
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
        NormEstimate first = SpectralNorm.Counterbalance(a);
        NormEstimate interval = SpectralNorm.Lanczos(a);
        Assert.Equal(first, SpectralNorm.Counterbalance(a, seed: first.Seed));
        Assert.Equal(interval, SpectralNorm.Lanczos(a, seed: interval.Seed));
        Assert.NotEqual(first.Upper, SpectralNorm.Counterbalance(a).Upper);
    }

    /// <summary>The definitions, written out with Math.NET, on the probes that the seed gives.</summary>
    [GateProperty]
    public void The_statistics_are_those_of_their_definitions(Seeded test)
    {
        Matrix<double> a = test.Random().Ragged();
        double[] probes = new double[3 * a.ColumnCount];
        Generator.ForProbes(test.Seed).FillNormal(probes);
        Vector<double>[] images = [.. probes.Chunk(a.ColumnCount).Select(probe => a * CreateVector.Dense(probe))];

        double first = images[0].L2Norm(); // ‖Ax₁‖
        double second = images[1].L2Norm(); // ‖Ax₂‖
        double twice = (a.Transpose() * images[0]).L2Norm(); // ‖AᵀAx₁‖
        Check(Method.Counterbalance, Math.Sqrt((twice * twice / first / first) + (second * second)));
        Check(Method.Vanilla, images.Max(image => image.L2Norm()));
        Check(Method.Dixon, Math.Max(Math.Sqrt(twice), second));

        double ratio = twice / first;
        double across = (images[1] - (images[1] * images[0] / first / first * images[0])).L2Norm();
        Check(Method.Deflated, Math.Cbrt(ratio * ((ratio * ratio) + (3 * across * across))));

        void Check(Method method, double statistic)
        {
            double expected = Theta.For(method, 0.05) * statistic;
            Expect.Close(expected, method.Estimate(a, test.Seed).Statistic, 1e-12, method);
        }
    }

    /// <summary>Lanczos has no plan: it stops when it has converged.</summary>
    private static int? PlannedProducts(Method method, int budget)
    {
        int inWholeTriples = budget / 3 * 3;
        return method switch
        {
            Method.Vanilla => budget,
            Method.Deflated => 3,
            Method.Dixon => inWholeTriples,
            Method.Counterbalance => Math.Min(9, inWholeTriples),
            _ => null,
        };
    }

    /// <summary>The upper rows fill a band of columns on the left, and the lower rows one on the right.</summary>
    private static Matrix<double> LargeMatrix(RandomSource random)
    {
        const int Entries = 400_000;
        int rows = random.Pick(7, 131, 613, 9001);
        int columns = (Entries / rows) + random.Next(9);
        int band = random.Pick(columns, Math.Max(1, 3 * columns / 4));
        return random.Gaussian(rows, columns).MapIndexed((i, j, entry) =>
        {
            int fromEdge = i < rows / 2 ? j : columns - 1 - j;
            return fromEdge < band ? entry : 0;
        });
    }

    /// <summary>Runs of shifted rows, of any width, and broken here and there.</summary>
    private static Matrix<double> BandedMatrix(RandomSource random)
    {
        int rows = random.Next(30, 200);
        int columns = random.Next(30, 200);
        int moreDiagonals = random.Pick(0, 3, 8, 70);
        HashSet<int> offsets = [0];
        for (int k = 0; k < moreDiagonals; k++)
            offsets.Add(random.Next(-30, 30));

        return random.Gaussian(rows, columns).MapIndexed((i, j, entry) =>
        {
            bool onDiagonal = offsets.Contains(j - i);
            bool flipped = random.Next(8000) == 0;
            bool kept = onDiagonal != flipped || i + j == 0;
            return kept ? entry : 0;
        });
    }

    private static void AgreeByEveryMethod(Storage plain, Storage other, long seed, int products)
    {
        foreach (Method method in Methods)
        {
            NormEstimate expected = method.Estimate(plain.Operator, seed, products: products);
            NormEstimate actual = method.Estimate(other.Operator, seed, products: products);
            Agree(expected, actual, (method, other.Name));
        }
    }

    /// <summary>The ends have the storage's own bound on rounding in them, which the statistic has not.</summary>
    private static void Agree(NormEstimate expected, NormEstimate actual, object what, double factor = 1)
    {
        Expect.Close(factor * expected.Statistic, actual.Statistic, 1e-9, what);
        Expect.Close(factor * expected.Lower, actual.Lower, 1e-6, what);
        Expect.Close(factor * expected.Upper, actual.Upper, 1e-6, what);
    }
}
