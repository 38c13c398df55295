namespace NormBound.Tests.Cli;

/// <summary>What the tool makes of a file's warnings, and of standard streams that do not work.</summary>
[Trait("Speed", "Slow")]
public class ReadingTests
{
    private const string Triplets = "# A\n1 1 2.5\n2 1 0\n2 2 4\n";

    [Fact]
    public async Task Notes_and_warnings_reach_standard_error_and_the_JSON()
    {
        Tool run = await Estimate(Triplets, "--json");
        string note = Assert.Single(run.Succeeded().Json.GetProperty("notes").EnumerateArray()).GetString()!;
        string warning = Assert.Single(run.Json.GetProperty("warnings").EnumerateArray()).GetString()!;
        Assert.Contains("--layout", warning, StringComparison.Ordinal);
        Assert.Equal(
            [$"note: standard input: {note}", $"warning: standard input: {warning}"],
            run.Errors.ReplaceLineEndings("\n").TrimEnd().Split('\n'));

        Tool text = await Estimate(Triplets, "");
        Assert.Contains("may not be the one that you meant", text.Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_verdict_needs_the_warning_settled()
    {
        (await Estimate(Triplets, "--at-most 4.5")).Refused("--at-most gives no verdict, because this may not be");
        Assert.Equal(0, (await Estimate(Triplets, "--at-most 4.5 --layout entries")).ExitCode);
        Assert.Equal(1, (await Estimate(Triplets, "--at-most 4.5 --layout table")).ExitCode);
    }

    [Fact]
    public async Task A_warning_that_shows_only_while_streaming_stops_a_verdict_too()
    {
        const string Skew = "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 2\n1 1 3\n2 1 1\n";
        using var scratch = new Scratchpad();
        await File.WriteAllTextAsync(scratch["a.mtx"], Skew);
        (await Tool.Run("estimate --stream --at-most 9", scratch["a.mtx"])).Refused("diagonal");
    }

    [Fact]
    public async Task A_file_may_be_named_like_an_option() =>
        (await Tool.Run("estimate -h.csv")).Refused("-h.csv: there is no such file");

    [Fact]
    public async Task A_streamed_header_is_not_believed_about_its_vectors()
    {
        byte[] file = Files.Text("%%MatrixMarket matrix coordinate real general\n30000000 30000000 90000000\n1 1 1\n");
        string[] arguments = ["estimate", "-", "--stream", "--rounds", "1"];
        Tool run = await Tool.Run(arguments, file, environment: ("DOTNET_GCHeapHardLimit", "0x4000000"));
        run.Refused("cut short");
    }

    [UnixTheory]
    [InlineData("pandas-index.csv 2>&-", 0)]
    [InlineData("pandas-index.csv 2</dev/null", 0)]
    [InlineData("pandas-index.csv 2>/dev/full", 0)]
    [InlineData("missing.csv 2>/dev/full", 2)]
    [InlineData("plain.csv <&-", 0)]
    [InlineData("- <&-", 2)]
    [InlineData("/dev/stdin <&-", 2)]
    [InlineData("plain.csv >&-", 2)]
    public async Task A_broken_standard_stream_changes_only_what_needs_it(string arguments, int status)
    {
        Tool run = await Tool.RunInShell($"estimate {arguments.Replace("/dev/full", FullDevice())}");
        Assert.Equal(status, run.ExitCode);
        Assert.Equal(status == 0, run.Output.StartsWith("upper", StringComparison.Ordinal));
    }

    // Only Linux has a device that is always full.
    private static string FullDevice() => OperatingSystem.IsLinux() ? "/dev/full" : "&-";

    private static Task<Tool> Estimate(string table, string options) =>
        Tool.Run($"estimate - --seed 1 {options}".Split(' ', StringSplitOptions.RemoveEmptyEntries), Files.Text(table));
}
