namespace NormBound.Tests.Cli;

/// <summary>Several files as one matrix. The jobs under real MPI are in .ci/mpi.py.</summary>
public sealed class ShardTests : IDisposable
{
    private readonly Scratchpad scratch = new();

    [Fact]
    public async Task Streamed_shards_keep_one_pass_a_round_and_the_certain_bound()
    {
        Matrix<double> matrix = new RandomSource(Gate.Seed).Gaussian(30, 20).PointwiseAbs();
        Matrix<double> lower = matrix.SubMatrix(10, 20, 0, 20);
        await File.WriteAllBytesAsync(scratch["a.npy"], Files.Npy(matrix.SubMatrix(0, 10, 0, 20)));
        await File.WriteAllBytesAsync(scratch["b.mtx"], Files.Coordinate(20, 20, lower.EnumerateIndexed().Order()));

        Tool run = await Tool.Run("estimate --stream --delta 0 --seed 1 --json", scratch["a.npy"], scratch["b.mtx"]);
        Assert.InRange(matrix.L2Norm(), run.Succeeded().Number("lower"), run.Number("upper"));
        Assert.True(run.Json.GetProperty("certain").GetBoolean() && run.Json.GetProperty("converged").GetBoolean());
        Assert.Equal((30, 20, 600), (run.Number("rows"), run.Number("columns"), run.Number("entries")));
        Assert.Equal(run.Number("rounds"), run.Number("passes"));
    }

    [Theory]
    [InlineData("5 2 1|5 2|3 4", "", "0: it has 3 columns, but")]
    [InlineData("1 0:2 1:3|1 1:2 2:3", "", "1: it has no index 0")]
    [InlineData("a b|b a", "--layout entries", "numbered from its own contents")]
    [InlineData("5 2 1|1 1 2.5\n2 2 3", "--at-most 100", "1: this looks like a list")]
    [InlineData("x,y\n3,0|y,x\n0,3", "", "in another order")]
    [InlineData("x,y\n3,0|x,z\n0,3", "--at-most 100", "other names")]
    [InlineData("5 2|3 4", "--all", "--all takes one file")]
    [InlineData("5 2|3 4", "--tolerence", "'--tolerence' is not a known")]
    public async Task Files_that_may_not_be_one_matrix_are_refused(string shards, string options, string cause)
    {
        string[] texts = shards.Split('|');
        for (int i = 0; i < texts.Length; i++)
            await File.WriteAllTextAsync(scratch[$"{i}"], texts[i]);
        (await Tool.Run($"estimate {options}", [.. texts.Select((_, i) => scratch[$"{i}"])])).Refused(cause);
    }

    [Fact]
    public async Task A_file_that_is_listed_twice_draws_a_warning()
    {
        Tool run = await Tool.Run("estimate plain.csv plain.csv");
        Assert.Contains("plain.csv: it is listed more than once", run.Succeeded().Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Without_MPI_the_option_says_what_to_install()
    {
        string[] arguments = ["estimate", "--mpi", "plain.csv"];
        Tool run = await Tool.Run(arguments, environment: ("NORMBOUND_MPI", scratch["none.so"]));
        run.Refused("Install Open MPI or MPICH");
    }

    public void Dispose() => scratch.Dispose();
}
