namespace NormBound.Formats;

/// <summary>Bytes that have been taken from a stream and not yet handed on.</summary>
internal sealed class Lookahead : PieceStream
{
    public Queue<byte[]> Pieces { get; } = new();

    protected override ReadOnlyMemory<byte> NextPiece() => Pieces.TryDequeue(out byte[]? piece) ? piece : default;
}
