using System.Numerics;
using NormBound.Distributed;

namespace NormBound.Tests.Properties;

/// <summary>Blocks of rows, as files and on the ranks of a job, give the answer of the whole matrix.</summary>
public class DistributedProperties
{
    private static readonly Func<LinearOperator, long?, NormEstimate>[] Estimators =
    [
        (matrix, seed) => SpectralNorm.Bound(matrix, starts: 3, rounds: 2, seed: seed),
        (matrix, seed) => SpectralNorm.Bound(matrix, delta: 0, seed: seed),
        (matrix, seed) => SpectralNorm.Counterbalance(matrix, products: 6, seed: seed),
        (matrix, seed) => SpectralNorm.Vanilla(matrix, seed: seed),
        (matrix, seed) => SpectralNorm.Dixon(matrix, seed: seed),
    ];

    [GateProperty(30)]
    public void Any_number_of_ranks_gives_every_rank_the_answer_of_one_process(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Pick(1, 1e-200, 1e200) * random.Gaussian(random.Next(6, 20), random.Next(6, 20));
        Matrix<double>?[] blocks = Split(matrix, random.Next(1, 6), random);
        Func<LinearOperator, long?, NormEstimate> estimator = random.Pick(Estimators);

        // Only rank 0's seed counts.
        NormEstimate[] all = ThreadRanks.Run(blocks.Length, world =>
            estimator(world.StackRows(blocks[world.Rank]?.ToArray()), world.Rank == 0 ? test.Seed : null));
        AssertAlike(estimator(matrix.ToArray()!, test.Seed), Assert.Single(all.Distinct()));
    }

    /// <summary>
    /// A low rank makes runs break down, and be dropped, at different steps. δ is 1e-10 for each case.
    /// </summary>
    [GateProperty(15)]
    public void A_full_run_on_blocks_of_any_kind_holds_the_norm(Seeded test)
    {
        RandomSource random = test.Random();
        int rank = random.Next(1, 6);
        Matrix<double> matrix = random.Gaussian(random.Next(6, 30), rank) * random.Gaussian(rank, random.Next(6, 30));
        Matrix<double>?[] blocks = Split(matrix, random.Next(1, 5), random);
        LinearOperator?[] locals = Array.ConvertAll(blocks, block => block is null ? null : AnyKind(block, random));

        NormEstimate[] all = ThreadRanks.Run(blocks.Length, world =>
            SpectralNorm.Bound(world.StackRows(locals[world.Rank]), 1e-10, 1e-3, starts: 5, seed: test.Seed));
        Assert.True(all[0] is { Converged: true, IsGuaranteed: true }, $"{all[0]}");
        Expect.Holds(matrix.L2Norm(), all[0], error: 1e-13);
    }

    /// <summary>The ranks keep their images, so D is a difference. On rank one, all of it cancels.</summary>
    [GateProperty(15)]
    public void The_deflated_bound_on_ranks_is_that_of_one_process_or_a_little_more(Seeded test)
    {
        RandomSource random = test.Random();
        int rank = random.Pick(1, 5);
        Matrix<double> matrix = random.Pick(1, 1e-200, 1e200) * random.Gaussian(9, rank) * random.Gaussian(rank, 7);
        Matrix<double>?[] blocks = Split(matrix, random.Next(1, 4), random);
        NormEstimate[] all = ThreadRanks.Run(blocks.Length, world =>
            SpectralNorm.Deflated(world.StackRows(blocks[world.Rank]), seed: test.Seed));
        NormEstimate alone = SpectralNorm.Deflated(matrix, seed: test.Seed);
        Assert.InRange(Assert.Single(all.Distinct()).Upper / alone.Statistic, 1, 1 + 1e-6);
    }

    [GateProperty(4)]
    public void Products_and_expressions_work_as_on_any_operator(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Gaussian(random.Next(6, 12), random.Next(2, 8));
        Matrix<double> other = random.Gaussian(matrix.RowCount, matrix.ColumnCount);
        Matrix<double>?[] blocks = Split(matrix, random.Next(1, 5), random);

        ThreadRanks.Run(blocks.Length, world =>
        {
            LinearOperator whole = world.StackRows(blocks[world.Rank]);
            whole.CheckTranspose(test.Seed);
            Expect.SameMatrix(matrix, whole, test.Random());
            Holds(matrix.L2Norm(), whole.Transpose());
            Holds((matrix - (2 * other)).L2Norm(), whole - (2 * other));
            Holds(Math.Pow(matrix.L2Norm(), 2), whole.Transpose() * whole);
            return 0;
        });

        void Holds(double norm, LinearOperator each) =>
            Expect.Holds(norm, SpectralNorm.Bound(each, delta: 1e-10, seed: test.Seed), error: 1e-13);
    }

    [Fact]
    public void A_round_is_four_collectives_of_no_more_than_the_columns_need()
    {
        const int Starts = 3;
        const int Columns = 50;
        Matrix<double> block = new RandomSource(Gate.Seed).Gaussian(5000, Columns);
        (int Collectives, int Longest)[] costs = ThreadRanks.Run(3, world =>
        {
            LinearOperator whole = world.StackRows(block.ToArray());
            int[] counts = [Count(rounds: 2), Count(rounds: 2), Count(rounds: 7)];
            return (counts[2] - counts[1], ThreadRanks.Of(world).LongestMessage);

            int Count(int rounds)
            {
                int before = ThreadRanks.Of(world).Collectives;
                SpectralNorm.Bound(whole, tolerance: 1e-9, starts: Starts, rounds: rounds, seed: Gate.Seed);
                return ThreadRanks.Of(world).Collectives - before;
            }
        });

        // The first round has a sweep of the magnitudes too.
        Assert.All(costs, cost => Assert.Equal(4 * (7 - 2), cost.Collectives));
        Assert.All(costs, cost => Assert.InRange(cost.Longest, Starts * Columns, (Starts + 2) * Columns));
    }

    [Fact]
    public void The_sum_over_ranks_is_inside_the_stated_error()
    {
        // Each small term is lost when it is added to the large one, which comes first.
        const int Size = 24;
        const double Small = 0.49 * LinearOperator.DoublePrecision;
        ThreadRanks.Run(Size, world =>
        {
            LinearOperator whole = world.StackRows(LinearOperator.Diagonal(world.Rank == Size - 1 ? 1 : Small));
            double lost = 1 - whole.ApplyTranspose([.. Enumerable.Repeat(1.0, Size)])[0] + ((Size - 1) * Small);
            double stated = world.Ranks.Together(() => [whole.Error(ErrorUse.Whole).Entrywise])[0];
            Assert.InRange(lost, stated / 2, stated);
            return 0;
        });
    }

    [Fact]
    public void Products_that_a_rank_loses_to_underflow_are_not_taken_for_zero()
    {
        LinearOperator tiny = 1e-200 * LinearOperator.Identity(2);
        LinearOperator local = 1e300 * (1e100 * (tiny * tiny));
        Expect.Refuses<ArithmeticException>(
            "underflow", () => ThreadRanks.Run(2, world => SpectralNorm.Bound(world.StackRows(local), seed: 1)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_failure_on_one_rank_is_thrown_on_all_and_leaves_them_in_step(int culprit)
    {
        Exception?[] failures = ThreadRanks.Run(3, world =>
        {
            bool fails = world.Rank == culprit;
            LinearOperator broken = LinearOperator.Symmetric(2, x => fails ? throw new IOException("gone") : x);
            Exception? failure = Record.Exception(() => SpectralNorm.Bound(world.StackRows(broken)));
            Expect.Holds(Math.Sqrt(3), SpectralNorm.Bound(world.StackRows(LinearOperator.Identity(2)), delta: 0));
            return failure;
        });

        Assert.IsType<IOException>(failures[culprit]);
        Assert.Equal($"rank {culprit} failed. IOException: gone", Assert.IsType<MpiException>(failures[1]).Message);
    }

    [Fact]
    public void Ranks_that_disagree_are_told_so()
    {
        LinearOperator two = LinearOperator.Identity(2);
        Refused("rank 1 has left", world => world.Rank == 1 ? null : world.StackRows(two));
        Refused("rank 1 have 3 columns", world => world.StackRows(LinearOperator.Identity(2 + world.Rank)));
        Refused("No rank has any rows", world => world.StackRows(null));
        Refused("the same vector", world => world.StackRows(two).Apply([1, world.Rank]));
        Refused("canceled", world => SpectralNorm.Bound(world.StackRows(two), cancellationToken: new(canceled: true)));

        static void Refused(string cause, Func<MpiWorld, object?> program) => Assert.Contains(
            ThreadRanks.Run(2, world => Record.Exception(() => program(world))?.Message),
            message => message?.Contains(cause, StringComparison.Ordinal) == true);
    }

    [GateProperty(100)]
    public void Files_as_blocks_give_the_answer_of_one_file(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> real = random.Pick(1, 1e-200, 1e200) * random.Gaussian(random.Next(6, 20), random.Next(6, 20));
        List<byte[]> shards = [.. Split(real, random.Next(1, 5), random).OfType<Matrix<double>>().Select(AnyFormat)];
        LinearOperator whole = real.ToArray();
        bool isComplex = random.Next(2) == 0;
        if (isComplex)
        {
            // A last block of imaginary numbers makes the others complex too.
            IEnumerable<double> parts = real.Row(0).SelectMany(entry => new[] { 0, entry });
            shards.Add(Files.Npy("<c16", $"(1, {real.ColumnCount})", parts.SelectMany(BitConverter.GetBytes)));
            whole = real.ToComplex().Stack(Complex.ImaginaryOne * real.Row(0).ToRowMatrix().ToComplex()).ToArray();
        }

        var options = new ReadOptions { Streaming = random.Next(2) == 0 };
        MatrixFile[] files = [.. shards.Select(bytes => MatrixFile.Read(new MemoryStream(bytes), "shard", options))];
        Func<LinearOperator, long?, NormEstimate> estimator = random.Pick(Estimators);
        AssertAlike(estimator(whole, test.Seed), estimator(RowBlocks.Of(files, isComplex), test.Seed));

        byte[] AnyFormat(Matrix<double> block) => random.Pick(
            Files.Npy(block), Files.Coordinate(block.RowCount, block.ColumnCount, block.EnumerateIndexed().Order()));
    }

    private static void AssertAlike(NormEstimate alone, NormEstimate shared)
    {
        Expect.Close([alone.Lower, alone.Upper], [shared.Lower, shared.Upper], relative: 1e-7, $"{alone} and {shared}");
        Assert.Equal(Counts(alone), Counts(shared));
        Assert.True(shared.IsGuaranteed);

        static object Counts(NormEstimate each) =>
            (each.Products, each.Rounds, each.Starts, each.Seed, each.Theta, each.StopReason, each.IsCertain);
    }

    /// <summary>Blocks of rows, of which some may be missing.</summary>
    private static Matrix<double>?[] Split(Matrix<double> matrix, int count, RandomSource random)
    {
        IEnumerable<int> cuts = Enumerable.Range(1, count - 1).Select(_ => random.Next(matrix.RowCount + 1));
        int[] ends = [0, .. cuts.Order(), matrix.RowCount];
        return [.. ends.Zip(ends[1..], Rows)];

        Matrix<double>? Rows(int first, int end) =>
            end == first ? null : matrix.SubMatrix(first, end - first, 0, matrix.ColumnCount);
    }

    private static LinearOperator AnyKind(Matrix<double> block, RandomSource random) => random.Pick(
        LinearOperator.From(block),
        LinearOperator.From(CreateMatrix.SparseOfMatrix(block)),
        LinearOperator.From(3 * block) - (2 * block),
        LinearOperator.FromFunctions(
            block.RowCount,
            block.ColumnCount,
            x => [.. block * CreateVector.Dense(x)],
            y => [.. block.TransposeThisAndMultiply(CreateVector.Dense(y))],
            precision: 1e-14));
}
