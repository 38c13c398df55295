using System.Diagnostics;
using NormBound.Formats;

namespace NormBound.Tests.Cli;

/// <summary><c>normbound audit</c> on shell scripts, whose $1, $2 and $3 are MATRIX, COUNT and SEED.</summary>
[Trait("Speed", "Slow")]
public sealed class AuditTests : IDisposable
{
    private const string Small = "--delta 0.05 --draws 1000 --max-size 2 --seed 7";
    private const string NeverLow = "yes 1e300 | head -n $2";

    private readonly Scratchpad scratch = new();

    public AuditTests() => Directory.CreateDirectory(Temporary);

    private string Temporary => scratch["tmp"];

    public void Dispose() => scratch.Dispose();

    [UnixFact]
    public async Task A_pass_says_what_it_would_have_caught_and_every_batch_has_seeds_of_its_own()
    {
        string log = scratch["calls"];
        string script = $"echo $2 $3 >> '{log}'; echo chatter >&2; {NeverLow}";
        Tool run = await Audit("--delta 0.05 --draws 20000 --max-size 2 --seed 7 --json", script);
        Assert.Equal("", run.Succeeded().Errors);
        Assert.True(run.Json.GetProperty("passed").GetBoolean());
        Assert.InRange(run.Number("detectable_risk_on_riskiest"), 0.05, 0.07);

        // A search repeats its seed on purpose.
        long[][] calls = [.. File.ReadLines(log).Select(line => Array.ConvertAll(line.Split(' '), long.Parse))];
        long[][] batches = [.. calls.DistinctBy(call => call[1]).OrderBy(call => call[1])];
        Assert.Equal(run.Number("draws"), calls.Sum(call => call[0]));
        Assert.All(batches, batch => Assert.InRange(batch[1], 1, int.MaxValue - batch[0]));
        Assert.All(batches.Zip(batches.Skip(1)), pair => Assert.True(pair.First.Sum() <= pair.Second[1]));
    }

    [UnixFact]
    public async Task A_refutation_saves_its_matrix_and_prints_a_command_that_repeats_it()
    {
        // The quotes, the line break and the space must all come back through a shell.
        string script = "# it's \"too low\"\nyes 0.$3 | head -n $2";
        string folder = scratch["my witness"];
        Tool run = await Audit("--delta 0.05 --seed 7 --json", script, "--out", folder);
        Assert.Equal(1, run.ExitCode);

        string saved = run.Json.GetProperty("file").GetString()!;
        Assert.Equal(Path.Combine(folder, "refuted-7.mtx"), saved);
        using MatrixFile file = MatrixFile.Read(saved);
        Expect.Close(run.Number("norm"), Spectrum.From(AuditCase.Own(file.Operator, 1, null).ToMatrix()).Norm, 1e-14);

        string command = run.Json.GetProperty("command").GetString()!;
        using Process shell = Process.Start(new ProcessStartInfo("bash", ["-c", command])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        string[] bounds = (await shell.StandardOutput.ReadToEndAsync()).TrimEnd().Split('\n');
        Assert.Equal(run.Number("failures"), bounds.Count(bound => Reference.Number(bound) < run.Number("norm")));

        // The first witness is not overwritten.
        Tool again = await Audit("--delta 0.05 --seed 7", script, "--out", folder);
        Assert.Contains("refuted-7-2.mtx", again.Output, StringComparison.Ordinal);
        Assert.Equal(File.ReadAllText(saved), File.ReadAllText(Path.Combine(folder, "refuted-7-2.mtx")));
    }

    [UnixTheory]
    [InlineData("0.000000", true)]
    [InlineData("1e-300", false)]
    public async Task A_refutation_by_bounds_of_zero_asks_for_all_the_digits(string bound, bool asks)
    {
        Tool run = await Audit(Small, $"yes {bound} | head -n $2", "--out", scratch.Folder);
        Assert.Equal(1, run.ExitCode);
        Assert.Equal(asks, run.Errors.Contains("print all their digits", StringComparison.Ordinal));
    }

    [UnixFact]
    public async Task A_verdict_is_printed_even_if_its_matrix_cannot_be_saved()
    {
        Tool run = await Audit(Small, "yes nan | head -n $2", "--out", "plain.csv/folder");
        Assert.Equal(1, run.ExitCode);
        Assert.StartsWith("Refuted", run.Output, StringComparison.Ordinal);
        Assert.Contains("the matrix was not saved", run.Errors, StringComparison.Ordinal);
    }

    [UnixTheory]
    [InlineData("plain.csv")]
    [InlineData("shear.csv=20.05")]
    [InlineData("sparse-csc.npz")]
    [InlineData("complex.npy")]
    [InlineData("sparse-complex-csc.npz")]
    public async Task A_matrix_of_your_own_reaches_the_program_whole(string matrix)
    {
        Tool run = await Audit($"{Small} --json --matrix {matrix}", "yes 0 | head -n $2", "--out", scratch.Folder);
        Assert.StartsWith("your ", run.Json.GetProperty("matrix").GetString(), StringComparison.Ordinal);

        using MatrixFile original = MatrixFile.Read(Reference.Case(matrix.Split('=')[0]));
        using MatrixFile saved = MatrixFile.Read(run.Json.GetProperty("file").GetString()!);
        Matrix<double> entries = AuditCase.Own(saved.Operator, 1, null).ToMatrix();
        Expect.SameMatrix(entries, original.Operator, new RandomSource(1), matrix, relative: 1e-14);
        Assert.InRange(run.Number("norm"), 0.999 * entries.L2Norm(), entries.L2Norm());
    }

    [UnixTheory]
    [InlineData(@"yes inf | head -n $2")]
    [InlineData(@"yes ' +1.0D+300\r' | head -n $2 | while read -r line; do printf ""$line\n\n""; done")]
    [InlineData(@"yes Inf | head -n $(($2 - 1)); printf 1e999")]
    [InlineData(@"cat; rm $1; rmdir $(dirname $1); while :; do echo 1e300; done | head -n $2")]
    public async Task The_ways_in_which_programs_print_are_understood(string script)
    {
        Tool run = await Audit(Small, script);
        Assert.StartsWith("Passed", run.Succeeded().Output, StringComparison.Ordinal);
        Assert.Contains("too few bounds were tested", run.Errors, StringComparison.Ordinal);
    }

    [UnixTheory]
    [InlineData("exit 3", "exited with status 3, and had printed 0 of")]
    [InlineData("kill -KILL $$", "exited with status 137 (killed")]
    [InlineData(NeverLow + "; exit 1", "exited with status 1")]
    [InlineData("echo 1", "printed only 1 of")]
    [InlineData(NeverLow + "; echo 1", "printed more than the")]
    [InlineData("yes 1", "printed more than the")]
    [InlineData("echo 1; echo '[1] 2.5'", "printed '[1] 2.5' on line 2, not a number")]
    [InlineData("echo 1,5", "printed '1,5' on line 1")]
    [InlineData(@"printf '\033[2J\n'", @"printed '\u001b[2J' on line 1")]
    [InlineData(@"yes 1 | tr -d '\n'", "printed '1111")]
    public async Task A_program_that_fails_is_named_with_its_own_errors(string script, string cause)
    {
        Tool run = await Audit(Small, $@"seq 5000 >&2; printf 'the \033cause\n' >&2; {script}");
        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        string[] lines = run.Errors.TrimEnd().Split('\n');
        Assert.Contains(cause, lines[0], StringComparison.Ordinal);
        Assert.Contains("SEED", lines[0], StringComparison.Ordinal);
        Assert.Contains(@"stderr: the \u001bcause", lines);
        Assert.InRange(lines.Length, 2, 21);
    }

    [UnixFact]
    public async Task The_matrix_of_a_failed_run_is_kept_on_request()
    {
        Tool run = await Audit(Small, $"cp $1 '{scratch["given"]}'; exit 1", "--out", scratch.Folder);
        Assert.Contains($"saved as {scratch["failed-7.mtx"]}", run.Errors, StringComparison.Ordinal);
        Assert.Equal(File.ReadAllText(scratch["given"]), File.ReadAllText(scratch["failed-7.mtx"]));
    }

    /// <summary>One helper is a child of the program, and the other has left its tree.</summary>
    [UnixTheory]
    [InlineData("--timeout 2", "wait", "was stopped after 2 s")]
    [InlineData("", "exit 1", "exited with status 1")]
    public async Task No_process_outlives_a_failure(string option, string ending, string cause)
    {
        Tool run = await Audit($"{Small} {option}", $"{StartHelpers()}; {ending}");
        Assert.Equal(2, run.ExitCode);
        Assert.Contains(cause, run.Errors, StringComparison.Ordinal);
        AssertHelpersAreGone();
    }

    [UnixFact]
    public async Task A_helper_that_holds_the_output_open_neither_stops_the_audit_nor_outlives_it()
    {
        Tool run = await Audit(Small, $"{StartHelpers()}; yes 0 | head -n $2", "--out", scratch.Folder);
        Assert.Equal(1, run.ExitCode);
        AssertHelpersAreGone();
    }

    [UnixTheory, InlineData("TERM"), InlineData("HUP")]
    public async Task An_interruption_leaves_nothing(string signal)
    {
        Tool run = await Audit($"{Small} --timeout 20", $"{StartHelpers()}; kill -{signal} $PPID; wait");

        // Under nohup the signal is ignored, and the timeout ends the run.
        Assert.True(run.ExitCode == 130 || (signal == "HUP" && run.ExitCode == 2), run.Errors);
        AssertHelpersAreGone();
    }

    [Theory]
    [InlineData("audit -- dotnet", "Give the chance of failure")]
    [InlineData("audit --delta 0.05", "Give the program to audit")]
    [InlineData("audit --delta 0 -- dotnet", "--delta must be")]
    [InlineData("audit --delta 0.05 --draw 2000 -- dotnet", "'--draw' is not a known option")]
    [InlineData("audit --delta 0.05 dotnet", "The program comes after --")]
    [InlineData("audit --delta 0.05 --timeout 0 -- dotnet", "--timeout must be")]
    [InlineData("audit --delta 0.97 --draws 1000 -- dotnet", "draws must be at least 20403")]
    [InlineData("audit --delta 0.05 -- no-such-program", "'no-such-program'")]
    [InlineData("audit --delta 0.05 -- ./plain.csv", "'./plain.csv' cannot be run")]
    [InlineData("audit --delta 0.05 -- ../cases", "it is a folder")]
    [InlineData("audit --delta 0.05 --matrix two-arrays.npz -- dotnet", "Only estimate has such options")]
    [InlineData("audit --delta 0.05 --matrix ragged.csv -- dotnet", "ragged.csv")]
    [InlineData("audit --delta 0.05 --matrix zeros.csv -- dotnet", "zeros.csv: The matrix is zero")]
    [InlineData("audit --delta 0.05 --matrix plain.csv=21 -- dotnet", "plain.csv: The norm is given as 21")]
    [InlineData("audit --delta 0.05 --matrix shear.csv=big -- dotnet", "must be a number above 0, not 'big'")]
    public async Task Bad_usage_is_refused(string arguments, string cause) =>
        (await Tool.Run(arguments)).Refused(cause);

    private string StartHelpers() =>
        $"sleep 600 & echo $! >> '{scratch["helpers"]}'; (sleep 600 & echo $! >> '{scratch["helpers"]}')";

    /// <summary>Only on Linux can a helper be found once it has left the program's tree.</summary>
    private void AssertHelpersAreGone()
    {
        string[] helpers = File.ReadAllLines(scratch["helpers"]);
        Assert.InRange(helpers.Length, 2, 100);
        Assert.DoesNotContain(helpers, helper => Directory.Exists($"/proc/{helper}"));
    }

    /// <summary>Every audit must leave its temporary folder empty, however it ends.</summary>
    private async Task<Tool> Audit(string options, string script, params string[] more)
    {
        string[] words = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string[] arguments = ["audit", .. words, .. more, "--", "sh", "-c", script, "script"];
        Tool run = await Tool.Run(arguments, environment: ("TMPDIR", Temporary));
        Assert.Empty(Directory.GetFileSystemEntries(Temporary, "normbound*"));
        return run;
    }
}
