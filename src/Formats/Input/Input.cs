using System.IO.Hashing;

namespace NormBound.Formats;

/// <summary>
/// The user's file or stream, with the options, notes and warnings of its reading.
/// It starts each pass, and notices a change between passes.
/// </summary>
internal sealed class Input(
    Stream stream,
    string name,
    bool isPath,
    ReadOptions options,
    IProgress<ReadProgress>? progress,
    CancellationToken cancellationToken) : IDisposable
{
    // The rest is left for whatever else the process holds.
    private const double UsableShareOfMemory = 0.9;

    private readonly long origin = stream.CanSeek ? stream.Position : 0;
    private readonly Stamp firstStamp = Stamp.Of(stream, isPath ? name : null);
    private readonly long availableMemory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
    private Input? neighbour;
    private bool isNeighbour;
    private XxHash3? digest;
    private ulong? firstDigest;

    public string Name => name;

    public ReadOptions Options => options;

    public CancellationToken Cancellation => cancellationToken;

    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    public Numbers Numbers { get; } = new();

    public int Passes { get; private set; }

    public bool CanRewind => stream.CanSeek;

    /// <summary>Whether this is the user's own file, in a folder.</summary>
    public bool HasNeighbours => isPath && CanRewind && !isNeighbour;

    public static Input Open(
        string path, ReadOptions options, IProgress<ReadProgress>? progress, CancellationToken cancellationToken)
    {
        // A spreadsheet program may still have the file open.
        const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;
        try
        {
            var stream = new FileStream(
                path, FileMode.Open, FileAccess.Read, Sharing, bufferSize: 0, FileOptions.SequentialScan);
            return new Input(stream, path, isPath: true, options, progress, cancellationToken);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new MatrixFileException(path, null, WhyNotOpened(path, exception), exception);
        }
    }

    /// <summary>Opens a file in the same folder, to be read in place of this one and closed with it.</summary>
    public Input OpenNeighbour(string fileName)
    {
        string path = Path.Combine(Path.GetDirectoryName(Name) ?? "", fileName);
        neighbour = Open(path, Options, progress, Cancellation);
        neighbour.isNeighbour = true;
        return neighbour;
    }

    /// <summary>Starts a pass.</summary>
    public Source Begin()
    {
        if (Passes > 0 && !CanRewind)
            throw NoSecondPass();
        RequireUnchanged();
        Passes++;
        return Rewind();
    }

    /// <summary>Goes back to the first byte, without counting a pass.</summary>
    private Source Rewind()
    {
        long? length = null;
        if (CanRewind)
        {
            stream.Position = origin;
            length = stream.Length - origin;
        }

        digest = Options.Streaming ? new XxHash3() : null;
        var whole = new Packing("") { Length = length, Digest = digest, Reopen = CanRewind ? Rewind : null };
        return new Source(this, stream, whole)
        {
            OnRead = bytes => progress?.Report(new ReadProgress(Passes, bytes, length)),
        };
    }

    /// <summary>Ends a streamed pass. Times are coarse and can be reset, so the bytes are compared too.</summary>
    public void End()
    {
        RequireUnchanged();
        ulong currentDigest = digest!.GetCurrentHashAsUInt64();
        firstDigest ??= currentDigest;
        if (currentDigest != firstDigest)
            throw Changed();
    }

    /// <summary>Says what was skipped or assumed, once however many passes find it.</summary>
    public void Note(string note) => AddOnce(Notes, note);

    /// <summary>Says that the matrix may not be the one that was meant, and what settles it.</summary>
    public void Warn(string warning) => AddOnce(Warnings, warning);

    public bool HasMemoryFor(double bytes) => bytes <= UsableShareOfMemory * availableMemory;

    public void RequireFewEnoughEntries(long count)
    {
        if (count > Limits.EntriesInMemory)
            throw TooLarge($"more than {Limits.EntriesInMemory} entries", streamingHelps: true);
    }

    public void RequireMemoryForMatrix(double bytes) => RequireMemory(bytes, "the matrix", streamingHelps: true);

    public void RequireMemoryForVectors(double bytes) =>
        RequireMemory(bytes, "the vectors that any method needs for a matrix of this shape", streamingHelps: false);

    public void RequireMemory(double bytes, string what, bool streamingHelps)
    {
        if (!HasMemoryFor(bytes))
            throw TooLarge(what, streamingHelps);
    }

    public MatrixFileException TooLarge(string what, bool streamingHelps)
    {
        long megabytes = availableMemory >> 20;
        string remedy = streamingHelps && !Options.Streaming
            ? "Use --stream, after saving it as Matrix Market, .npy, safetensors or HDF5 if it is none of these."
            : "Use a machine with more.";
        return Fail($"there is not enough memory for {what} ({megabytes} MB in all). {remedy}");
    }

    public MatrixFileException Changed() =>
        Fail("the file changed while it was being streamed. Wait until nothing writes to it, and run again.");

    public void Dispose()
    {
        neighbour?.Dispose();
        if (isPath)
            stream.Dispose();
    }

    private static void AddOnce(List<string> remarks, string remark)
    {
        string printable = Escape(remark);
        if (!remarks.Contains(printable))
            remarks.Add(printable);
    }

    private static string WhyNotOpened(string path, Exception exception)
    {
        if (Directory.Exists(path))
            return "this is a folder. Name a file in it.";
        if (exception is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
            return "there is no such file. Check the path.";
        return $"cannot open it. {exception.Message}";
    }

    private MatrixFileException NoSecondPass() => Fail(
        "this needs a second pass, and a pipe can be read only once. Give a file, or drop --stream. "
        + "With --rounds 1, a matrix that is stored by rows takes one pass, and gets a wider interval.");

    private MatrixFileException Fail(string cause) => new(Name, null, cause);

    private void RequireUnchanged()
    {
        if (Stamp.Of(stream, isPath ? name : null) != firstStamp)
            throw Changed();
    }

    /// <summary>What shows a change to the file without reading it.</summary>
    private readonly record struct Stamp(long Length, DateTime Written)
    {
        public static Stamp Of(Stream file, string? path) =>
            file.CanSeek ? new(file.Length, path is null ? default : File.GetLastWriteTimeUtc(path)) : default;
    }
}
