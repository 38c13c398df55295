using System.CommandLine;
using NormBound.Formats;

namespace NormBound.Cli;

/// <summary><c>normbound condition FILE</c>.</summary>
internal sealed class ConditionCommand : ToolCommand
{
    private readonly Argument<string> fileArgument = new("FILE")
    {
        Description = "A matrix in any format that estimate reads; - is standard input.",
    };

    private readonly Option<Problem?> problem = OptionKinds.Choice(
        "--of",
        "matrix: the usual condition number, in the 2-norm. exp: that of the matrix exponential. [default: matrix]",
        [("matrix", Problem.Matrix), ("exp", Problem.Exponential)]);

    private readonly Option<double?> delta =
        OptionKinds.Delta("The chance, at most, that the upper bound is too low. [default: 1e-6]");

    private readonly Option<double?> tolerance = OptionKinds.Tolerance();
    private readonly Option<double?> atMost = OptionKinds.AtMost(ConditionPrinter.Quantity);
    private readonly Option<long?> seed = OptionKinds.Seed();
    private readonly Option<bool> json = OptionKinds.Json();
    private readonly ReadingOptions reading = new();
    private readonly CancellationToken cancellationToken;

    public ConditionCommand(CancellationToken cancellationToken)
        : base("condition", "Bound a matrix's condition number and its smallest singular value.")
    {
        this.cancellationToken = cancellationToken;
        Add(fileArgument);
        AddGroup("What to compute", problem, delta, tolerance, atMost);
        AddGroup(OptionKinds.OutputGroup, json, seed);
        reading.Stream.Description = "Has no effect here, because the matrix must be loaded.";
        AddGroup("Reading the file", reading.Name, reading.Stream);
        AddGroup(ReadingOptions.TableGroup, reading.OfTables);
        AddGroup(ReadingOptions.KernelGroup, reading.OfKernels);
        SetAction(Run);
    }

    private enum Problem
    {
        Matrix,
        Exponential,
    }

    public override string Syntax => "FILE [options]";

    public override string Explanation =>
        "The condition number is the largest singular value over the smallest. The matrix is loaded into memory "
        + "and factorised.";

    public override Example[] Examples =>
    [
        new("Bound the condition number to 1%.", "condition matrix.npy"),
        new("Exit with 0 if the condition number is at most 1e8.", "condition matrix.npy --at-most 1e8"),
    ];

    private static string Describe(ConditionProgress progress) => progress.Stage switch
    {
        ConditionStage.Multiplying => $"{progress.Count} products",
        ConditionStage.Factorising => $"factorising: {progress.Count}%",
        _ => $"{progress.Count} solves",
    };

    private static Exception Worded(Exception failure, string name, Problem problem)
    {
        const string OwnSolver = " or give the library an iterative solver (docs/tasks/condition-number.md)";
        string remedy = $"Use a machine with more{(problem == Problem.Matrix ? "," + OwnSolver : "")}.";
        return failure switch
        {
            InsufficientMemoryException => new UsageException($"{name}: {failure.Message} {remedy}"),
            OutOfMemoryException => new UsageException($"{name}: there is not enough memory for this. {remedy}"),
            NotSupportedException or ArgumentException => new UsageException($"{name}: {UserText.Reason(failure)}"),
            _ => FileEstimator.Worded(failure, name, streaming: false),
        };
    }

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(fileArgument);
        string name = FileEstimator.NameOf(path);
        ConditionOptions options = OptionsFrom(parsed);
        ReadOptions readOptions = reading.From(parsed);
        if (readOptions.Streaming)
            Output.Warn("--stream has no effect on condition, which must load the matrix into memory.");

        using var line = new ProgressLine();
        var reader = new FileEstimator(line, label: "", cancellationToken);
        using MatrixFile file = reader.Read(path, readOptions with { Streaming = false });
        FileEstimator.RequireNoDoubtInVerdict(options.Limit, file.Warnings, name);
        ConditionInterval result = Bound(file.Operator, parsed.GetValue(problem) ?? Problem.Matrix);

        line.Clear();
        new ConditionPrinter(name, FileFacts.Of(file, isStreamed: false), result, options).Print(parsed.GetValue(json));
        return ExitCode.For(result.Verdict);

        ConditionInterval Bound(LinearOperator matrix, Problem wanted)
        {
            IProgress<ConditionProgress>? progress = line.For<ConditionProgress>(Describe);
            try
            {
                return wanted == Problem.Matrix
                    ? ConditionNumber.Bound(matrix, options, progress, cancellationToken)
                    : ConditionNumber.OfExponential(matrix, options, progress, cancellationToken);
            }
            catch (Exception failure) when (Worded(failure, name, wanted) is UsageException worded)
            {
                throw worded;
            }
        }
    }

    private ConditionOptions OptionsFrom(ParseResult parsed)
    {
        if (parsed.GetValue(atMost) is not null && parsed.GetValue(tolerance) is not null)
            Output.Warn(OptionKinds.ToleranceIsIgnored);
        var defaults = new ConditionOptions();
        return new ConditionOptions
        {
            Delta = parsed.GetValue(delta) ?? defaults.Delta,
            Tolerance = parsed.GetValue(tolerance) ?? defaults.Tolerance,
            Limit = parsed.GetValue(atMost),
            Seed = parsed.GetValue(seed),
        };
    }
}
