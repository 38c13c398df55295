using NormBound.Formats;
using NormBound.Methods;

namespace NormBound.Cli;

/// <summary>
/// Bounds the matrix whose blocks of rows are several files. In an MPI job each rank takes a run of them.
/// </summary>
/// <param name="runner">Reads each file, and runs the estimator.</param>
/// <param name="job">Null for one process alone.</param>
internal sealed class ShardEstimator(FileEstimator runner, MpiJob? job) : IDisposable
{
    private readonly List<MatrixFile> files = [];
    private readonly List<string> names = [];

    public FileEstimate Run(string[] paths, ReadOptions options, ChosenEstimator estimator)
    {
        if (paths.Count(path => path == StandardStreams.InputPath) > (job is null ? 1 : 0))
            throw new UsageException("Standard input can be read only once, and not with --mpi. Give files.");

        job?.RequireSameOnAllRanks($"{string.Join('\0', paths)}\0{options}");
        job?.NoteIdleRanks(paths.Length);
        foreach (string path in paths[job?.ShareOf(paths.Length) ?? ..])
            Read(path, options);
        ShardFacts[] shards = AllShards(options);
        ShardFacts.RequireOneMatrix(shards);

        string name = paths.Length == 1 ? paths[0] : $"the {paths.Length} files from {paths[0]} on";
        FileEstimator.RequireNoDoubtInVerdict(estimator.Limit, ShardFacts.Whole(shards, options).Warnings, name);
        Outcome outcome = runner.Run(estimator, Stack(shards, name, options), name, options.Streaming);

        // A streamed file shows its passes and its warnings only as it is read.
        FileFacts whole = ShardFacts.Whole(AllShards(options), options);
        FileEstimator.RequireNoDoubtInVerdict(estimator.Limit, whole.Warnings, name);
        return new FileEstimate(name, outcome, whole) { RemarksNameTheirFiles = true };
    }

    public void Dispose() => files.ForEach(file => file.Dispose());

    private void Read(string path, ReadOptions options)
    {
        try
        {
            files.Add(runner.Read(path, options));
            names.Add(FileEstimator.NameOf(path));
        }
        catch (MatrixFileException failure) when (job is not null)
        {
            job.Abort(failure);
        }
    }

    private ShardFacts[] AllShards(ReadOptions options)
    {
        ShardFacts[] own = [.. files.Zip(names, (file, name) => ShardFacts.Of(file, name, options.Streaming))];
        return job is null ? own : [.. job.Share(ShardFacts.Pack(own)).SelectMany(ShardFacts.Unpack)];
    }

    private LinearOperator Stack(ShardFacts[] shards, string name, ReadOptions options)
    {
        bool isComplex = shards.Any(shard => shard.IsComplex);
        LinearOperator? own = files.Count == 0 ? null : RowBlocks.Of(files, isComplex);
        return job?.Stack(own, failure => FileEstimator.Worded(failure, name, options.Streaming)) ?? own!;
    }
}
