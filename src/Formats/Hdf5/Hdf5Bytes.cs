using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>
/// An HDF5 file as PureHDF reads it. The library follows a damaged file's pointers in circles, until the stack or the
/// user's patience ends. But it reads at every turn, so it is stopped here.
/// </summary>
internal sealed class Hdf5Bytes(Source source) : ForwardStream
{
    // No step of a sound file reads it nearly this many times over.
    private const int MostReadingsInAStep = 64;
    private const int LeastAllowedBytes = 1 << 22;
    private const int BufferBytes = 4096;

    private readonly BufferedStream file = new(source.Seekable!, BufferBytes);
    private long allowedBytes;

    public override bool CanSeek => true;

    public override long Length { get; } = source.Seekable!.Length;

    public override long Position
    {
        get => file.Position;
        set => file.Position = value;
    }

    /// <summary>Takes a step of the library's, and turns its failure into a refusal.</summary>
    public T Checked<T>(Func<T> step)
    {
        allowedBytes = LeastAllowedBytes + (MostReadingsInAStep * Length);
        return LibraryFailure.Checked(step, Unreadable);
    }

    public override int Read(Span<byte> buffer)
    {
        source.Input.Cancellation.ThrowIfCancellationRequested();
        RuntimeHelpers.EnsureSufficientExecutionStack();
        allowedBytes -= buffer.Length;
        if (allowedBytes < 0)
            throw new InvalidDataException("Its structure goes in circles.");
        return file.Read(buffer);
    }

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

    private MatrixFileException Unreadable(Exception exception)
    {
        // The library may have wrapped the cancellation in an exception of its own.
        source.Input.Cancellation.ThrowIfCancellationRequested();
        const string Cause = "the HDF5 file is damaged or cut short, or uses a feature that is not read";
        return source.Fail(null, $"{Cause}. Copy it again, or if h5py opens it, {Hdf5Dataset.Recipe}", exception);
    }
}
