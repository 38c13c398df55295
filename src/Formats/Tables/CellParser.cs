using System.Runtime.CompilerServices;
using System.Text;

namespace NormBound.Formats;

/// <summary>Reads the numbers of a text table, and holds the whole table to one decimal mark.</summary>
internal sealed class CellParser(Numbers numbers, byte delimiter, bool? decimalComma)
{
    private const byte Point = (byte)'.';
    private const byte Comma = (byte)',';
    private const byte Unknown = 0;

    private const int DigitsInAGroup = 3;
    private const int LongestGroupedNumber = 60;

    private readonly bool userNamedMark = decimalComma is not null;

    // The decimal mark, and whether it is sure to be one: it might group thousands.
    private byte mark = decimalComma switch { true => Comma, false => Point, null => Unknown };
    private bool isCertain = decimalComma is not null;

    /// <summary>
    /// The first number with a mark, as long as every such number could be a count of thousands, as 1,250 could.
    /// </summary>
    public string? DoubtfulNumber { get; private set; }

    public bool HasDecimalComma => mark == Comma;

    /// <summary>A comma is the usual mark beside semicolons, and a point beside anything else.</summary>
    public bool HasUsualMark => mark == (delimiter == ';' ? Comma : Point);

    /// <summary>A parser for where the mark is known to be a point.</summary>
    public static CellParser ForPoints(Numbers numbers) =>
        new(numbers, Unknown, decimalComma: null) { mark = Point, isCertain = true };

    /// <summary>Whether the cell is a real or a complex number with either mark.</summary>
    public static bool IsNumber(ReadOnlySpan<byte> cell)
    {
        var parser = new CellParser(new Numbers(), Unknown, decimalComma: null);
        return parser.TryParse(cell, out _)
            || parser.TryParseComplex(cell, out _, out _)
            || parser.TryParseGrouped(cell, Comma, out _)
            || parser.TryParseGrouped(cell, Point, out _);
    }

    /// <summary>Reads a number within the range of a double. One written as real has no imaginary part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryParseEntry(ReadOnlySpan<byte> cell, out double real, out double? imaginary)
    {
        imaginary = null;
        if (TryParse(cell, out real))
            return double.IsFinite(real);
        bool isComplex = TryParseComplex(cell, out real, out double part);
        imaginary = part;
        return isComplex && double.IsFinite(real) && double.IsFinite(part);
    }

    /// <summary>Why a cell gives no entry, and the remedy.</summary>
    public string Fault(ReadOnlySpan<byte> cell)
    {
        if (cell.IsEmpty)
            return "the cell is empty. Write a number in it, 0 if that is meant.";
        bool overflows = TryParse(cell, out _) || TryParseComplex(cell, out _, out _);
        if (overflows || !IsNumber(cell))
            return Numbers.Fault(cell, overflows);

        string remedy = delimiter == Unknown
            ? "Make it a plain number."
            : "Use one mark, or if the other groups thousands, give --decimal comma or --decimal point.";
        return $"{ByteText.Show(cell)} does not fit the decimal mark of the other numbers. {remedy}";
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryParse(ReadOnlySpan<byte> cell, out double value)
    {
        if (isCertain && numbers.TryParse(cell, mark, out value))
            return true;
        int markAt = cell.LastIndexOfAny(Point, Comma);
        if (markAt < 0)
            return numbers.TryParse(cell, Point, out value) || TryParseLogical(cell, out value);
        return TryParseMarked(cell, cell[markAt], out value);
    }

    /// <summary>R, pandas and spreadsheets write a logical matrix in words.</summary>
    private static bool TryParseLogical(ReadOnlySpan<byte> cell, out double value)
    {
        bool isTrue = Ascii.EqualsIgnoreCase(cell, "true"u8);
        value = isTrue ? 1 : 0;
        return isTrue || Ascii.EqualsIgnoreCase(cell, "false"u8);
    }

    /// <summary>Reads 1,234,567.8, or with a decimal comma 1.234.567,8.</summary>
    private bool TryParseGrouped(ReadOnlySpan<byte> cell, byte decimalMark, out double value)
    {
        value = 0;
        byte separator = decimalMark == Point ? Comma : Point;
        int wholeLength = cell.Contains(decimalMark) ? cell.IndexOf(decimalMark) : cell.Length;
        bool isGrouped = CountSeparators(cell[..wholeLength], separator) > 0;
        if (!isGrouped || cell[wholeLength..].Contains(separator) || cell.Length > LongestGroupedNumber)
            return false;
        byte[] ungrouped = Array.FindAll(cell.ToArray(), letter => letter != separator);
        return numbers.TryParse(ungrouped, decimalMark, out value);
    }

    /// <summary>How often a mark groups the thousands of a whole number, as in 1,234,567; 0 if it does not.</summary>
    private static int CountSeparators(ReadOnlySpan<byte> number, byte separator)
    {
        ReadOnlySpan<byte> digits = number.TrimStart("+-−"u8);
        for (int i = 0; i < digits.Length; i++)
        {
            bool isBeforeGroup = (digits.Length - i) % (DigitsInAGroup + 1) == 0;
            if (isBeforeGroup ? digits[i] != separator : !char.IsAsciiDigit((char)digits[i]))
                return 0;
        }

        return digits is [>= (byte)'1' and <= (byte)'9', ..] ? digits.Length / (DigitsInAGroup + 1) : 0;
    }

    /// <summary>Reads a cell that has a point or a comma, and learns the table's decimal mark from it.</summary>
    // Each inlined copy of csFastFloat adds to the stack that TryParse clears for every cell.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private bool TryParseMarked(ReadOnlySpan<byte> cell, byte lastMark, out double value)
    {
        value = 0;
        byte found = userNamedMark ? mark : lastMark;
        if (mark != Unknown && found != mark)
            return false;

        // Thousands are ungrouped only where the user or the cell itself says which mark is which.
        bool hasBoth = cell.Contains(Point) && cell.Contains(Comma);
        bool parsed = hasBoth || userNamedMark
            ? TryParseGrouped(cell, found, out value)
            : numbers.TryParse(cell, found, out value);
        if (!parsed)
            return false;

        mark = found;
        isCertain |= hasBoth || !MarkCouldGroup(cell);
        if (isCertain)
            DoubtfulNumber = null;
        else
            DoubtfulNumber ??= ByteText.Show(cell);
        return true;
    }

    private bool TryParseComplex(ReadOnlySpan<byte> cell, out double real, out double imaginary)
    {
        real = 0;
        imaginary = 0;
        if (!ComplexText.TrySplit(cell, out ReadOnlySpan<byte> first, out ReadOnlySpan<byte> second, out int sign))
            return false;
        if (!TryParse(first, out real) || !TryParse(second, out double unsigned))
            return false;
        imaginary = sign * unsigned;
        return true;
    }

    /// <summary>Spreadsheets group thousands, and never separate their cells by blanks.</summary>
    private bool MarkCouldGroup(ReadOnlySpan<byte> cell)
    {
        bool isSurelyDecimal = HasUsualMark && delimiter is ((byte)' ' or (byte)';');
        return !isSurelyDecimal && CountSeparators(cell, mark) == 1;
    }
}
