using System.Diagnostics;
using System.Text.Json;

namespace NormBound.Tests.Cli;

/// <summary>
/// The released command line, on which scripts rely: every option and its words, every JSON key and every exit
/// status. The tool may gain options and keys. If a test here fails, mend the tool, not the test.
/// </summary>
/// <remarks>
/// A pin is <c>path:kind</c>, or <c>path=value</c> where the value is a fixed word, a default or an option's effect.
/// </remarks>
public class ReleasedInterfaceTests
{
    private const string EstimateKeys =
        "method:string lower:number upper:number delta:number guaranteed:boolean products:number seed:number "
        + "rows:number columns:number entries:number format:string passes:number";

    private const string ConditionKeys =
        "lower:number upper:number delta:number guarantee:string lower_guarantee:string converged:boolean stop:string "
        + "seed:number rows:number columns:number entries:number format:string notes:array warnings:array";

    private const string ThetaKeys =
        "[0].delta:number [0].sharp:number [0].floor:number [0].theorem:number [0].vanilla:number [0].dixon:number "
        + "[0].published_is_unsafe:boolean [0].deflated:number [0].deflated_floor:number [0].one_vector:number";

    private const string RiskKeys =
        "method:string theta:number spectrum:string probability:number error:number effective_rank:number";

    private const string VerifyKeys =
        "passed:boolean note:string spectra:number seed:number worst:array worst[0].method:string "
        + "worst[0].delta:number worst[0].theta:number worst[0].spectrum:string worst[0].probability:number "
        + "worst[0].violation:boolean worst[0].draws:number worst[0].command:string";

    private const string AuditKeys =
        "note:string false_alarm_rate=1E-06 draws:number matrix:string rows:number columns:number norm:number "
        + "failures:number trials:number risk_low:number risk_high:number detectable_risk:number "
        + "detectable_risk_on_small:number detectable_risk_on_riskiest:number";

    private const string ReproduceKeys = "report:string results:string samples:number seed:number";

    [Theory]
    [InlineData("plain.csv", "method=lanczos delta=1E-06 guaranteed=true converged:boolean stop=tolerance")]
    [InlineData("plain.csv --method lanczos --products 1", "converged=false stop=budget products=1")]
    [InlineData("plain.csv --tolerance 1e-300 --delta 0.25", "converged=false stop=precision delta=0.25")]
    [InlineData("plain.csv --method counterbalance", "delta=0.05 products=3 theta:number calibration=sharp")]
    [InlineData("plain.csv --method counterbalance --calibration theorem", "method=counterbalance calibration=theorem")]
    [InlineData("plain.csv --method vanilla --calibration published", "guaranteed=false calibration=published")]
    [InlineData("skew.mtx --method vanilla --calibration sharp --stream", "method=vanilla theta:number")]
    [InlineData("plain.csv --method dixon", "method=dixon theta:number rows=2 columns=3 entries=6")]
    [InlineData("plain.csv --method deflated", "method=deflated delta=0.05 products=3 theta:number")]
    [InlineData("plain.csv --delta 0", "guarantee=certain")]
    [InlineData("plain.csv --method dixon --products 6", "guarantee=probable")]
    [InlineData("plain.csv --method counterbalance --calibration published", "guarantee=none")]
    [InlineData("two-arrays.npz --name right", "rows=2 columns=3")]
    [InlineData("kernel.npy --conv 5x4 --stride 2 --padding 1", "")]
    [InlineData("kernel.npy --conv 5 --stride 2x1 --padding 1x0", "")]
    [InlineData("kernel.npy --conv 5 --padding same --padding-mode circular --groups 2", "rows=50 columns=100")]
    [InlineData("kernel.npy --conv 5 --dilation 2x1 --padding-mode zeros --kernel-order hwio", "rows=24 columns=75")]
    [InlineData("kernel.npy --conv 5 --kernel-order oihw", "rows=24 columns=50")]
    public async Task Estimate_keeps_its_options_and_keys(string arguments, string pins)
    {
        Tool run = await Tool.Run($"estimate {arguments} --seed 7 --json");
        AssertKept(run, status: 0, $"{EstimateKeys} seed=7 {pins}");
    }

    [Theory]
    [InlineData("--delimiter comma --decimal point", "1.5,2\n3,4", "rows=2 columns=2")]
    [InlineData("--delimiter semicolon --decimal comma", "1,5;2\n3;4", "rows=2 columns=2")]
    [InlineData("--delimiter tab --header yes --row-labels no", "1\t2\n3\t4", "rows=1 columns=2")]
    [InlineData("--delimiter space --header no --row-labels yes", "1 2\n3 4", "rows=2 columns=1")]
    [InlineData("--delimiter bar", "1.5|2\n3|4", "rows=2 columns=2")]
    [InlineData("--layout table --row-labels 2", "1 3 2.5\n2 1 4", "rows=2 columns=1 notes:array warnings:array")]
    [InlineData("--layout entries", "1 3 2.5\n2 1 4", "rows=2 columns=3 entries=2")]
    [InlineData("--layout undirected", "1 3 2.5\n2 1 4", "rows=3 columns=3 entries=2")]
    [Trait("Speed", "Slow")]
    public async Task Estimate_keeps_its_options_for_tables(string arguments, string table, string pins)
    {
        Tool run = await Tool.Run($"estimate - {arguments} --json".Split(' '), Files.Text(table));
        AssertKept(run, status: 0, $"{EstimateKeys} {pins}");
    }

    [Theory]
    [InlineData("plain.csv", "delta=1E-06 stop=tolerance solves:number largest.lower:number largest.upper:number")]
    [InlineData("plain.csv --of matrix --tolerance 0.1", "smallest.lower:number smallest.upper:number")]
    [InlineData("skew.mtx --of exp --delta 0.25", "delta=0.25 guarantee=probable lower_guarantee=certain")]
    [InlineData("two-arrays.npz --name right --at-most 1e9", "verdict=at-most stop=decided")]
    public async Task Condition_keeps_its_options_and_keys(string arguments, string pins)
    {
        Tool run = await Tool.Run($"condition {arguments} --seed 7 --json");
        AssertKept(run, status: 0, $"{ConditionKeys} seed=7 {pins}");
    }

    [Theory]
    [InlineData("--input 1x20", "product:number layers[0].name:string layers[0].op=Gemm layers[0].lower:number")]
    [InlineData("--at-most 9 --delta 0.25", "verdict=at-most delta=0.25 layers[0].upper:number")]
    [InlineData("--at ../networks/dense.npy --tolerance 0.1", "converged=true stop=tolerance products:number")]
    [InlineData("--at ../networks/dense.npy --at-most 9", "verdict=at-most stop=decided kinks=0")]
    public async Task Lipschitz_keeps_its_options_and_keys(string arguments, string pins)
    {
        Tool run = await Tool.Run($"lipschitz ../networks/dense.onnx {arguments} --seed 7 --json");
        AssertKept(run, status: 0, $"lower:number upper:number delta:number guarantee=probable seed=7 {pins}");
    }

    [Theory]
    [InlineData("", "[0].delta=0.1 [1].delta=0.05 [2].delta=0.01 [3].delta=0.001")]
    [InlineData("--delta 0.05 0.1", "[0].published:number [0].published_vanilla:number [1].delta=0.1")]
    [InlineData("--delta 0.2 --delta 0.1", "[0].published:null [0].published_vanilla:null [1].delta=0.1")]
    public async Task Theta_keeps_its_options_and_keys(string arguments, string pins)
    {
        Tool run = await Tool.Run($"theta {arguments} --json");
        AssertKept(run, status: 0, $"{ThetaKeys} {pins}");
    }

    [Theory]
    [InlineData("--theta 2", "method=counterbalance theta=2 spectrum=1,0.5x3 bound:number")]
    [InlineData("--theta 0.5 --method counterbalance", "bound:null")]
    [InlineData("--theta 2 --method vanilla", "method=vanilla bound:number")]
    [InlineData("--theta 2 --method dixon", "method=dixon bound:number")]
    public async Task Risk_keeps_its_options_and_keys(string arguments, string pins)
    {
        Tool run = await Tool.Run($"risk --spectrum 1,0.5x3 {arguments} --json");
        AssertKept(run, status: 0, $"{RiskKeys} {pins}");
    }

    [Theory]
    [InlineData("--method vanilla --delta 1e-8 1e-9 --calibration sharp", 0, "passed=true worst[0].sampled:null")]
    [InlineData("--method dixon --delta 1e-8 --delta 1e-9 --calibration theorem", 0, "worst[1].method=dixon")]
    [InlineData("--method counterbalance --delta 0.1 --calibration published", 1, "worst[0].violation=true")]
    [InlineData("--method vanilla --delta 0.1 --theta 1", 1, "passed=false worst[0].theta=1 worst[0].sampled:number")]
    public async Task Verify_keeps_its_options_keys_and_statuses(string arguments, int status, string pins)
    {
        Tool run = await Tool.Run($"verify {arguments} --seed 7 --json");
        AssertKept(run, status, $"{VerifyKeys} seed=7 {pins}");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Reproduce_keeps_its_options_keys_and_files()
    {
        using var scratch = new Scratchpad();
        Tool run = await Tool.Run("reproduce --samples 100 --seed 7 --figures --json --out", scratch.Folder);
        AssertKept(run, status: 0, $"{ReproduceKeys} samples=100 seed=7");
        Assert.True(File.Exists(scratch["index.html"]));
        Assert.True(File.Exists(scratch["results.csv"]));
        Assert.NotEmpty(Directory.GetFiles(scratch.Folder, "*.svg"));
    }

    [UnixTheory]
    [InlineData("1e300", 0, "passed=true file:null command:null")]
    [InlineData("0", 1, "passed=false file:string command:string rows=2 columns=3")]
    [Trait("Speed", "Slow")]
    public async Task Audit_keeps_its_options_keys_and_statuses(string bound, int status, string pins)
    {
        using var scratch = new Scratchpad();
        const string Options = "--delta 0.1 --draws 1000 --max-size 2 --matrix plain.csv --timeout 600 --seed 7 --json";
        string[] program = ["--", "sh", "-c", $"yes {bound} | head -n $2", "script"];
        Tool run = await Tool.Run($"audit {Options} --out", [scratch.Folder, .. program]);
        AssertKept(run, status, $"{AuditKeys} delta=0.1 seed=7 {pins}");
    }

    [Theory]
    [InlineData("--help", 0)]
    [InlineData("--version", 0)]
    [InlineData("no-such-command", 2)]
    [InlineData("estimate plain.csv --no-such-option", 2)]
    [InlineData("estimate no-such-file.csv", 2)]
    [InlineData("estimate ragged.csv", 2)]
    [InlineData("theta --delta 2", 2)]
    [InlineData("risk --spectrum one --theta 2", 2)]
    [InlineData("verify --theta 2", 2)]
    [InlineData("reproduce --out plain.csv/report", 2)]
    public async Task Help_and_bad_input_keep_their_statuses(string arguments, int status)
    {
        Tool run = await Tool.Run(arguments);
        AssertStatus(run, status);
    }

    [UnixFact]
    public async Task An_interruption_keeps_its_status()
    {
        // The table is larger than a pipe holds, so the tool is running by the time all of it has been written.
        byte[] table = Files.Text(string.Concat(Enumerable.Repeat("1.5,2.5\n", 200_000)));
        string[] endless = ["estimate", "-", "--method", "vanilla", "--products", "1e7"];
        Tool run = await Tool.Run(endless, table, meanwhile: Terminate);
        AssertStatus(run, 130);
    }

    private static async Task Terminate(Process tool)
    {
        using Process kill = Process.Start("sh", ["-c", $"kill -TERM {tool.Id}"]);
        await kill.WaitForExitAsync();
    }

    private static void AssertStatus(Tool run, int status) =>
        Assert.True(run.ExitCode == status, $"The exit status was {status}, and is now {run.ExitCode}. {run.Errors}");

    private static void AssertKept(Tool run, int status, string pins)
    {
        AssertStatus(run, status);
        var facts = new HashSet<string>();
        Describe(run.Json, path: "", facts);
        string[] lost = [.. pins.Split(' ', StringSplitOptions.RemoveEmptyEntries).Except(facts)];
        Assert.True(lost.Length == 0, $"The JSON no longer has {string.Join(", ", lost)}:\n{run.Output}");
    }

    /// <summary>Adds every pin that holds for the element and for all that is inside it.</summary>
    private static void Describe(JsonElement element, string path, HashSet<string> facts)
    {
        facts.Add($"{path}:{Kind(element)}");
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                string prefix = path.Length == 0 ? "" : $"{path}.";
                foreach (JsonProperty property in element.EnumerateObject())
                    Describe(property.Value, prefix + property.Name, facts);
                break;
            case JsonValueKind.Array:
                for (int i = 0; i < element.GetArrayLength(); i++)
                    Describe(element[i], $"{path}[{i}]", facts);
                break;
            case JsonValueKind.String:
                facts.Add($"{path}={element.GetString()}");
                break;
            default:
                facts.Add($"{path}={element.GetRawText()}");
                break;
        }
    }

    private static string Kind(JsonElement element)
    {
        if (element.ValueKind is JsonValueKind.True or JsonValueKind.False)
            return "boolean";
        return element.ValueKind.ToString().ToLowerInvariant();
    }
}
