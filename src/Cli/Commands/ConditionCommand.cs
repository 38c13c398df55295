using System.CommandLine;
using NormBound.Formats;

namespace NormBound.Cli;

/// <summary><c>normbound condition FILE</c>.</summary>
internal sealed class ConditionCommand : Command
{
    private readonly Argument<string> fileArgument = new("FILE")
    {
        Description = "A matrix in any format that estimate reads; - is standard input.",
    };

    private readonly Option<Problem?> problem = OptionKinds.Choice(
        "--of",
        "Whose condition number: the matrix's own, in the 2-norm, or that of its exponential. [default: matrix]",
        [("matrix", Problem.Matrix), ("exp", Problem.Exponential)]);

    private readonly Option<double?> delta =
        OptionKinds.Delta("The chance that the upper bound is too low. [default: 1e-6]");

    private readonly Option<double?> tolerance =
        OptionKinds.Tolerance("Stop at upper <= (1 + tolerance) * lower. [default: 0.01]");

    private readonly Option<double?> atMost = OptionKinds.AtMost(ConditionPrinter.Quantity);
    private readonly Option<long?> seed = OptionKinds.Seed();
    private readonly Option<bool> json = OptionKinds.Json();
    private readonly ReadingOptions reading = new();
    private readonly CancellationToken cancellationToken;

    public ConditionCommand(CancellationToken cancellationToken)
        : base("condition", "Bound the condition number, and the smallest singular value, of the matrix in a file.")
    {
        this.cancellationToken = cancellationToken;
        Add(fileArgument);
        this.AddOptions([problem, delta, tolerance, atMost, seed, json, .. reading.All]);
        SetAction(Run);
    }

    private enum Problem
    {
        Matrix,
        Exponential,
    }

    private static string Describe(ConditionProgress progress) => progress.Stage switch
    {
        ConditionStage.Multiplying => $"{progress.Count} products",
        ConditionStage.Factorising => $"factorising: {progress.Count}%",
        _ => $"{progress.Count} solves",
    };

    private static Exception Worded(Exception failure, string name, Problem problem)
    {
        const string OwnSolver = " or give the library an iterative solver (docs/condition.md)";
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
            Output.Warn("--stream has no effect on condition, which must hold the matrix.");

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
