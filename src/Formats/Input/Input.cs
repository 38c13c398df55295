using System.IO.Hashing;

namespace NormBound.Formats;

/// <summary>The user's file or stream, with the options and notes of its reading. It starts each pass, and notices a change between passes.</summary>
internal sealed class Input : IDisposable
{
    private readonly Stream stream;
    private readonly bool isPath;
    private readonly IProgress<ReadProgress>? progress;
    private readonly long origin;
    private readonly (long Length, DateTime Written) stamp;
    private readonly long availableMemory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
    private XxHash3? digest;
    private ulong? firstDigest;

    public Input(Stream stream, string name, bool isPath, ReadOptions options, IProgress<ReadProgress>? progress, CancellationToken cancellationToken)
    {
        (this.stream, Name, this.isPath, Options, this.progress, Cancellation) = (stream, name, isPath, options, progress, cancellationToken);
        origin = stream.CanSeek ? stream.Position : 0;
        stamp = Stamp();
    }

    public string Name { get; }

    public ReadOptions Options { get; }

    public CancellationToken Cancellation { get; }

    public List<string> Notes { get; } = [];

    public int Passes { get; private set; }

    public bool CanRewind => stream.CanSeek;

    public static Input Open(string path, ReadOptions options, IProgress<ReadProgress>? progress, CancellationToken cancellationToken)
    {
        try
        {
            // A spreadsheet program may still have the file open.
            var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0, FileOptions.SequentialScan);
            return new Input(stream, path, isPath: true, options, progress, cancellationToken);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "this is a folder. Name a file in it."
                : exception is FileNotFoundException or DirectoryNotFoundException or ArgumentException ? "there is no such file. Check the path."
                : $"cannot open it. {exception.Message}";
            throw new MatrixFileException(path, null, cause, exception);
        }
    }

    /// <summary>Starts a pass.</summary>
    public Source Begin()
    {
        if (Passes > 0 && !CanRewind)
            throw Fail("this needs a second pass, and a pipe can be read only once. Give a file, or drop --stream. Counterbalance, Dixon and Vanilla read a row-major matrix in one pass.");
        RequireUnchanged();
        Passes++;
        return Rewind();
    }

    public Source Rewind()
    {
        if (CanRewind)
            stream.Position = origin;
        long? length = CanRewind ? stream.Length - origin : null;
        digest = Options.Streaming ? new XxHash3() : null;
        return new Source(this, stream, Name, length) { Digest = digest, OnRead = bytes => progress?.Report(new ReadProgress(Passes, bytes, length)) };
    }

    /// <summary>Ends a streamed pass. Times are coarse and can be reset, so the bytes are compared too.</summary>
    public void End()
    {
        RequireUnchanged();
        ulong current = digest!.GetCurrentHashAsUInt64();
        if ((firstDigest ??= current) != current)
            throw Changed();
    }

    public void Note(string note)
    {
        if (!Notes.Contains(note = Escape(note)))
            Notes.Add(note);
    }

    public void RequireMemory(double bytes, string what, bool streamingHelps)
    {
        if (bytes > 0.9 * availableMemory)
            throw TooLarge(what, streamingHelps);
    }

    public MatrixFileException TooLarge(string what, bool streamingHelps) => Fail(
        $"there is not enough memory for {what} ({availableMemory >> 20} MB in all). "
        + (streamingHelps && !Options.Streaming ? "Use --stream, which reads Matrix Market, .npy and safetensors without holding them." : "Use a machine with more."));

    public MatrixFileException Changed() => Fail("the file changed while it was being streamed. Wait until nothing writes to it, and run again.");

    public void Dispose()
    {
        if (isPath)
            stream.Dispose();
    }

    private MatrixFileException Fail(string cause) => new(Name, null, cause);

    private (long, DateTime) Stamp() => CanRewind ? (stream.Length, isPath ? File.GetLastWriteTimeUtc(Name) : default) : default;

    private void RequireUnchanged()
    {
        if (Stamp() != stamp)
            throw Changed();
    }
}
