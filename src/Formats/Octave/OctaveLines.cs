using System.Text;

namespace NormBound.Formats;

/// <summary>The lines of Octave's text format: those with a key, as in "# rows: 3", and those with data.</summary>
internal sealed class OctaveLines(Source source)
{
    // Longer than any name or type.
    private const int MostKeyLineBytes = 1000;

    private readonly LineReader lines = new(source);

    // The line that has been looked at and not yet used. The key is null if it is data.
    private bool isPending;
    private string? key;
    private string value = "";
    private byte[] data = [];

    public Source Source => source;

    public bool IsAt(string wanted) => Peek() && key == wanted;

    /// <summary>The value of the next line, which must have this key.</summary>
    public string Require(string wanted)
    {
        if (!IsAt(wanted))
            throw Broken($"a line '# {wanted}: ...' is missing");
        isPending = false;
        return value;
    }

    public long RequireCount(string wanted) =>
        Numbers.Sizes(Require(wanted)) is [long count] ? count : throw Broken($"{Quote(value)} is not a size");

    /// <summary>Passes over the rest of a variable, and gives the next one's name; null at the end.</summary>
    public string? NextName() => SkipTo("name") ? Require("name") : null;

    public string RequireName() => NextName() ?? throw source.CutShort("the end of a struct or a cell array");

    /// <summary>Passes over lines up to one with this key, but not into the next variable.</summary>
    public bool SkipTo(string wanted)
    {
        while (Peek(keepsData: false) && key != wanted && key != "name")
            isPending = false;
        return IsAt(wanted);
    }

    /// <summary>Rows and columns, or a number of dimensions and a line with the sides.</summary>
    public long[] ReadShape()
    {
        if (!IsAt("ndims"))
            return [RequireCount("rows"), RequireCount("columns")];

        long dimensions = RequireCount("ndims");
        string text = NextData(out ReadOnlySpan<byte> line) ? ByteText.DecodeStart(line, MostKeyLineBytes) : "";
        long[]? sides = Numbers.Sizes(text);
        return sides?.Length == dimensions ? sides : throw Broken($"an array does not give its {dimensions} sides");
    }

    /// <summary>Text is passed over by its length, since it may hold lines that look like a variable.</summary>
    public void SkipStrings()
    {
        if (IsAt("ndims"))
        {
            SkipText(ArrayShape.Count(ReadShape()));
            return;
        }

        long rows = IsAt("elements") ? RequireCount("elements") : 1;
        for (long row = 0; row < rows; row++)
            SkipText(RequireCount("length"));
    }

    /// <summary>The variable's next line of data, which is valid until the call after.</summary>
    public bool NextData(out ReadOnlySpan<byte> line)
    {
        line = data;
        if (isPending)
        {
            isPending = key is not null;
            return !isPending;
        }

        return NextLine(out line) && !TakeKey(line);
    }

    public void WarnIfCutInsideLine()
    {
        if (!lines.HadEnding)
            lines.WarnOfCut();
    }

    public double Parse(ReadOnlySpan<byte> token) => lines.Parse(token);

    public MatrixFileException Fail(string cause) => lines.Fail(cause);

    public MatrixFileException Broken(string cause) =>
        lines.Fail($"the Octave file is broken: {cause}. It was cut short or edited: save it again.");

    private void SkipText(long bytes)
    {
        long start = lines.Offset;
        while (lines.Offset - start < bytes)
        {
            if (!lines.Next(out _))
                throw source.CutShort("the end of a text");
        }
    }

    private bool Peek(bool keepsData = true)
    {
        if (isPending)
            return true;
        if (!NextLine(out ReadOnlySpan<byte> line))
            return false;

        if (!TakeKey(line))
        {
            key = null;
            data = keepsData ? line.ToArray() : [];
            isPending = true;
        }

        return true;
    }

    /// <summary>The next line that is neither blank nor a comment without a key.</summary>
    private bool NextLine(out ReadOnlySpan<byte> line)
    {
        while (lines.Next(out line))
        {
            line = Cells.Trim(line);
            if (!line.IsEmpty && (!IsComment(line) || line.Contains((byte)':')))
                return true;
        }

        return false;
    }

    private static bool IsComment(ReadOnlySpan<byte> line) => line[0] is (byte)'#' or (byte)'%';

    private bool TakeKey(ReadOnlySpan<byte> line)
    {
        if (!IsComment(line))
            return false;

        int colon = line.IndexOf((byte)':');
        key = Encoding.Latin1.GetString(line[1..Math.Clamp(colon, 1, MostKeyLineBytes)]).Trim();
        value = ByteText.DecodeStart(line[(colon + 1)..], MostKeyLineBytes).Trim();
        isPending = true;
        return true;
    }
}
