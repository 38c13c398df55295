namespace NormBound.Formats;

/// <summary>Splits one record of a text table. A delimiter of ' ' stands for any run of spaces and tabs.</summary>
internal ref struct Cells(ReadOnlySpan<byte> record, byte delimiter)
{
    private ReadOnlySpan<byte> rest = record;
    private bool ended;

    /// <summary>The cell without its quotes and padding.</summary>
    public ReadOnlySpan<byte> Current { get; private set; }

    public bool IsQuoted { get; private set; }

    /// <summary>Whether the record ends inside quotes, so that it goes on in the next line.</summary>
    public bool IsOpen { get; private set; }

    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text)
    {
        // No-break spaces, in UTF-8 and in Windows-1252, come with cells pasted from a page. 0x1A is the end-of-file mark of DOS.
        while (text is [(byte)' ' or (byte)'\t' or 0xA0 or 0x1A, ..] or [0xC2, 0xA0, ..])
            text = text[(text[0] == 0xC2 ? 2 : 1)..];
        while (text is [.., (byte)' ' or (byte)'\t' or 0xA0 or 0x1A])
            text = text[..^(text is [.., 0xC2, 0xA0] ? 2 : 1)];
        return text;
    }

    public bool MoveNext()
    {
        while (rest is [(byte)' ', ..] || (rest is [(byte)'\t', ..] && delimiter != '\t'))
            rest = rest[1..];

        // Between blanks, NumPy and Octave allow a comment after the numbers.
        if (ended || (delimiter == ' ' && rest is [] or [(byte)'#' or (byte)'%'] or [(byte)'#' or (byte)'%', (byte)' ', ..]))
            return false;

        int closing = rest is [(byte)'"', ..] ? ClosingQuote() : 0;
        IsOpen = closing < 0;
        int end = IsOpen ? -1 : delimiter == ' ' ? rest[closing..].IndexOfAny((byte)' ', (byte)'\t') : rest[closing..].IndexOf(delimiter);
        ReadOnlySpan<byte> cell = Trim(end < 0 ? rest : rest[..(closing + end)]);
        IsQuoted = closing > 0 && closing == cell.Length - 1;
        Current = IsQuoted ? Trim(cell[1..^1]) : cell;
        ended = end < 0;
        rest = ended ? [] : rest[(closing + end + 1)..];
        return true;
    }

    private readonly int ClosingQuote()
    {
        for (int at = 1; ; at += 2)
        {
            int next = rest[at..].IndexOf((byte)'"');
            if (next < 0)
                return -1;
            at += next;
            if (at + 1 == rest.Length || rest[at + 1] != '"')
                return at;
        }
    }
}
