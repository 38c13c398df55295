using System.Text.RegularExpressions;

namespace NormBound.Tests.Cli;

public class EstimateTests
{
    /// <summary>A heap of 64 MB.</summary>
    private static readonly (string, string) SmallHeap = ("DOTNET_GCHeapHardLimit", "0x4000000");

    [Theory]
    [InlineData("two-arrays.npz --name right")]
    [InlineData("kernel.npy --conv 5x4 --stride 2 --padding 1")]
    [InlineData("pandas-no-index.csv --header yes")]
    [InlineData("pandas-no-header.csv --row-labels yes")]
    public async Task The_reading_options_give_the_expected_norm(string arguments)
    {
        string[] row = File.ReadLines(Reference.Case("expected.tsv"))
            .Select(line => line.Split('\t'))
            .Single(cells => $"{cells[0]} {cells[1]}" == arguments);
        double norm = Reference.Number(row[2]);

        Tool run = await Tool.Run($"estimate {arguments} --tolerance 1e-5 --seed 1 --json");
        run.Succeeded();
        double upper = run.Number("upper");
        Assert.InRange(norm, run.Number("lower"), upper);
        Assert.InRange(norm, upper / (1 + 1e-5), upper);
    }

    [Theory]
    [InlineData("", "lanczos", 1e-6, "converged")]
    [InlineData("--method counterbalance", "counterbalance", 0.05, "theta")]
    [InlineData("--method vanilla", "vanilla", 0.05, "theta")]
    [InlineData("--method dixon", "dixon", 0.05, "theta")]
    public async Task The_JSON_has_its_keys_and_its_seed_repeats_it(
        string options, string method, double delta, string ownKey)
    {
        Tool run = await Tool.Run($"estimate plain.csv --json {options}");
        run.Succeeded();

        HashSet<string> required = ["lower", "upper", "products", "entries", "format", "passes", ownKey];
        HashSet<string> keys = [.. run.Json.EnumerateObject().Select(key => key.Name)];
        Assert.Superset(required, keys);
        Assert.Equal(method, run.Json.GetProperty("method").GetString());
        Assert.Equal(delta, run.Number("delta"));
        Assert.Equal(2, run.Number("rows"));
        Assert.Equal(3, run.Number("columns"));
        Assert.Equal("", run.Errors);

        Tool repeated = await Tool.Run($"estimate plain.csv --json {options} --seed {run.Json.GetProperty("seed")}");
        Assert.Equal(run.Output, repeated.Output);
    }

    [Theory]
    [InlineData("plain.csv --method dixon")]
    [InlineData("huge.csv")]
    [InlineData("tiny.csv --method vanilla")]
    [InlineData("nilpotent.csv --delta 0.5")]
    public async Task Printed_bounds_are_rounded_outward(string arguments)
    {
        Tool text = await Tool.Run($"estimate {arguments} --seed 5");
        Tool json = await Tool.Run($"estimate {arguments} --seed 5 --json");
        Assert.InRange(Printed("upper") / json.Number("upper"), 1, 1 + 1e-6);
        Assert.InRange(Printed("lower") / json.Number("lower"), 1 - 1e-6, 1);
        Assert.Matches(@"2 x [23], [46] stored entries, text separated by commas", text.Output);

        double Printed(string name)
        {
            Match line = Regex.Match(text.Output, $@"{name} +(\S+)");
            return Reference.Number(line.Groups[1].Value);
        }
    }

    [Theory]
    [InlineData("shear.csv --products 1", "raise --products to tighten")]
    [InlineData("shear.csv --tolerance 1e-16", "rounding errors keep the bounds further apart")]
    [InlineData("shear.csv --method counterbalance --calibration published", "unsafe")]
    [InlineData("shear.csv --calibration theorem", "no effect")]
    [InlineData("pandas-index.csv", "skipped the first column")]
    public async Task Warnings_and_notes_go_to_standard_error(string arguments, string warning)
    {
        Tool run = await Tool.Run($"estimate {arguments} --seed 1 --json");
        run.Succeeded();
        Assert.Contains(warning, run.Errors, StringComparison.Ordinal);
        Assert.True(run.Number("upper") >= run.Number("lower"));
    }

    [Theory]
    [InlineData("", "The commands are")]
    [InlineData("guess", "'guess' is not a known command")]
    [InlineData("estimate", "argument missing")]
    [InlineData("estimate absent.mtx", "absent.mtx: there is no such file")]
    [InlineData("estimate .", "this is a folder")]
    [InlineData("estimate ragged.csv", "ragged.csv, line 2")]
    [InlineData("estimate norm-overflows.csv", "norm-overflows.csv: The norm or its bound overflows")]
    [InlineData("condition plain.csv shear.csv", "condition takes one file, and 'shear.csv' would be a second")]
    [InlineData("condition --fast plain.csv", "'--fast' is not a known")]
    [InlineData("condition plain.csv -x", "'-x' is not a known")]
    [InlineData("estimate --fast plain.csv", "'--fast' is not a known")]
    [InlineData(
        "estimate plain.csv --delta 0,05",
        "--delta must be a number that is at least 1e-12 and below 1, or 0, not '0,05'")]
    [InlineData("estimate plain.csv --delta", "--delta")]
    [InlineData("estimate plain.csv --seed 1 --seed 2", "--seed")]
    [InlineData("estimate plain.csv --seed 9007199254740992", "--seed must be")]
    [InlineData("estimate plain.csv --method power", "one of lanczos, counterbalance, vanilla, dixon")]
    [InlineData("estimate plain.csv --calibration floor", "one of sharp, theorem, published")]
    [InlineData("estimate plain.csv --method dixon --products 2", "products must be at least 3")]
    [InlineData(
        "estimate plain.csv --method counterbalance --calibration published --delta 0.02",
        "published table (unsafe)")]
    [InlineData("estimate plain.csv --stride 2", "--conv HxW")]
    [InlineData("estimate \u001b[31m.csv", @"\u001b[31m.csv")]
    public async Task Bad_usage_exits_2(string arguments, string cause)
    {
        Tool run = await Tool.Run(arguments);
        run.Refused(cause);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task The_table_options_reach_the_reader()
    {
        const string Reading = "--header no --row-labels no --delimiter tab --decimal comma";
        string[] arguments = $"estimate - {Reading} --tolerance 1e-10 --seed 1 --json".Split(' ');
        Tool run = await Tool.Run(arguments, Files.Text("0\t1\t2\n1,500\t0\t0"));
        Expect.Close(Math.Sqrt(5), run.Succeeded().Number("lower"), 1e-9);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Standard_input_is_read_and_the_locale_is_ignored()
    {
        string[] arguments = "estimate - --delta 0.5 --tolerance 1e-10 --seed 1 --json".Split(' ');
        byte[] input = Files.Gzip(Files.Text("1.5,2.0"));
        Tool run = await Tool.Run(arguments, input, environment: ("LC_ALL", "de_DE.UTF-8"));
        Expect.Close(2.5, run.Succeeded().Number("lower"), 1e-9);
    }

    [Theory]
    [InlineData("coordinate real general\n2000000000 2000000000 1\n1 1 1", "past the limit")]
    [InlineData("coordinate real general\n30000000 30000000 1\n1 1 1", "not enough memory")]
    [InlineData("coordinate real general\n9 9 1000000000000\n1 1 1", "ends after 1 of")]
    [Trait("Speed", "Slow")]
    public async Task A_header_alone_allocates_nothing(string text, string cause)
    {
        byte[] input = Files.Text("%%MatrixMarket matrix " + text);
        Tool run = await Tool.Run(["estimate", "-"], input, environment: SmallHeap);
        run.Refused(cause);
    }

    /// <summary>A 128 MB file under a 64 MB heap.</summary>
    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_matrix_larger_than_memory_is_refused_and_can_be_streamed()
    {
        using var scratch = new Scratchpad();
        WriteLargeMatrix(scratch["large.npy"]);
        string[] arguments = ["estimate", scratch["large.npy"], "--method", "counterbalance", "--seed", "1", "--json"];

        Tool tooLarge = await Tool.Run(arguments, environment: SmallHeap);
        tooLarge.Refused("Use --stream");

        Tool streamed = await Tool.Run([.. arguments, "--stream"], environment: SmallHeap);
        streamed.Succeeded();
        Tool inMemory = await Tool.Run(arguments);
        Expect.Close(inMemory.Number("upper"), streamed.Number("upper"), 1e-9);
        Assert.Equal(1, streamed.Number("passes"));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Neither_the_core_count_nor_the_vector_instructions_change_a_result()
    {
        byte[] file = Files.Npy(new RandomSource(1).Gaussian(907, 911));
        double expected = await UpperWith("DOTNET_PROCESSOR_COUNT", "1");
        Expect.Close(expected, await UpperWith("DOTNET_PROCESSOR_COUNT", "5"), 1e-11);
        Expect.Close(expected, await UpperWith("DOTNET_EnableHWIntrinsic", "0"), 1e-11);

        async Task<double> UpperWith(string variable, string value)
        {
            string[] arguments = ["estimate", "-", "--products", "12", "--seed", "1", "--json"];
            Tool run = await Tool.Run(arguments, file, environment: (variable, value));
            return run.Succeeded().Number("upper");
        }
    }

    /// <summary>All of the matrix but its last entry is a hole in the file, which takes no disk.</summary>
    private static void WriteLargeMatrix(string path)
    {
        const long Side = 4000;
        const long EntriesBeforeLast = (Side * Side) - 1;

        using FileStream file = File.Create(path);
        file.Write(Files.Npy("<f8", $"({Side}, {Side})", []));
        file.Position += EntriesBeforeLast * sizeof(double);
        file.Write(BitConverter.GetBytes(3.0));
    }
}
