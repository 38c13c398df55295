using System.Text;

namespace NormBound.Formats;

/// <summary>The records of a text table: its lines without blank ones and comments, joined where a quoted cell holds a line break.</summary>
internal sealed class RecordReader(LineReader lines)
{
    private const int MostLinesInARecord = 100;

    private int octaveVariables;

    /// <summary>The line at which the last record starts.</summary>
    public long Line { get; private set; }

    public long Comments { get; private set; }

    /// <summary>The separator that Excel's first line "sep=;" declares.</summary>
    public byte? DeclaredDelimiter { get; private set; }

    /// <summary>The number of rows that Octave's comments declare.</summary>
    public long? DeclaredRows { get; private set; }

    /// <summary>The comments that end in a digit, up to a thousand, which might be rows.</summary>
    public List<(long Line, byte[] Text)> RowLikeComments { get; } = [];

    public bool Next(out ReadOnlySpan<byte> record)
    {
        while (lines.Next(out record))
        {
            Line = lines.Number;
            ReadOnlySpan<byte> text = Cells.Trim(record);
            if (text.IsEmpty)
                continue;
            if (Line == 1 && record.Trim((byte)'"') is { Length: 5 } declaration && Ascii.EqualsIgnoreCase(declaration[..4], "sep="u8))
            {
                DeclaredDelimiter = declaration[4];
            }
            else if (IsComment(text))
            {
                NoteComment(text);
            }
            else
            {
                if (EndsInQuotes(record))
                    record = JoinQuotedLines([.. record]);
                return true;
            }
        }

        return false;
    }

    // A spreadsheet's error value, such as #N/A, starts a row and no comment.
    private static bool IsComment(ReadOnlySpan<byte> text) =>
        text is [(byte)'#' or (byte)'%', ..] or [(byte)'/', (byte)'/', ..] && !Numbers.IsMissing(text.IndexOfAny(",;\t |"u8) is int end and >= 0 ? text[..end] : text);

    // A quote in the middle of a word, as in 5" beam, opens nothing.
    private static bool EndsInQuotes(ReadOnlySpan<byte> record) =>
        record.Count((byte)'"') % 2 == 1 && record.IndexOf((byte)'"') is int first && (first == 0 || ",;\t |"u8.Contains(record[first - 1]));

    private byte[] JoinQuotedLines(byte[] record)
    {
        while (lines.Number - Line < MostLinesInARecord && record.Length < Limits.LineBytes && lines.Next(out ReadOnlySpan<byte> line))
        {
            record = [.. record, (byte)'\n', .. line];
            if (line.Count((byte)'"') % 2 == 1)
                return record;
        }

        throw lines.Source.Fail($"line {Line}", "a quote is opened and never closed. Close or remove it.");
    }

    /// <summary>Octave's text files say in comments what their numbers mean, and not all of them are the rows of one matrix.</summary>
    private void NoteComment(ReadOnlySpan<byte> text)
    {
        Comments++;
        if (RowLikeComments.Count < 1000 && text.TrimEnd(",;|\""u8) is [.., >= (byte)'0' and <= (byte)'9'])
            RowLikeComments.Add((Line, text.ToArray()));

        octaveVariables += text.StartsWith("# name: "u8) ? 1 : 0;
        if (octaveVariables == 1 && text.StartsWith("# rows: "u8))
            DeclaredRows = RowSummary.Integer(text[8..]);
        bool isOtherType = text.StartsWith("# type: "u8)
            && LineReader.Decode(text[8..Math.Min(text.Length, 60)]).Replace("global ", "").Replace("float ", "") is not ("matrix" or "scalar" or "bool matrix" or "bool");
        if (octaveVariables > 1 || (octaveVariables == 1 && (isOtherType || text.StartsWith("# ndims: "u8))))
            throw lines.Fail($"this Octave file holds something other than one full real matrix ({LineReader.Show(text)}). Save the matrix with: B = full(double(A)); save -ascii -double A.txt B");
    }
}
