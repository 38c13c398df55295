using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace NormBound.Formats;

/// <summary>
/// A matrix pasted from a program: nested, as JSON, Python and NumPy write [[1, 2], [3, 4]]; or flat, as MATLAB writes
/// [1 2; 3 4], where a line break ends a row too.
/// </summary>
internal sealed partial class MatrixLiteral(LineReader lines) : MatrixData(lines.Source)
{
    private const int MostBytesAround = 1000;

    private static readonly SearchValues<byte> EndsOfNumber = SearchValues.Create(" \t,;[]#%"u8);

    private readonly LiteralRows rows = new(lines);
    private readonly LiteralDoubts doubts = new(lines.Source.Input);
    private readonly StringBuilder suffix = new();
    private int depth;
    private bool isCall;

    // The depth at which the numbers lie, or 0 before the first.
    private int depthOfNumbers;

    // Whether the last thing read was a number or a closing bracket, which a comma must follow.
    private bool mayTakeComma;
    private bool hasSemicolons;

    private static ReadOnlySpan<byte> Continuation => "..."u8;

    public override LinearOperator Load()
    {
        ReadLine(FindOpening());
        while (lines.Next(out ReadOnlySpan<byte> line))
            ReadLine(line);
        if (depth > 0)
            throw lines.Fail("the file ends before the matrix's closing bracket. It was cut short: paste it again.");
        RequirePlainSuffix();
        Limits.CheckShape(Source, null, rows.Rows, rows.Columns, rows.Values.Count);

        var grid = new Grid(rows.Values.ToArray(), rows.Rows, rows.Columns, rows.Values.IsComplex);
        if (Source.Input.Options.ListsEntries)
            return LoadAs(new TableData(new GridRecords(Source, grid, "brackets")));

        doubts.Review(grid, hasSemicolons);
        Format = "a matrix in brackets";
        return Dense(grid);
    }

    // After a call come its other arguments, such as dtype=float32. No operator may follow.
    [GeneratedRegex(@"^(\s*,\s*\w+\s*=\s*([\w.:'""<>]+|\([0-9, ]*\)))*\s*,?\s*\)[\s;]*$")]
    private static partial Regex EndOfCall();

    /// <summary>Passes over what precedes the matrix, and gives the rest of its first line.</summary>
    private ReadOnlySpan<byte> FindOpening()
    {
        while (lines.Next(out ReadOnlySpan<byte> line))
        {
            line = Cells.Trim(line);
            string start = Encoding.Latin1.GetString(line[..Math.Min(line.Length, MostBytesAround)]);
            if (LiteralOpening.Opening().Match(start) is { Success: true } opening)
            {
                isCall = opening.Groups["call"].Success;
                depth = 1;
                return line[opening.Length..];
            }

            if (start.Length > 0 && !Comments.Starts(line))
                Source.Input.Note($"skipped line {lines.Number} as a title: {ByteText.Show(line)}");
        }

        throw lines.Fail("the matrix's opening bracket was not found. Remove what precedes it.");
    }

    private void ReadLine(ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> rest = Cells.Trim(line);
        while (rest is not ([] or [(byte)'#' or (byte)'%', ..] or [(byte)'/', (byte)'/', ..] or [(byte)'`', ..]))
        {
            // MATLAB carries a row on to the next line with three dots. NumPy's stand for what it left out.
            if (depth == 1 && depthOfNumbers < 2 && !isCall && rest.SequenceEqual(Continuation))
                return;
            int length = depth == 0 ? ReadOutside(rest) : ReadInside(rest);
            rest = Cells.Trim(rest[length..]);
        }

        if (depth != 1 || isCall || !rows.IsRowOpen)
            return;
        rows.EndRow();
        if (rows.Rows == 1)
            doubts.ObserveFirstLine(Cells.Trim(line), rows.Columns);
    }

    /// <summary>Reads one character after the matrix. Rows may each have brackets, with none around all.</summary>
    private int ReadOutside(ReadOnlySpan<byte> text)
    {
        bool isBetweenRows = !isCall && !hasSemicolons && depthOfNumbers == 1 && suffix.ToString() is ("" or ",");
        if (text[0] == '[' && isBetweenRows)
        {
            suffix.Clear();
            depth = 1;
            mayTakeComma = false;
            return 1;
        }

        suffix.Append((char)text[0]);
        return suffix.Length <= MostBytesAround ? 1 : throw TextFollows();
    }

    /// <summary>Reads a mark or a number, and returns its length.</summary>
    private int ReadInside(ReadOnlySpan<byte> text)
    {
        byte mark = text[0];
        if (!EndsOfNumber.Contains(mark))
            return ReadNumber(text);

        if (mark == '[')
            Open();
        else if (mark == ']')
            Close();
        else if (mark == ';')
            EndRowBySemicolon();
        else if (!mayTakeComma)
            throw lines.Fail("a number is missing before a comma. Write one, 0 if that is meant.");
        mayTakeComma = mark == ']';
        return 1;
    }

    private void Open()
    {
        depth++;
        if (depth > 2)
            throw lines.Fail("the brackets are nested more than two deep, so this is no matrix. Paste a 2-D slice.");
        if (depthOfNumbers == 1)
            throw Uneven();
    }

    private void Close()
    {
        if (depth == 2 || rows.IsRowOpen)
            rows.EndRow();
        depth--;
    }

    private void EndRowBySemicolon()
    {
        if (depth == 2)
            throw lines.Fail("a matrix put together from blocks is not read. Paste it as the program prints it.");
        hasSemicolons = true;
        if (rows.IsRowOpen)
            rows.EndRow();
    }

    private int ReadNumber(ReadOnlySpan<byte> text)
    {
        int length = LengthOfNumber(text);
        rows.Add(text[..length]);
        doubts.ObserveSeparator(text[length..]);
        if (depthOfNumbers != 0 && depthOfNumbers != depth)
            throw Uneven();
        depthOfNumbers = depth;
        mayTakeComma = true;
        return length;
    }

    /// <summary>Blanks may lie inside a complex number: in 1 + 2i, and in nested brackets in NumPy's 1. +2.j.</summary>
    private int LengthOfNumber(ReadOnlySpan<byte> text)
    {
        int end = EndOfWord(text, 0);
        if (text[end..] is not [(byte)' ', ..] || ComplexText.EndsInUnit(text[..end]))
            return end;

        int next = text.Length - text[end..].TrimStart((byte)' ').Length;
        bool hasSign = text[end - 1] is (byte)'+' or (byte)'-';
        if (text[next..] is [(byte)'+' or (byte)'-', (byte)' ', ..])
        {
            hasSign = true;
            next = text.Length - text[(next + 1)..].TrimStart((byte)' ').Length;
        }

        ReadOnlySpan<byte> part = text[next..EndOfWord(text, next)];
        bool isNumPyPart = (depth == 2 || isCall) && part is [(byte)'+' or (byte)'-', .., (byte)'j'];
        bool isImaginary = ComplexText.EndsInUnit(part.TrimEnd((byte)')')) && !ComplexText.HasBothParts(part);
        return (hasSign || isNumPyPart) && isImaginary ? next + part.Length : end;
    }

    private static int EndOfWord(ReadOnlySpan<byte> text, int start)
    {
        int length = text[start..].IndexOfAny(EndsOfNumber);
        return length < 0 ? text.Length : start + length;
    }

    private void RequirePlainSuffix()
    {
        string text = suffix.ToString();
        bool isPlain = isCall ? EndOfCall().IsMatch(text) : text.Trim(',', ';').Length == 0;
        if (!isPlain)
            throw TextFollows();
    }

    private MatrixFileException Uneven() =>
        lines.Fail("numbers and rows in brackets stand side by side. Put every row in brackets, or none.");

    private MatrixFileException TextFollows() => lines.Fail(
        $"the matrix is followed by {Quote(suffix.ToString())}, which is not read. Keep one matrix, and nothing else.");
}
