using NormBound.Formats;
using NormBound.Methods;

namespace NormBound.Cli;

/// <summary>
/// <c>estimate --all</c>: bounds every matrix of a file, one at a time. Each of n matrices gets δ/n, so all the bounds
/// hold together except with probability δ. That needs no independence, so they share a seed.
/// </summary>
internal sealed class ModelEstimator(string path, ProgressLine line, CancellationToken cancellationToken)
{
    // After a matrix of this many entries, its memory is worth a collection before the next is read.
    private const long EntriesWorthCollecting = 1 << 20;

    private readonly List<FileEstimate> estimates = [];

    public ModelEstimate Run(ChosenEstimator whole, ReadOptions options)
    {
        if (options.Name is not null)
            throw new UsageException("--all takes every matrix, and --name one. Drop either.");
        if (path == StandardStreams.InputPath)
            throw new UsageException("--all reads a file many times, and standard input only once. Give a file.");

        StandardStreams.RequireOpenIfInput(path);
        List<ModelPart> parts = new ModelSurvey(path, options, cancellationToken).Parts();
        int count = parts.Count(part => part.Options is not null);
        ChosenEstimator each = whole with { Delta = Share(whole, count), Seed = Seeds.Resolve(whole.Seed) };

        List<ModelPart> skipped = [];
        int started = 0;
        foreach (ModelPart part in parts)
        {
            if (part.Options is null)
            {
                skipped.Add(part);
                continue;
            }

            started++;
            string label = $"matrix {started} of {count}: ";
            if (Estimate(part.Name, part.Options, each, label) is string failure)
                skipped.Add(part with { Reason = failure, IsUnreadable = true });
            else if (estimates[^1].File.StoredEntries >= EntriesWorthCollecting)
                GC.Collect();
        }

        return new ModelEstimate(whole.Delta, each, estimates, skipped);
    }

    private static double Share(ChosenEstimator whole, int count)
    {
        if (count <= 1 || whole.Delta == 0)
            return whole.Delta;

        // Rounded down, so that the shares add up to no more than the whole.
        double share = whole.Delta / count;
        if (Math.FusedMultiplyAdd(share, count, -whole.Delta) > 0)
            share = Math.BitDecrement(share);
        if (share < Theta.MinDelta)
            throw new UsageException($"--delta, divided among {count} matrices, is below 1e-12. Raise it.");

        // This throws if there is no θ for the share.
        if (whole.Method != Method.Lanczos)
            _ = Theta.For(whole.Method, share, whole.Calibration, whole.Products);
        return share;
    }

    /// <summary>Adds a matrix's estimate, or returns why there is none.</summary>
    private string? Estimate(string name, ReadOptions options, ChosenEstimator estimator, string label)
    {
        var runner = new FileEstimator(line, label, cancellationToken);
        try
        {
            using MatrixFile file = runner.Read(path, options);
            estimates.Add(runner.Estimate(estimator, file, name, options.Streaming));
            return null;
        }
        catch (Exception failure) when (failure is MatrixFileException or UsageException or ArgumentException)
        {
            // The list of what was skipped has the name already.
            string reason = UserText.Reason(failure);
            return reason.StartsWith($"{name}: ", StringComparison.Ordinal) ? reason[(name.Length + 2)..] : reason;
        }
    }
}
