using System.Text.RegularExpressions;

namespace NormBound.Tests.Cli;

/// <summary>The options of <c>estimate</c> that plan the interval, ask for certainty or decide.</summary>
public class IntervalTests
{
    // The norms are 5 and √2. The second's magnitudes have the norm 2.
    private const string Positive = "3 0\n4 0\n0 1\n";
    private const string Mixed = "1 1\n1 -1\n";

    [Theory]
    [InlineData("--at-most 5.1", 0, "at-most")]
    [InlineData("--at-most 4.9", 1, "above")]
    [InlineData("--at-most 5", 3, "undecided")]
    public async Task A_verdict_is_the_exit_status(string options, int status, string verdict)
    {
        Tool run = await Estimate(Positive, $"{options} --json");
        Assert.Equal(status, run.ExitCode);
        Assert.Equal(verdict, run.Json.GetProperty("verdict").GetString());
        Assert.InRange(5, run.Number("lower"), run.Number("upper"));
        Assert.Equal(status == 3, run.Errors.Length > 0);
    }

    [Theory]
    [InlineData("1 0\n0 1\n", "--at-most 1")]
    [InlineData("1 0\n0 1\n", "--at-most 1 --delta 0")]
    [InlineData("3e20 4e20\n4e20 -3e20\n", "--at-most 5e20")]
    public async Task A_norm_that_equals_the_limit_gets_advice_that_works(string table, string options)
    {
        using var scratch = new Scratchpad();
        await File.WriteAllTextAsync(scratch["a.txt"], table);
        Tool run = await Tool.Run($"estimate --seed 1 {options}", scratch["a.txt"]);
        Assert.Equal(3, run.ExitCode);
        Assert.Matches(@"equals the value of --at-most to \d+ digits", run.Errors);

        string advised = Regex.Match(run.Errors, @"--at-most (\S+)\.").Groups[1].Value;
        string[] words = options.Split(' ');
        Expect.Close(Reference.Number(words[1]), Reference.Number(advised), 1e-6);
        words[1] = advised;
        (await Tool.Run("estimate --seed 2", [scratch["a.txt"], .. words])).Succeeded();
    }

    /// <summary>
    /// The repeats lie in different blocks of the stream, and leave 1e-14 of their size. Without rounding the bound
    /// would be θ. One draw in 40 is not swollen to twice that, so six in a row have a chance of 2e-10.
    /// </summary>
    [Fact]
    public async Task A_deflated_bound_that_rounding_has_swollen_gets_a_warning()
    {
        IEnumerable<(int, int, double)> zeros = Enumerable.Repeat((1, 1, 0.0), 70_000);
        using var scratch = new Scratchpad();
        byte[] file = Files.Coordinate(2, 2, [(0, 0, 1e14), .. zeros, (0, 0, 1 - 1e14)]);
        await File.WriteAllBytesAsync(scratch["a.mtx"], file);
        int warnings = 0;
        for (int seed = 1; seed <= 6; seed++)
        {
            Tool run = await Tool.Run($"estimate --method deflated --stream --json --seed {seed}", scratch["a.mtx"]);
            double swelling = run.Succeeded().Number("upper") / run.Number("theta");
            bool warned = run.Errors.Contains("rounding errors has made it much larger", StringComparison.Ordinal);
            Assert.InRange(swelling, warned ? 1.8 : 1, warned ? double.MaxValue : 2.2);
            warnings += warned ? 1 : 0;
        }

        Assert.NotEqual(0, warnings);
    }

    [Fact]
    public async Task A_certain_answer_is_printed_as_one()
    {
        Tool run = await Estimate(Positive, "--delta 0 --at-most 6");
        run.Succeeded();
        Assert.Matches(@"^verdict +the norm is at most 6\s+upper +5\.\d+ +\(certain\)", run.Output);
    }

    [Fact]
    public async Task A_wide_certain_interval_gets_a_warning()
    {
        Tool run = await Estimate(Mixed, "--delta 0 --json");
        run.Succeeded();
        Assert.True(run.Json.GetProperty("certain").GetBoolean());
        Assert.Equal("stalled", run.Json.GetProperty("stop").GetString());
        Expect.Close(2, run.Number("upper"), 1e-12);
        Assert.Contains("that bound stopped falling", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_streamed_pipe_that_needs_a_second_pass_points_to_one_round()
    {
        Matrix<double> matrix = new RandomSource(1).Gaussian(200, 200);
        (await Tool.Run(["estimate", "-", "--stream"], Files.Npy(matrix))).Refused("With --rounds 1");
    }

    [Fact]
    public async Task A_streamed_pipe_takes_starts_and_one_round()
    {
        Matrix<double> matrix = new RandomSource(1).Gaussian(200, 200);
        string[] arguments = "estimate - --stream --rounds 1 --starts 9 --delta 0.05 --seed 1 --json".Split(' ');
        Tool run = await Tool.Run(arguments, Files.Npy(matrix));
        run.Succeeded();
        double[] counts = [run.Number("starts"), run.Number("rounds"), run.Number("products"), run.Number("passes")];
        Assert.Equal([9, 1, 18, 1], counts);
        Assert.False(run.Json.GetProperty("certain").GetBoolean());
        Assert.Contains("raise --rounds", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Short_memory_gets_fewer_starts()
    {
        const int Order = 400_000;

        // A file that is shorter than its vectors would be held.
        IEnumerable<(int, int, double)> zeros = Enumerable.Range(Order - 60_000, 60_000).Select(i => (i, i, 0.0));
        byte[] file = Files.Coordinate(Order, Order, [(0, 0, 1), (0, 1, 1), (1, 0, 1), (1, 1, -1), .. zeros]);
        using var scratch = new Scratchpad();
        await File.WriteAllBytesAsync(scratch["a.mtx"], file);
        string[] arguments = ["estimate", scratch["a.mtx"], "--stream", "--seed", "1", "--json"];

        Tool ample = await Tool.Run(arguments, environment: ("DOTNET_GCHeapHardLimit", "0x40000000"));
        Tool tight = await Tool.Run(arguments, environment: ("DOTNET_GCHeapHardLimit", "0x6000000"));
        Assert.InRange(tight.Succeeded().Number("starts"), 1, ample.Succeeded().Number("starts") - 1);
        Assert.InRange(Math.Sqrt(2), tight.Number("lower"), tight.Number("upper"));
    }

    [Theory]
    [InlineData("--method dixon --delta 0", "which dixon cannot give")]
    [InlineData("--method vanilla --at-most 3", "Drop --method")]
    [InlineData("--starts 0", "--starts")]
    [InlineData("--rounds 0", "--rounds")]
    [InlineData("--at-most -1", "--at-most")]
    [InlineData("--starts 5 --products 4", "starts")]
    public async Task Options_that_cannot_be_met_are_refused(string options, string cause)
    {
        Tool run = await Tool.Run($"estimate plain.csv {options}");
        run.Refused(cause);
    }

    private static Task<Tool> Estimate(string table, string options) =>
        Tool.Run($"estimate - --seed 1 {options}".Split(' '), Files.Text(table));
}
