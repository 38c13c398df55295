using NormBound.Formats;
using NormBound.Methods;

namespace NormBound.Cli;

/// <summary>
/// Reads one matrix and runs an estimator on it, with progress, and words the failures for the tool's user.
/// </summary>
/// <param name="line">Shows the progress.</param>
/// <param name="label">What the progress starts with.</param>
/// <param name="cancellationToken">Stops both steps.</param>
internal sealed class FileEstimator(ProgressLine line, string label, CancellationToken cancellationToken)
{
    private const string StandardInputName = "standard input";
    private const long BytesInAMegabyte = 1 << 20;
    private const long BytesWorthCollecting = 128 * BytesInAMegabyte;

    public static string NameOf(string path) => path == StandardStreams.InputPath ? StandardInputName : path;

    /// <summary>Reading a text file leaves garbage as large as its matrix, whose room the run's vectors need.</summary>
    public MatrixFile Read(string path, ReadOptions options)
    {
        long allocatedBefore = GC.GetTotalAllocatedBytes();
        MatrixFile file = Open(path, options);
        if (GC.GetTotalAllocatedBytes() - allocatedBefore >= BytesWorthCollecting)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return file;
    }

    public FileEstimate Estimate(ChosenEstimator estimator, MatrixFile file, string name, bool streaming)
    {
        RequireNoDoubtInVerdict(estimator.Limit, file.Warnings, name);
        Outcome outcome = Run(estimator, file.Operator, name, streaming);

        // A streamed file shows its warnings only as it is read.
        RequireNoDoubtInVerdict(estimator.Limit, file.Warnings, name);
        return new FileEstimate(name, outcome, FileFacts.Of(file, streaming));
    }

    /// <summary>A script reads only the exit status, and would never see a warning.</summary>
    public static void RequireNoDoubtInVerdict(double? limit, IReadOnlyList<string> doubts, string name)
    {
        if (limit is null || doubts.Count == 0)
            return;
        string warnings = string.Join(". Also, ", doubts);
        throw new UsageException(
            $"{name}: --at-most gives no verdict, because this may not be the matrix that you meant: {warnings}.");
    }

    public Outcome Run(ChosenEstimator estimator, LinearOperator matrix, string name, bool streaming)
    {
        // A streamed file keeps the line for its passes.
        IProgress<int>? progress = streaming ? null : line.For<int>(count => $"{label}{count} products");
        try
        {
            return estimator.Run(matrix, progress, cancellationToken);
        }
        catch (Exception failure) when (Worded(failure, name, streaming) is UsageException worded)
        {
            throw worded;
        }
    }

    /// <summary>The failure of an estimator in the user's terms, or itself if there are none.</summary>
    public static Exception Worded(Exception failure, string name, bool streaming) => failure switch
    {
        TransposeMismatchException => LostInRounding(name),
        OutOfMemoryException => NotEnoughMemory(name, streaming),

        // The reader has refused every entry that is not finite, so only an overflow can make such a product.
        NotFiniteNumberException => new UsageException($"{name}: {Overflow.Message}"),
        ArithmeticException => new UsageException($"{name}: {failure.Message}"),
        _ => failure,
    };

    private static string Describe(ReadProgress read, bool streaming)
    {
        string stage = streaming ? $"reading, pass {read.Pass}" : "reading";
        if (read.Length > 0)
            return $"{stage}: {100 * read.Bytes / read.Length}%";
        return $"{stage}: {read.Bytes / BytesInAMegabyte} MB";
    }

    private static UsageException LostInRounding(string name) => new(
        $"{name}: rounding errors swamp the products with this matrix, which repeated entries that cancel can cause. "
        + "Add up the repeats and save it again, or drop --stream.");

    private static UsageException NotEnoughMemory(string name, bool streaming)
    {
        string remedy = streaming ? "Use a machine with more." : "Use --stream, which does not load the matrix.";
        return new UsageException($"{name}: there is not enough memory for the method's vectors. {remedy}");
    }

    private MatrixFile Open(string path, ReadOptions options)
    {
        IProgress<ReadProgress>? progress = line.For<ReadProgress>(read => label + Describe(read, options.Streaming));
        StandardStreams.RequireOpenIfInput(path);
        if (path == StandardStreams.InputPath)
            return MatrixFile.Read(Console.OpenStandardInput(), NameOf(path), options, progress, cancellationToken);
        try
        {
            return MatrixFile.Read(path, options, progress, cancellationToken);
        }
        catch (MatrixFileException refusal) when (path.EndsWith(".onnx", StringComparison.OrdinalIgnoreCase))
        {
            throw new MatrixFileException(refusal, "For a network, use 'normbound lipschitz'.");
        }
    }
}
