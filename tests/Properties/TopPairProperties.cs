using System.Numerics;

namespace NormBound.Tests.Properties;

/// <summary>The vectors of <c>TopPair</c> show its lower end. Each interval misses with probability 1e-12.</summary>
public class TopPairProperties
{
    private static readonly BoundOptions Options = new() { Delta = 1e-12 };

    [GateProperty(25)]
    public void Every_storage_gives_a_unit_vector_whose_exact_gain_is_the_lower_end_or_more(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Pick(1, 1e-200, 1e200) * random.Ragged();
        var streaming = new ReadOptions { Streaming = true };
        using var byRows = MatrixFile.Read(new MemoryStream(Files.Npy(matrix)), "rows", streaming);
        using var byColumns = MatrixFile.Read(new MemoryStream(Files.Npy(matrix, fortran: true)), "columns", streaming);
        Storage[] streamed = [new("file by rows", byRows.Operator), new("file by columns", byColumns.Operator)];
        BoundOptions options = Options with { Seed = test.Seed, Tolerance = random.Pick(0.01, 1e-6) };

        foreach (Storage storage in Storage.All(matrix).Concat(streamed))
        {
            SingularPair top = SpectralNorm.TopPair(storage.Operator, options);
            Assert.True(top.Estimate.Converged, $"{storage.Name}: {top}");
            AssertShows(matrix, top);
        }
    }

    [GateProperty(10)]
    public void A_complex_matrix_gives_the_parts_of_its_vectors_in_turn(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> real = random.Ragged(12);
        Matrix<double> imaginary = random.Gaussian(real.RowCount, real.ColumnCount);
        Matrix<Complex> matrix = real.ToComplex() + (Complex.ImaginaryOne * imaginary.ToComplex());
        foreach (LinearOperator a in new LinearOperator[] { matrix, matrix.ToArray() })
            AssertShows(Matrices.RealForm(real, imaginary), SpectralNorm.TopPair(a, Options with { Seed = test.Seed }));
    }

    [GateProperty(8)]
    public void Every_rank_gets_the_same_vectors(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> upper = random.Gaussian(7, 9);
        Matrix<double> lower = random.Gaussian(5, 9);
        BoundOptions options = Options with { Seed = test.Seed, Delta = random.Pick(0, Options.Delta) };
        SingularPair[] all = ThreadRanks.Run(2, world =>
            SpectralNorm.TopPair(world.StackRows(world.Rank == 0 ? upper : lower), options));
        AssertShows(upper.Stack(lower), all[0]);
        Assert.Equal<double>([.. all[0].Right, .. all[0].Left], [.. all[1].Right, .. all[1].Left]);
    }

    [GateProperty(60)]
    public void The_budgets_are_hard_limits(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Ragged();
        var counted = new CountedProducts(matrix);
        BoundOptions options = Options with
        {
            Seed = test.Seed,
            Products = random.Next(3, 80),
            Rounds = random.Pick<int?>(null, random.Next(3, 20)),
        };
        SingularPair top = SpectralNorm.TopPair(counted, options);
        AssertShows(matrix, top);
        Assert.Equal(counted.Products, top.Estimate.Products);
        Assert.InRange(top.Estimate.Products, 2, options.Products);
        Assert.InRange(top.Estimate.Rounds, 2, options.Rounds ?? options.Products);
    }

    [Fact]
    public void The_zero_matrix_has_unit_vectors_too()
    {
        SingularPair top = SpectralNorm.TopPair(new double[2, 3]);
        Assert.Equal((0, 0), (top.Estimate.Lower, top.Estimate.Upper));
        Expect.Close(1, Vectors.Norm([.. top.Right]), 1e-15);
        Assert.Equal<double>([1, 0], top.Left);
    }

    [Fact]
    public void A_budget_with_no_room_for_the_vector_is_refused()
    {
        foreach (BoundOptions options in new[] { Options with { Products = 2 }, Options with { Rounds = 2 } })
        {
            Expect.Refuses<ArgumentOutOfRangeException>(
                "room for the vector", () => SpectralNorm.TopPair(LinearOperator.Identity(2), options));
        }
    }

    private static void AssertShows(Matrix<double> matrix, SingularPair top)
    {
        var exact = ExactMatrix.Of(matrix);
        double[] right = [.. top.Right];
        Dyadic[] image = exact.Apply(Dyadic.Of(right), transposed: false);
        Dyadic lower = top.Estimate.Lower;
        Assert.True(lower * lower <= Dyadic.SumOfSquares(image), $"{top}");
        Expect.Close(1, Vectors.Norm(right), 1e-14);
        Expect.Holds(exact.NormBelow().ToDouble(), top.Estimate);

        double[] left = Array.ConvertAll(image, entry => entry.ToDouble());
        Vectors.MakeUnit(left);
        Expect.Close(left, [.. top.Left], 1e-10);
    }
}
