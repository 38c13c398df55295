using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace NormBound.Formats;

/// <summary>
/// A block of numbers in a Fortran format. Fields have fixed widths, and may touch. But SciPy and others do not keep
/// to the widths that they declare, so a line that blanks split into the right number of fields is read that way.
/// </summary>
/// <param name="lines">The file, before the block's first line.</param>
/// <param name="format">The block's format.</param>
/// <param name="count">The numbers in the block.</param>
/// <param name="what">What they are, for a message.</param>
internal sealed class FortranFields(LineReader lines, FortranFormat format, long count, string what)
{
    private readonly Numbers numbers = lines.Source.Input.Numbers;
    private readonly Queue<double> ofLine = new();
    private readonly List<Range> fields = [];
    private long parsed;

    public double Next()
    {
        while (ofLine.Count == 0)
            ReadLine();
        return ofLine.Dequeue();
    }

    /// <summary>The next number, which must be a whole one in a range.</summary>
    public int NextInteger(long least, long most)
    {
        double number = Next();
        if (!double.IsInteger(number) || number < least || number > most)
            throw OutOfRange(number, least, most);
        return (int)number;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadLine()
    {
        if (!lines.Next(out ReadOnlySpan<byte> line))
            throw EndsEarly();
        int untrimmedLength = line.Length;
        line = line.TrimEnd(" \t\u001a"u8);

        long left = count - parsed;
        int expected = (int)Math.Min(format.PerLine, left);
        SplitAtBlanks(line);
        if (format.Width == 0 && fields.Count > left)
            throw WrongFields(line, expected);
        if (format.Width > 0 && (fields.Count != expected || HasSplitExponent(line)))
            SplitByWidth(line, expected);

        bool isShort = untrimmedLength < format.Indent + (expected * format.Width) && !IsOneNarrower(line, expected);
        if (!lines.HadEnding && isShort)
        {
            if (IsCutInsideField(line, expected))
                throw EndsEarly();
            lines.WarnOfCut();
        }

        foreach (Range field in fields)
            ofLine.Enqueue(Parse(line[field]));
        parsed += fields.Count;
    }

    // Old programs wrote a blank for an exponent's plus, as in 1.0E 05.
    private static bool HasSplitExponent(ReadOnlySpan<byte> line) =>
        line.IndexOf("E "u8) >= 0 || line.IndexOf("D "u8) >= 0;

    private void SplitAtBlanks(ReadOnlySpan<byte> line)
    {
        fields.Clear();
        foreach (Range field in line.SplitAny(" \t"u8))
        {
            if (!line[field].IsEmpty)
                fields.Add(field);
        }
    }

    private void SplitByWidth(ReadOnlySpan<byte> line, int expected)
    {
        int width = IsOneNarrower(line, expected) ? format.Width - 1 : format.Width;
        int end = format.Indent + (expected * width);

        // Only a card's last eight columns may hold something else.
        const int CardColumns = 72;
        bool hasSurplus = line.Length > end
            && line[end..Math.Clamp(CardColumns, end, line.Length)].ContainsAnyExcept((byte)' ');
        if (line.Length <= end - width || hasSurplus)
            throw WrongFields(line, expected);

        fields.Clear();
        for (int start = format.Indent; start < end; start += width)
            fields.Add(start..Math.Min(start + width, line.Length));
    }

    /// <summary>SciPy's real fields are one narrower than it says. Each ends in its exponent.</summary>
    private bool IsOneNarrower(ReadOnlySpan<byte> line, int expected)
    {
        int width = format.Width - 1;
        if (width < 1 || line.Length != format.Indent + (expected * width))
            return false;
        for (int start = format.Indent; start < line.Length; start += width)
        {
            ReadOnlySpan<byte> field = line.Slice(start, width);
            if (field is not ([.., (byte)'E', _, _, > (byte)' '] or [.., (byte)'E', _, _, _, > (byte)' ']))
                return false;
        }

        return true;
    }

    /// <summary>Numbers end at the right of their fields. A last line that does not has lost digits.</summary>
    private bool IsCutInsideField(ReadOnlySpan<byte> line, int expected)
    {
        if (expected == 1)
            return line[0] == ' ' && line.Length < format.Indent + format.Width - 1;
        int firstEnd = fields[0].End.Value - format.Indent;
        bool isAligned = firstEnd == format.Width || firstEnd == format.Width - 1;
        return isAligned && line[0] == ' ' && line.Length < format.Indent + (expected * firstEnd);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Parse(ReadOnlySpan<byte> field)
    {
        ReadOnlySpan<byte> text = field.Trim((byte)' ');
        bool isAsWritten = (format.Decimals == 0 || text.Contains((byte)'.'))
            && (format.Scale == 0 || text.ContainsAny("EeDd"u8));
        if (isAsWritten && numbers.TryParse(text, (byte)'.', out double value) && double.IsFinite(value))
            return value;
        return ParseAsFortran(text);
    }

    /// <summary>Blanks count for nothing, an exponent needs no letter, and the format may move the point.</summary>
    private double ParseAsFortran(ReadOnlySpan<byte> field)
    {
        string text = Encoding.Latin1.GetString(field).Replace(" ", "");
        if (text.Length == 0)
            return 0;

        int split = text.IndexOfAny(['E', 'e', 'D', 'd', 'Q', 'q', '+', '-'], startIndex: 1);
        string digits = split < 0 ? text : text[..split];
        string exponentText = split < 0 ? "0" : text[(char.IsAsciiLetter(text[split]) ? split + 1 : split)..];
        if (!int.TryParse(exponentText, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int exponent))
            throw lines.Fail(Numbers.Fault(field, overflows: false));

        int impliedDecimals = digits.Contains('.') ? 0 : format.Decimals;
        long power = (long)exponent - impliedDecimals - (split < 0 ? format.Scale : 0);
        string plain = string.Create(CultureInfo.InvariantCulture, $"{digits}e{power}");
        bool isNumber = numbers.TryParse(Encoding.Latin1.GetBytes(plain), (byte)'.', out double value);
        if (!isNumber || !double.IsFinite(value))
            throw lines.Fail(Numbers.Fault(field, overflows: isNumber));
        if (impliedDecimals > 0 && value != 0)
            WarnOfImpliedPoint();
        if (split < 0 && format is { Scale: not 0, Letter: not 'F' } && value != 0)
            WarnOfScale();
        return value;
    }

    private void WarnOfImpliedPoint() => lines.Source.Input.Warn(
        $"some values have no decimal point, so as in Fortran their last {format.Decimals} digits were read as "
        + "decimals. Write the points");

    private void WarnOfScale() => lines.Source.Input.Warn(
        $"some values lack the exponent that their format writes, so as in Fortran its scale factor {format.Scale}P "
        + "was undone. Write the exponents, or remove the factor");

    private MatrixFileException EndsEarly() => lines.Fail(
        $"the file ends before the last of its {count} {what}. It was cut short, or its header is wrong.");

    private MatrixFileException WrongFields(ReadOnlySpan<byte> line, int expected) => lines.Fail(
        $"by the header this line holds {expected} {what}, and {ByteText.Show(line)} does not. "
        + "Correct this line or the header.");

    private MatrixFileException OutOfRange(double number, long least, long most)
    {
        string shown = number.ToString(CultureInfo.InvariantCulture);
        return lines.Fail(
            $"among the {what}, {shown} is not a whole number from {least} to {most}. Correct it, or the header.");
    }
}
