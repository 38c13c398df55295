namespace NormBound.Formats;

/// <summary>A stream whose bytes are made a piece at a time.</summary>
internal abstract class PieceStream : ForwardStream
{
    /// <summary>What is left of the last piece.</summary>
    protected ReadOnlyMemory<byte> Unread { get; private set; }

    public sealed override int Read(Span<byte> buffer)
    {
        if (Unread.IsEmpty)
            Unread = NextPiece();
        int count = Math.Min(buffer.Length, Unread.Length);
        Unread.Span[..count].CopyTo(buffer);
        Unread = Unread[count..];
        return count;
    }

    /// <summary>The next bytes, which need be valid only until the call after. There are none at the end.</summary>
    protected abstract ReadOnlyMemory<byte> NextPiece();
}
