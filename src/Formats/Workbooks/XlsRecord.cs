using System.Buffers.Binary;
using System.Text;

namespace NormBound.Formats;

/// <summary>
/// Reads the fields of one record of an .xls workbook in turn. A long record comes in several pieces, and a text may
/// be cut between two.
/// </summary>
internal sealed class XlsRecord(Source source, XlsRecordType type, Queue<ArraySegment<byte>> pieces)
{
    // The flags before the letters of a text.
    private const int IsWide = 1;
    private const int HasPronunciation = 4;
    private const int HasRuns = 8;

    private const int BytesPerRun = 4;

    private ArraySegment<byte> rest = pieces.Dequeue();

    public XlsRecordType Type => type;

    /// <summary>The bytes left in this piece, or if it has ended, in the next.</summary>
    public int Left => rest.Count == 0 && pieces.TryPeek(out ArraySegment<byte> next) ? next.Count : rest.Count;

    public byte Byte() => Take(1)[0];

    public int Word() => BinaryPrimitives.ReadUInt16LittleEndian(Take(sizeof(ushort)));

    public int Integer() => BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)));

    public ReadOnlySpan<byte> Take(int count)
    {
        if (count < 0 || count > Left)
            throw Workbook.Damaged(source, "a record is too short");
        if (count > rest.Count)
            rest = pieces.Dequeue();
        ArraySegment<byte> taken = rest[..count];
        rest = rest[count..];
        return taken;
    }

    /// <summary>A text of Excel 97 or later. Each piece says anew whether its letters take one byte or two.</summary>
    public string UnicodeText(int letters)
    {
        int flags = letters == 0 && Left == 0 ? 0 : Byte();
        long runs = (flags & HasRuns) == 0 ? 0 : Word();
        long trailer = (BytesPerRun * runs) + ((flags & HasPronunciation) == 0 ? 0 : Integer());

        var text = new StringBuilder();
        while (text.Length < letters)
        {
            flags = rest.Count == 0 ? Byte() : flags;
            text.Append((char)((flags & IsWide) == 0 ? Byte() : Word()));
        }

        for (long i = 0; i < trailer; i++)
            Byte();
        return text.ToString();
    }
}
