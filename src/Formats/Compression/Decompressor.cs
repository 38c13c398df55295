using SharpCompress.Compressors;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;
using SharpCompress.Compressors.ZStandard;

namespace NormBound.Formats;

/// <summary>
/// Unpacks bzip2, xz or zstd. A file may be several packed streams in a row, and the library may stop after the first.
/// So whatever it leaves unread, apart from zeros, must be another.
/// </summary>
internal sealed class Decompressor(Source source, Func<Stream, Stream> openStream) : PieceStream
{
    private const int WindowBytes = 1 << 16;

    private readonly PackedBytes packed = new(source);
    private readonly byte[] window = new byte[WindowBytes];
    private Stream? decoder;

    // "BZh", a digit for the size of the blocks, and the start of the signature of a block or of the end.
    public static bool IsBzip2(ReadOnlySpan<byte> head) =>
        head.StartsWith("BZh"u8) && head is [_, _, _, _, 0x31, 0x41, ..] or [_, _, _, _, 0x17, 0x72, ..];

    public static bool IsXz(ReadOnlySpan<byte> head) => head is [0xFD, (byte)'7', (byte)'z', (byte)'X', ..];

    // A frame of data, or one to be skipped, with which pzstd starts.
    public static bool IsZstd(ReadOnlySpan<byte> head) =>
        head is [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..];

    public static Stream Bzip2(Source source) => new Decompressor(
        source,
        packed => BZip2Stream.Create(
            packed, CompressionMode.Decompress, decompressConcatenated: false, leaveOpen: true));

    public static Stream Xz(Source source) => new Decompressor(source, packed => new XZStream(packed));

    public static Stream Zstd(Source source) => new Decompressor(source, packed => new DecompressionStream(packed));

    protected override ReadOnlyMemory<byte> NextPiece()
    {
        while (decoder is not null || HasAnotherStream())
        {
            int count = LibraryFailure.Checked(Decode, Refusal);
            if (count > 0)
                return window.AsMemory(0, count);
            decoder!.Dispose();
            decoder = null;
        }

        return default;
    }

    private bool HasAnotherStream()
    {
        while (packed.Peek() == 0)
            packed.ReadByte();
        return packed.Peek() > 0;
    }

    private int Decode()
    {
        decoder ??= openStream(packed);
        return decoder.Read(window, 0, window.Length);
    }

    private Exception Refusal(Exception failure) => failure is OutOfMemoryException
        ? source.Input.TooLarge("the dictionary that it was packed with", streamingHelps: false)
        : new InvalidDataException(failure.Message, failure);
}
