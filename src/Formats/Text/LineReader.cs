using System.Runtime.CompilerServices;
using System.Text;

namespace NormBound.Formats;

/// <summary>
/// Lines of bytes, ended by LF, CRLF or CR. Numbers are ASCII in UTF-8 and in every Windows code page, so text is decoded
/// only to be shown.
/// </summary>
internal sealed class LineReader
{
    private byte[] buffer = new byte[1 << 17];
    private int start;
    private int end;
    private bool exhausted;

    public LineReader(Source source)
    {
        Source = source;
        if (source.Head.StartsWith(Encoding.UTF8.Preamble))
            source.Skip(Encoding.UTF8.Preamble.Length);
    }

    public Source Source { get; }

    /// <summary>The number of the last line read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>What has been read from the next line on, for a reader that finds the line's end by itself.</summary>
    public ReadOnlySpan<byte> Buffered => new(buffer, start, end - start);

    /// <summary>The source itself, or its translation if it is UTF-16 or UTF-32, which shows in a byte-order mark or in its zeros.</summary>
    public static Source AsUtf8(Source source)
    {
        Encoding? encoding = source.Head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        return encoding is null
            ? source
            : source.Unpack(Encoding.CreateTranscodingStream(source, encoding, Encoding.UTF8, leaveOpen: true), $", in {encoding.WebName.ToUpperInvariant()}");
    }

    public static string Decode(ReadOnlySpan<byte> text) =>
        (System.Text.Unicode.Utf8.IsValid(text) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(text);

    /// <summary>The start of some text, quoted for a message.</summary>
    public static string Show(ReadOnlySpan<byte> text)
    {
        int length = Math.Min(text.Length, 200);
        while (length < text.Length && length > 196 && (text[length] & 0xC0) == 0x80)
            length--;
        return Quote(Decode(text[..length]));
    }

    /// <summary>Gives the next line, which is valid until the call after.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Next(out ReadOnlySpan<byte> line)
    {
        while (true)
        {
            ReadOnlySpan<byte> rest = buffer.AsSpan(start, end - start);
            int length = rest.IndexOfAny((byte)'\n', (byte)'\r');

            // A CR at the end of the buffer may be half of a CRLF.
            if (exhausted || (length >= 0 && length + 1 < rest.Length))
            {
                line = length < 0 ? rest : rest[..length];
                start += length < 0 ? rest.Length : length + (rest[length] == '\r' && length + 1 < rest.Length && rest[length + 1] == '\n' ? 2 : 1);
                Number += rest.IsEmpty ? 0 : 1;
                return !rest.IsEmpty;
            }

            Refill();
        }
    }

    /// <summary>Passes over one line of <see cref="Buffered"/>, with its ending.</summary>
    public void Advance(int length) => (start, Number) = (start + length, Number + 1);

    public MatrixFileException Fail(string cause) => Source.Fail($"line {Number}", cause);

    private void Refill()
    {
        int kept = end - start;
        if (kept >= Limits.LineBytes)
            throw Source.Fail($"line {Number + 1}", $"the line is longer than the limit of {Limits.LineBytes >> 20} MiB. Save the matrix as .npy or Matrix Market.");
        byte[] target = kept > buffer.Length / 2 && buffer.Length < Limits.LineBytes ? GC.AllocateUninitializedArray<byte>(2 * buffer.Length) : buffer;
        buffer.AsSpan(start, kept).CopyTo(target);
        (buffer, start) = (target, 0);
        end = kept + Source.ReadAtLeast(buffer.AsSpan(kept), buffer.Length - kept, throwOnEndOfStream: false);
        exhausted = end < buffer.Length;
    }
}
