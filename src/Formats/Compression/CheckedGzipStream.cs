using System.IO.Compression;

namespace NormBound.Formats;

/// <summary>
/// Unpacks gzip, and throws if it was cut short or a later member is damaged. The framework's stream just ends there,
/// which would drop a table's last rows without a sign. So one more gzip member is appended to the input: its text,
/// the marker, comes out only if everything before it was whole.
/// </summary>
internal sealed class CheckedGzipStream : PieceStream
{
    private const int WindowBytes = 1 << 16;
    private const int MarkerRepeats = 8;

    private static readonly byte[] Marker =
        [.. Enumerable.Repeat("end of input "u8.ToArray(), MarkerRepeats).SelectMany(bytes => bytes)];

    private readonly BlockedGzip? blocks;
    private readonly MarkedInput input;
    private readonly GZipStream gzip;

    private readonly byte[] window = new byte[WindowBytes];

    // The last bytes of a full window are held back for the next, since they may be the marker.
    private int heldBack;
    private bool ended;

    public CheckedGzipStream(Source packed)
    {
        blocks = BlockedGzip.Of(packed);
        input = new MarkedInput(packed, blocks);
        gzip = new GZipStream(input, CompressionMode.Decompress);
    }

    public static bool Recognises(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, ..];

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        base.Dispose(disposing);
    }

    protected override ReadOnlyMemory<byte> NextPiece()
    {
        if (ended)
            return default;
        window.AsSpan(^heldBack..).CopyTo(window);
        Span<byte> room = window.AsSpan(heldBack);
        int end = heldBack + gzip.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        ended = end < window.Length;
        heldBack = Marker.Length;
        return ended ? LastPiece(window.AsMemory(0, end)) : window.AsMemory(..^heldBack);
    }

    private ReadOnlyMemory<byte> LastPiece(ReadOnlyMemory<byte> rest)
    {
        // If the marker was never reached, the last bytes are data.
        if (!rest.Span.EndsWith(Marker))
            return input.StoppedInPadding() ? rest : throw new InvalidDataException("The gzip data is not whole.");
        blocks?.ReviewEnd();
        return rest[..^Marker.Length];
    }

    /// <summary>
    /// The packed bytes, and then the packed marker. The last byte of each piece that is not zero is held back for the
    /// next read. So if unpacking stops before any such byte, one is left here to show it.
    /// </summary>
    private sealed class MarkedInput(Stream packed, BlockedGzip? blocks) : PieceStream
    {
        private readonly byte[] piece = new byte[WindowBytes];
        private ReadOnlyMemory<byte> fetched;
        private bool reachedTail;

        /// <summary>Whether unpacking stopped by itself, at the zeros with which tar fills its last block.</summary>
        public bool StoppedInPadding()
        {
            if (reachedTail || Unread.Span.ContainsAnyExcept((byte)0))
                return false;
            while (!fetched.Span.ContainsAnyExcept((byte)0))
            {
                if (!FetchPiece())
                    return true;
            }

            return false;
        }

        protected override ReadOnlyMemory<byte> NextPiece()
        {
            if (reachedTail)
                return default;
            reachedTail = fetched.IsEmpty && !FetchPiece();
            if (reachedTail)
                return PackedMarker();

            int lastNonzero = fetched.Span.LastIndexOfAnyExcept((byte)0);
            ReadOnlyMemory<byte> next = lastNonzero > 0 ? fetched[..lastNonzero] : fetched;
            fetched = fetched[next.Length..];
            return next;
        }

        private bool FetchPiece()
        {
            int count = packed.ReadAtLeast(piece, piece.Length, throwOnEndOfStream: false);
            fetched = piece.AsMemory(0, count);
            blocks?.Observe(fetched.Span);
            return count > 0;
        }

        private static byte[] PackedMarker()
        {
            var member = new MemoryStream();
            using (var writer = new GZipStream(member, CompressionLevel.Optimal))
                writer.Write(Marker);
            return member.ToArray();
        }
    }
}
