using System.IO.Compression;

namespace NormBound.Formats;

/// <summary>
/// Unpacks gzip, and throws if it was cut short. The framework's stream just ends there, which would drop a table's last rows
/// without a sign. So one more gzip member is appended to the input: its text comes out only if everything before it was whole.
/// </summary>
internal sealed class CheckedGzipStream : ForwardStream
{
    private static readonly byte[] Marker = [.. Enumerable.Repeat("end of input "u8.ToArray(), 8).SelectMany(bytes => bytes)];

    private readonly Extended input;
    private readonly GZipStream gzip;
    private readonly byte[] window = new byte[1 << 16];
    private int start;
    private int end;
    private bool ended;
    private int heldBack = Marker.Length;

    public CheckedGzipStream(Stream packed) => gzip = new GZipStream(input = new Extended(packed), CompressionMode.Decompress);

    public override int Read(Span<byte> buffer)
    {
        // The last bytes are always held back, since they may be the marker.
        if (end - start <= heldBack && !ended)
        {
            window.AsSpan(start..end).CopyTo(window);
            (start, end) = (0, end - start);
            end += gzip.ReadAtLeast(window.AsSpan(end), window.Length - end, throwOnEndOfStream: false);
            ended = end < window.Length;
            if (ended && !window.AsSpan(0, end).EndsWith(Marker))
                heldBack = input.StoppedInPadding() ? 0 : throw new InvalidDataException("The gzip data is cut short.");
        }

        int count = Math.Min(buffer.Length, end - start - heldBack);
        window.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        base.Dispose(disposing);
    }

    private sealed class Extended(Stream packed) : ForwardStream
    {
        private ReadOnlyMemory<byte> tail = PackedMarker();
        private bool lastWasZero;

        /// <summary>Whether the unpacking stopped by itself, at the zeros with which tar fills its last block.</summary>
        public bool StoppedInPadding()
        {
            int next = 0;
            while (lastWasZero && next == 0)
                next = packed.ReadByte();
            return next < 0;
        }

        public override int Read(Span<byte> buffer)
        {
            int count = packed.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
            lastWasZero = count > 0 && buffer[count - 1] == 0;
            if (count > 0)
                return count;
            tail.Span[..(count = Math.Min(tail.Length, buffer.Length))].CopyTo(buffer);
            tail = tail[count..];
            return count;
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
