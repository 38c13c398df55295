namespace NormBound.Tests.Cli;

/// <summary><c>normbound condition</c>.</summary>
public sealed class ConditionTests : IDisposable
{
    private readonly Scratchpad scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task It_bounds_the_condition_number_and_both_singular_values()
    {
        // The singular values are 10 and 5.
        Tool run = (await Run("6,-4\n8,3\n", "--json")).Succeeded();
        Assert.Equal("", run.Errors);
        foreach ((string key, double value) in new[] { ("", 2.0), ("largest", 10), ("smallest", 5) })
        {
            var interval = key == "" ? run.Json : run.Json.GetProperty(key);
            Assert.InRange(interval.GetProperty("lower").GetDouble(), value / 1.01, value);
            Assert.InRange(interval.GetProperty("upper").GetDouble(), value, value * 1.01);
        }

        string text = (await Run("6,-4\n8,3\n", "")).Output;
        Assert.Matches(@"upper +2\.0.*too low with probability at most 1e-6.*\nlower +1\.99.*\(certain\)", text);
    }

    [Fact]
    public async Task A_singular_matrix_is_a_result()
    {
        const string Singular = "1,2,3\n4,5,6\n7,8,9\n";
        string text = (await Run(Singular, "")).Output;
        Assert.Matches(@"upper +none: the matrix is singular.*\nlower +\S+ +\(certain\)", text);

        Tool run = (await Run(Singular, "--json")).Succeeded();
        Assert.Equal(System.Text.Json.JsonValueKind.Null, run.Json.GetProperty("upper").ValueKind);
        Assert.InRange(run.Number("lower"), 1e14, double.MaxValue);
        Assert.Contains("no upper bound", run.Errors, StringComparison.Ordinal);
        Assert.Equal(1, (await Run(Singular, "--at-most 1e12")).ExitCode);
        Assert.Equal(3, (await Run(Singular, "--at-most 1e300")).ExitCode);
    }

    [Theory, InlineData("2.001", 0), InlineData("1.999", 1), InlineData("2", 3)]
    public async Task A_limit_sets_the_exit_status(string limit, int status) =>
        Assert.Equal(status, (await Run("6,-4\n8,3\n", $"--at-most {limit}")).ExitCode);

    [Fact]
    public async Task Exp_of_a_number_has_that_number_as_its_condition()
    {
        Tool run = (await Run("-800\n", "--of exp --json")).Succeeded();
        Assert.InRange(800, run.Number("lower"), run.Number("upper"));
        Assert.InRange(run.Number("upper") / run.Number("lower"), 1, 1.01);
    }

    [Theory]
    [InlineData("1,2,3\n4,5,6\n", "--of exp", "square")]
    [InlineData("1,2\n3,4\n", "--of log", "--of")]
    [InlineData("1,2\n3,4\n", "--delta 0", "--delta")]
    [InlineData("1,2\n3,x\n", "", "a.csv")]
    public async Task Bad_input_is_refused(string table, string options, string cause) =>
        (await Run(table, options)).Refused(cause);

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_factorisation_that_will_not_fit_is_refused()
    {
        // A random pattern fills its factors whatever the order.
        const int Order = 20_000;
        var random = new RandomSource(1);
        (int, int, double)[] entries =
            [.. Enumerable.Range(0, 8 * Order).Select(k => (k / 8, k % 8 == 0 ? k / 8 : random.Next(Order), 1.0))];
        byte[] file = Files.Coordinate(Order, Order, entries.Distinct());
        Tool run = await Tool.Run(["condition", "-"], file, environment: ("DOTNET_GCHeapHardLimit", "0x10000000"));
        run.Refused("GB of memory");
    }

    private async Task<Tool> Run(string table, string options)
    {
        await File.WriteAllTextAsync(scratch["a.csv"], table);
        return await Tool.Run($"condition --seed 1 {options}", scratch["a.csv"]);
    }
}
