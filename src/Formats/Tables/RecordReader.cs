using System.Text;

namespace NormBound.Formats;

/// <summary>
/// The records of a text table: its lines without blank ones and comments, joined where a quoted cell holds a line
/// break.
/// </summary>
internal sealed class RecordReader(Source source) : Records(source, declaredDelimiter: null)
{
    private const byte QuoteMark = (byte)'"';
    private const int MostLinesInARecord = 100;

    private readonly LineReader lines = new(source);

    // Records are read before the delimiter is known.
    private static ReadOnlySpan<byte> AnyDelimiter => ",;\t |"u8;

    public override bool Next(out ReadOnlySpan<byte> record)
    {
        long adjacent = lines.Number + 1;
        while (lines.Next(out record))
        {
            Line = lines.Number;
            ReadOnlySpan<byte> text = Cells.Trim(record);
            if (text.IsEmpty)
                continue;
            if (Line == 1 && TryReadDeclaration(record))
                continue;
            if (IsComment(text))
            {
                Comments.Add(Line, text);
                continue;
            }

            FollowsGap = Line > adjacent;
            if (EndsInQuotes(record))
                record = JoinQuotedLines([.. record]);
            return true;
        }

        return false;
    }

    public override string Describe(byte delimiter) => $"text separated by {Delimiters.Describe(delimiter)}";

    public override string Name(long line) => $"line {line}";

    private static bool IsComment(ReadOnlySpan<byte> text)
    {
        if (!Comments.Starts(text))
            return false;

        // A spreadsheet's error value, such as #N/A, starts a row and no comment.
        int end = text.IndexOfAny(AnyDelimiter);
        ReadOnlySpan<byte> firstCell = end < 0 ? text : text[..end];
        return !Numbers.IsMissing(firstCell);
    }

    private static bool HasUnpairedQuote(ReadOnlySpan<byte> text) => text.Count(QuoteMark) % 2 == 1;

    private static bool EndsInQuotes(ReadOnlySpan<byte> record)
    {
        if (!HasUnpairedQuote(record))
            return false;

        // A quote in the middle of a word, as in 5" beam, opens nothing.
        int first = record.IndexOf(QuoteMark);
        return first == 0 || AnyDelimiter.Contains(record[first - 1]);
    }

    /// <summary>Excel's first line "sep=;" declares the delimiter.</summary>
    private bool TryReadDeclaration(ReadOnlySpan<byte> record)
    {
        ReadOnlySpan<byte> declaration = record.Trim(QuoteMark);
        if (declaration.IsEmpty || !Ascii.EqualsIgnoreCase(declaration[..^1], "sep="u8))
            return false;
        DeclaredDelimiter = declaration[^1];
        return true;
    }

    private byte[] JoinQuotedLines(byte[] record)
    {
        while (MayGrow(record) && lines.Next(out ReadOnlySpan<byte> line))
        {
            record = [.. record, (byte)'\n', .. line];
            if (HasUnpairedQuote(line))
                return record;
        }

        throw Fail(Line, "a quote is opened and never closed. Close or remove it.");
    }

    private bool MayGrow(byte[] record) => lines.Number - Line < MostLinesInARecord && record.Length < Limits.LineBytes;
}
