using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;
using NormBound.Verification;

namespace NormBound.Cli;

/// <summary><c>normbound audit --delta D -- COMMAND...</c>.</summary>
internal sealed class AuditCommand : ToolCommand
{
    private const string Usage = "normbound audit --delta D -- COMMAND...";
    private const string ZeroWasPrinted = "the program printed bounds of exactly 0. If it rounds them, print all their "
        + "digits, as %.17g does: the audit's matrices have norms down to 1e-30.";

    // With the starts of an interpreter, this takes a NumPy program a minute or two.
    private const int DefaultDraws = 50_000;
    private const double DefaultTimeout = 300;
    private const double MostTimeout = 1e6;

    private readonly Argument<string[]> program = new("COMMAND")
    {
        Description = "Your program. It is run many times as COMMAND... MATRIX COUNT SEED. It must read the Matrix "
            + "Market file MATRIX, seed its random numbers with SEED, and print COUNT independent bounds, one a line "
            + "and with all their digits.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<double?> delta =
        OptionKinds.Delta("The claimed chance, at most, that a bound is too low. [required]");

    private readonly Option<long?> draws = OptionKinds.Whole(
        "--draws",
        "How many bounds to ask for in all. More can detect a smaller excess over delta. "
        + $"A bound on a large matrix counts as several. [default: {DefaultDraws}]",
        AuditOptions.LeastDraws,
        AuditOptions.MostDraws);

    private readonly Option<long?> maxSize = OptionKinds.Whole(
        "--max-size",
        $"The most rows or columns of the audit's matrices. [default: {Gallery.LargestOrder}]",
        AuditOptions.LeastMaxSize,
        most: int.MaxValue);

    private readonly Option<string[]> matrices = new("--matrix")
    {
        Description = "Also try this matrix. It may be given several times. NORM is computed if it is left out.",
        HelpName = "FILE[=NORM]",
    };

    private readonly Option<double?> timeout = OptionKinds.Number(
        "--timeout",
        $"The most seconds for one run of the program. [default: {DefaultTimeout}]",
        "a number of seconds above 0, up to 1e6",
        seconds => seconds is > 0 and <= MostTimeout);

    private readonly Option<string> folder = new("--out")
    {
        Description = "The folder in which to save a matrix that refutes the claim. If you give one, a matrix on which "
            + "the program crashes is saved too. [default: the current folder]",
        HelpName = "DIR",
    };

    private readonly Option<long?> seed = OptionKinds.Seed();
    private readonly Option<bool> json = OptionKinds.Json();
    private readonly CancellationToken interruption;

    public AuditCommand(CancellationToken interruption)
        : base("audit", "Test a randomized norm bound that a program of yours computes.")
    {
        this.interruption = interruption;
        Add(program);
        AddGroup("The claim", delta);
        AddGroup("How to test it", draws, maxSize, matrices, timeout);
        AddGroup(OptionKinds.OutputGroup, folder, json, seed);
        SetAction(Run);
    }

    public override string Syntax => "--delta D [options] -- COMMAND...";

    public override string Explanation =>
        "The program claims that its upper bound on a matrix's norm is too low with probability at most delta. The "
        + "audit runs it on hard matrices whose norms are known, and exits with 1 if it is too low more often than "
        + "that.";

    public override Example[] Examples =>
    [
        new(
            "Test a Python program that claims to be too low at most 5% of the time.",
            "audit --delta 0.05 -- python3 my_bound.py"),
        new(
            "Test it on small matrices only, and on one of your own.",
            "audit --delta 0.05 --max-size 500 --matrix matrix.npy -- python3 my_bound.py"),
    ];

    private int Run(ParseResult parsed)
    {
        string[] command = CommandFrom(parsed);
        double claimed = parsed.GetValue(delta)
            ?? throw new UsageException($"Give the chance of failure that the program claims, as in: {Usage}");
        string? given = parsed.GetValue(folder);
        long usedSeed = Seeds.Resolve(parsed.GetValue(seed));

        // A closed terminal or Ctrl-\ would otherwise end this process at once, and leave its files.
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(interruption);
        using PosixSignalRegistration onHangUp = Program.CancelOn(PosixSignal.SIGHUP, stopping);
        using PosixSignalRegistration onQuit = Program.CancelOn(PosixSignal.SIGQUIT, stopping);
        try
        {
            AuditResult result = Audit(parsed, command, claimed, usedSeed, stopping.Token);
            string? file = result.Passed
                ? null
                : Witness.Save(result.Case, given ?? ".", $"refuted-{usedSeed}", stopping.Token);
            new AuditPrinter(result, command, file).Print(asJson: parsed.GetValue(json));
            return result.Passed ? ExitCode.Success : ExitCode.Violation;
        }
        catch (ProgramFailedException failure)
        {
            string? file = given is null
                ? null
                : Witness.Save(failure.Case, given, $"failed-{usedSeed}", stopping.Token);
            return Report(failure, file, usedSeed);
        }
    }

    private AuditResult Audit(
        ParseResult parsed, string[] command, double claimed, long usedSeed, CancellationToken cancellationToken)
    {
        string[] files = parsed.GetValue(matrices) ?? [];
        var options = new AuditOptions
        {
            Draws = (int)(parsed.GetValue(draws) ?? DefaultDraws),
            MaxSize = (int)(parsed.GetValue(maxSize) ?? Gallery.LargestOrder),
            Matrices = Array.ConvertAll(files, file => OwnMatrix.Read(file, cancellationToken)),
            Seed = usedSeed,
        };
        var limit = TimeSpan.FromSeconds(parsed.GetValue(timeout) ?? DefaultTimeout);

        using var line = new ProgressLine();
        using var subject = new ProgramSubject(command, limit, cancellationToken);
        IProgress<double>? progress = line.For<double>(fraction => $"auditing: {100 * fraction:F0}%");
        AuditResult result = new Auditor(subject, claimed, options, progress).Run();
        line.Clear();
        if (!result.Passed && subject.HasPrintedZeroOn(result.Case))
            Output.Note("note", ZeroWasPrinted);
        return result;
    }

    private static int Report(ProgramFailedException failure, string? file, long usedSeed)
    {
        string whereabouts = file is null
            ? $"To keep that matrix, run again with --seed {usedSeed} and --out."
            : $"That matrix is saved as {file}";
        int status = Output.Fail($"{failure.Message} {whereabouts}");
        foreach (string line in failure.LastErrors)
            Output.Note("stderr", line);
        return status;
    }

    /// <summary>The parser takes a misspelt option for a word of COMMAND, so every word must come after --.</summary>
    private string[] CommandFrom(ParseResult parsed)
    {
        string[] command = parsed.GetValue(program) ?? [];
        int afterDashes = parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Skip(1).Count();
        if (command.Length > afterDashes)
        {
            string word = UserText.Quote(command[0]);
            throw new UsageException($"{word} is not a known option here. The program comes after --, as in: {Usage}");
        }

        if (command.Length == 0 || command[0].Length == 0)
            throw new UsageException($"Give the program to audit, as in: {Usage}");
        return command;
    }
}
