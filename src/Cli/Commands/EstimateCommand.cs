using System.CommandLine;
using NormBound.Formats;
using NormBound.Methods;

namespace NormBound.Cli;

/// <summary><c>normbound estimate FILE...</c>.</summary>
internal sealed class EstimateCommand : ToolCommand
{
    private readonly Argument<string[]> fileArgument = new("FILE")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "Matrix Market, NumPy, SciPy, MATLAB, HDF5, safetensors, Excel, text or another known format, "
            + "plain or compressed; - is standard input. Several files are blocks of rows of one matrix.",
    };

    private readonly EstimatorOptions estimating = new();
    private readonly Option<bool> all = new("--all")
    {
        Description = "Bound every matrix in the file, or in the files that a model's index.json lists. "
            + "delta is then the chance that any of the bounds is too low.",
    };

    private readonly Option<bool> mpi = new(OtherRanks.Option)
    {
        Description = "Divide the files among the processes that mpirun has started.",
    };

    private readonly Option<bool> json = OptionKinds.Json();
    private readonly ReadingOptions reading = new();
    private readonly CancellationToken cancellationToken;

    public EstimateCommand(CancellationToken cancellationToken)
        : base("estimate", "Bound the spectral norm of the matrix in a file.")
    {
        this.cancellationToken = cancellationToken;
        Add(fileArgument);
        AddGroup("What to compute", estimating.Goal);
        AddGroup("The method, and limits on its work", estimating.Work);
        AddGroup(OptionKinds.OutputGroup, json, estimating.Vector, estimating.Seed);
        AddGroup("Files with many matrices, and large files", reading.Name, all, reading.Stream, mpi);
        AddGroup(ReadingOptions.TableGroup, reading.OfTables);
        AddGroup(ReadingOptions.KernelGroup, reading.OfKernels);
        SetAction(Run);
    }

    public override string Syntax => "FILE... [options]";

    public override string Explanation =>
        "The result is a lower and an upper bound, computed from products of the matrix and its transpose with "
        + "random vectors.";

    public override Example[] Examples =>
    [
        new("Bound the norm to 1%, with one chance in a billion of being too low.", "estimate matrix.npy --delta 1e-9"),
        new(
            "Tell whether the norm is at most 100, without loading the file into memory.",
            "estimate matrix.npy --at-most 100 --stream"),
    ];

    private int Run(ParseResult parsed)
    {
        // Every option is checked before the file is read.
        string[] paths = parsed.GetRequiredValue(fileArgument);
        RequireNoOptionAmong(paths);
        ReadOptions options = reading.From(parsed);
        ChosenEstimator estimator = estimating.From(parsed);
        bool asJson = parsed.GetValue(json);
        bool isAlone = paths.Length == 1 && !parsed.GetValue(mpi);
        if (!parsed.GetValue(mpi) && !parsed.GetValue(all))
            MpiJob.NoteIfLaunchedAnyway();

        VectorFile? vectorFile = null;
        if (estimator.WantsVector && parsed.GetValue(all))
            throw new UsageException("--vector is for one matrix, and --all takes many. Pick one with --name.");

        using var line = new ProgressLine();
        var runner = new FileEstimator(line, label: "", cancellationToken);
        if (parsed.GetValue(all))
            return isAlone ? RunOnModel() : throw AllTakesOneFile();
        if (isAlone)
            return RunOnFile();
        return parsed.GetValue(mpi) ? MpiJob.Run(RunOnShards, cancellationToken) : RunOnShards(job: null);

        int RunOnModel()
        {
            ModelEstimate model = new ModelEstimator(paths[0], line, cancellationToken).Run(estimator, options);
            line.Clear();
            new ModelPrinter(paths[0], model).Print(asJson);
            return model.Status;
        }

        int RunOnFile()
        {
            PrepareVectorFile();
            using MatrixFile file = runner.Read(paths[0], options);
            return Print(runner.Estimate(estimator, file, FileEstimator.NameOf(paths[0]), options.Streaming));
        }

        int RunOnShards(MpiJob? job)
        {
            if (job is not { IsLeader: false })
                PrepareVectorFile();
            using var shards = new ShardEstimator(runner, job);
            FileEstimate result = shards.Run(paths, options, estimator);

            // Another rank's status would make the launcher stop the first, perhaps before it has printed.
            return job is { IsLeader: false } ? ExitCode.Success : Print(result);
        }

        void PrepareVectorFile() =>
            vectorFile = parsed.GetValue(estimating.Vector) is string name ? new VectorFile(name, paths) : null;

        int Print(FileEstimate result)
        {
            line.Clear();
            vectorFile?.Write(result.Outcome.Vector!, result.File.Columns);
            new EstimatePrinter(result, estimator).Print(asJson);
            return ExitCode.For(result.Outcome.Verdict);
        }
    }

    /// <summary>Whatever is no known option is taken for a file.</summary>
    private static void RequireNoOptionAmong(string[] paths)
    {
        string? misspelt = Array.Find(paths, path => path is ['-', _, ..] && !File.Exists(path));
        if (misspelt is not null && paths.Length > 1)
        {
            throw new UsageException(
                $"{UserText.Quote(misspelt)} is not a known command, option or argument here. "
                + "See 'normbound estimate --help'.");
        }
    }

    private static UsageException AllTakesOneFile() =>
        new("--all takes one file, and no --mpi. For a model that is saved in several files, give its index.json.");
}
