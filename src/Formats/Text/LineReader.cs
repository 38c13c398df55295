using System.Runtime.CompilerServices;
using System.Text;

namespace NormBound.Formats;

/// <summary>
/// Lines of bytes, ended by LF, CRLF or CR. Numbers are ASCII in UTF-8 and in every Windows code page, so text is
/// decoded only to be shown.
/// </summary>
internal sealed class LineReader
{
    private const byte LineFeed = (byte)'\n';
    private const byte CarriageReturn = (byte)'\r';
    private const int FirstBufferBytes = 1 << 17;

    // The bytes from start to end have been read from the source, and not yet given out.
    private byte[] buffer = new byte[FirstBufferBytes];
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

    /// <summary>False once the file has ended inside a line.</summary>
    public bool HadEnding { get; private set; } = true;

    /// <summary>The bytes of the lines so far, with their endings.</summary>
    public long Offset => Source.Offset - (end - start);

    /// <summary>What has been read from the next line on, for a reader that finds the line's end by itself.</summary>
    public ReadOnlySpan<byte> Buffered => new(buffer, start, end - start);

    /// <summary>Gives the next line, which is valid until the call after.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Next(out ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> rest = Buffered;
        int length = rest.IndexOfAny(LineFeed, CarriageReturn);

        // A CR at the end of the buffer may be half of a CRLF.
        while (!exhausted && (length < 0 || length == rest.Length - 1))
        {
            Refill();
            rest = Buffered;
            length = rest.IndexOfAny(LineFeed, CarriageReturn);
        }

        if (length >= 0)
        {
            line = rest[..length];
            int ending = rest[length..] is [CarriageReturn, LineFeed, ..] ? 2 : 1;
            Advance(length + ending);
            return true;
        }

        // The last line needs no ending.
        line = rest;
        if (rest.IsEmpty)
            return false;
        Advance(rest.Length);
        HadEnding = false;
        return true;
    }

    /// <summary>Passes over one line of <see cref="Buffered"/>, with its ending.</summary>
    public void Advance(int length)
    {
        start += length;
        Number++;
    }

    /// <summary>The value of a token of the last line, which must be a finite number.</summary>
    public double Parse(ReadOnlySpan<byte> token)
    {
        bool parsed = Source.Input.Numbers.TryParse(token, (byte)'.', out double value);
        return parsed && double.IsFinite(value) ? value : throw Fail(Numbers.Fault(token, overflows: parsed));
    }

    public MatrixFileException Fail(string cause) => Source.Fail($"line {Number}", cause);

    /// <summary>For a format whose writers end every line.</summary>
    public void WarnOfCut() => Source.Input.Warn(
        $"line {Number} has no ending, so its last number may be cut short. If it is whole, add a line break");

    /// <summary>Moves the unfinished line to the front of the buffer, and reads on behind it.</summary>
    private void Refill()
    {
        ReadOnlySpan<byte> kept = Buffered;
        if (kept.Length >= Limits.LineBytes)
            throw LineTooLong();
        if (kept.Length > buffer.Length / 2 && buffer.Length < Limits.LineBytes)
            buffer = GC.AllocateUninitializedArray<byte>(2 * buffer.Length);
        kept.CopyTo(buffer);
        start = 0;

        Span<byte> room = buffer.AsSpan(kept.Length);
        int read = Source.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        end = kept.Length + read;
        exhausted = read < room.Length;
    }

    private MatrixFileException LineTooLong() => Source.Fail(
        $"line {Number + 1}",
        $"the line is longer than the limit of {Limits.LineBytes >> 20} MiB. "
        + "Save the matrix as .npy or Matrix Market.");
}
