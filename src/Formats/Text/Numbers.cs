using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using csFastFloat;

namespace NormBound.Formats;

/// <summary>
/// Reads a file's numbers as programs write them, whatever the machine's locale, and keeps track of what rounding them
/// to double may have lost.
/// </summary>
internal sealed class Numbers
{
    // Two numbers of at most this many significant digits are equal if their doubles are.
    private const int MostReliableDigits = 15;

    // As in e+05.
    private const int UsualExponentLength = 4;

    private const int LongestNumber = 2000;

    // A longer token is none of the missing values, so it need not be decoded.
    private const int LongestMissingValue = 12;

    // Nine digits always fit an int.
    private const int LongestShortInteger = 9;

    // A sign and three digits, as at the end of 1.0-100.
    private const int BareExponentLength = 4;

    private const NumberStyles PlainStyle =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static readonly HashSet<string> MissingValues = new(StringComparer.OrdinalIgnoreCase)
    {
        "nan", "nan(ind)", "na", "n/a", "<na>", "null", "none", "inf", "infinity", "∞", "missing",
        "1.#inf", "1.#ind", "1.#qnan",
        "#n/a", "#nv", "#div/0!", "#value!", "#wert!", "#ref!", "#num!", "#name?", "#null!", "#spill!", "#calc!",
    };

    /// <summary>Whether any number was written in decimal, and was more than a small integer.</summary>
    public bool HasDecimals { get; private set; }

    /// <summary>Whether any number has digits that its double may not show.</summary>
    public bool HasLongNumbers { get; set; }

    /// <summary>Whether any number is too small for a double. It is read as the least one, which is not zero.</summary>
    public bool HasUnderflow { get; private set; }

    /// <summary>Reads the whole token. A value beyond the range of double is infinite.</summary>
    public bool TryParse(ReadOnlySpan<byte> token, byte decimalMark, out double value)
    {
        int length = ParsePrefix(token, decimalMark, out value);
        if (length == token.Length && !token.IsEmpty)
            return true;
        return TryParseUnusual(token, decimalMark, out value);
    }

    /// <summary>Reads an ordinary number from the start of the text, and returns its length or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ParsePrefix(ReadOnlySpan<byte> text, byte decimalMark, out double value)
    {
        // A short integer is the commonest value, and needs no call.
        bool isNegative = text.Length > 1 && text[0] == '-';
        int firstDigit = isNegative ? 1 : 0;
        int end = firstDigit;
        int whole = 0;
        while (end < text.Length && end < LongestShortInteger)
        {
            uint digit = (uint)(text[end] - '0');
            if (digit > 9)
                break;
            whole = (10 * whole) + (int)digit;
            end++;
        }

        value = isNegative ? -whole : whole;

        // csFastFloat throws on bytes that do not start a number, even from TryParse.
        if (end == firstDigit)
            return 0;
        if (end == text.Length || text[end] <= ' ')
            return end;
        bool parsed = FastDoubleParser.TryParseDouble(text, out int length, out value, NumberStyles.Float, decimalMark);
        if (parsed && (value == 0 || !HasLongNumbers))
            value = NoteRounding(text[..length], value);
        return parsed ? length : 0;
    }

    /// <summary>The sizes on a header's line; null unless it holds only whole numbers from 0 up.</summary>
    public static long[]? Sizes(string line)
    {
        long[] sizes = Array.ConvertAll(ByteText.Words(line), SizeOrNegative);
        return sizes.Any(size => size < 0) ? null : sizes;

        static long SizeOrNegative(string word) =>
            long.TryParse(word, CultureInfo.InvariantCulture, out long size) ? size : -1;
    }

    /// <summary>Whether the token is a program's way of writing NaN, infinity or a missing value.</summary>
    public static bool IsMissing(ReadOnlySpan<byte> token)
    {
        if (token.Length > LongestMissingValue)
            return false;
        string unsigned = ByteText.Decode(token).TrimStart('+', '-');
        return MissingValues.Contains(unsigned);
    }

    /// <summary>Why a token gives no entry, and the remedy.</summary>
    public static string Fault(ReadOnlySpan<byte> token, bool overflows)
    {
        string shown = ByteText.Show(token);
        if (overflows)
            return $"{shown} is beyond the range of a double. Scale the matrix down.";
        if (IsMissing(token))
            return $"{shown} is a missing or infinite value, so the matrix has no norm. Replace it with a number.";
        return $"{shown} is not a number. Correct or remove it.";
    }

    /// <summary>A leading plus or mark, the Unicode minus, and Fortran's exponents.</summary>
    private bool TryParseUnusual(ReadOnlySpan<byte> token, byte decimalMark, out double value)
    {
        value = 0;
        if (token.Length > LongestNumber || token.Contains((byte)0))
            return false;
        bool hasDigit = token.ContainsAnyInRange((byte)'0', (byte)'9');
        bool hasStrayPoint = decimalMark != '.' && token.Contains((byte)'.');
        if (!hasDigit || hasStrayPoint)
            return false;

        string text = ByteText.Decode(token).Replace('−', '-').Replace((char)decimalMark, '.');
        string plain = WithPlainExponent(text);
        if (!double.TryParse(plain, PlainStyle, CultureInfo.InvariantCulture, out value))
            return false;
        value = NoteRounding(Encoding.ASCII.GetBytes(plain), value);
        return true;
    }

    /// <summary>Returns the value, or the least double of its sign if it has underflowed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double NoteRounding(ReadOnlySpan<byte> number, double value)
    {
        HasDecimals = true;
        int exponentLength = number is [.., (byte)'e' or (byte)'E', _, _, _] ? UsualExponentLength : 0;
        bool isShort = number.Length - exponentLength <= MostReliableDigits;
        return isShort && double.IsNormal(value) ? value : NoteDigits(number, value);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private double NoteDigits(ReadOnlySpan<byte> number, double value)
    {
        int exponentAt = number.IndexOfAny((byte)'e', (byte)'E');
        ReadOnlySpan<byte> digits = exponentAt < 0 ? number : number[..exponentAt];
        int first = digits.IndexOfAnyInRange((byte)'1', (byte)'9');
        if (first < 0)
            return value;

        int last = digits.LastIndexOfAnyInRange((byte)'1', (byte)'9');
        HasLongNumbers |= last - first >= MostReliableDigits || !double.IsNormal(value);
        HasUnderflow |= value == 0;
        return value == 0 ? Math.CopySign(double.Epsilon, value) : value;
    }

    /// <summary>Fortran writes 1D+2, and 1.0-100 when three digits crowd out the letter.</summary>
    private static string WithPlainExponent(string number)
    {
        string text = number.Replace('d', 'e').Replace('D', 'e').Replace('Q', 'e');
        bool lacksLetter = text is [.., >= '0' and <= '9', '+' or '-', _, _, _] && text.Contains('.');
        return lacksLetter ? text.Insert(text.Length - BareExponentLength, "e") : text;
    }
}
