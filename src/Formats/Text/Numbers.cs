using System.Globalization;
using System.Runtime.CompilerServices;
using csFastFloat;

namespace NormBound.Formats;

/// <summary>Reads numbers as programs write them, whatever the machine's locale.</summary>
internal static class Numbers
{
    private const int LongestNumber = 2000;

    private static readonly HashSet<string> MissingValues = new(
        [
            "nan", "nan(ind)", "na", "n/a", "<na>", "null", "none", "inf", "infinity", "∞", "missing", "1.#inf", "1.#ind", "1.#qnan",
            "#n/a", "#nv", "#div/0!", "#value!", "#wert!", "#ref!", "#num!", "#name?", "#null!", "#spill!", "#calc!",
        ],
        StringComparer.OrdinalIgnoreCase);

    /// <summary>Reads the whole token. A value beyond the range of double is infinite.</summary>
    public static bool TryParse(ReadOnlySpan<byte> token, byte decimalMark, out double value) =>
        (ParsePrefix(token, decimalMark, out value) == token.Length && !token.IsEmpty) || TryParseUnusual(token, decimalMark, out value);

    /// <summary>Reads an ordinary number from the start of the text, and returns its length or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ParsePrefix(ReadOnlySpan<byte> text, byte decimalMark, out double value)
    {
        // A short integer is the commonest value, and needs no call.
        int first = text.Length > 1 && text[0] == '-' ? 1 : 0, end = first, whole = 0;
        for (uint digit; end < text.Length && end < 9 && (digit = (uint)(text[end] - '0')) <= 9; end++)
            whole = (10 * whole) + (int)digit;
        value = first == 1 ? -whole : whole;

        // csFastFloat throws on bytes that do not start a number, even from TryParse.
        if (end == first || end == text.Length || text[end] <= ' ')
            return end == first ? 0 : end;
        return FastDoubleParser.TryParseDouble(text, out int length, out value, NumberStyles.Float, decimalMark) ? length : 0;
    }

    /// <summary>Whether the token is a program's way of writing NaN, infinity or a missing value.</summary>
    public static bool IsMissing(ReadOnlySpan<byte> token) => token.Length <= 12 && MissingValues.Contains(LineReader.Decode(token).TrimStart('+', '-'));

    /// <summary>Why a token gives no entry, and the remedy.</summary>
    public static string Fault(ReadOnlySpan<byte> token, bool overflows) =>
        overflows ? $"{LineReader.Show(token)} is beyond the range of a double. Scale the matrix down."
        : IsMissing(token) ? $"{LineReader.Show(token)} is a missing or infinite value, so the matrix has no norm. Replace it with a number."
        : $"{LineReader.Show(token)} is not a number. Correct or remove it.";

    /// <summary>A leading plus or mark, the Unicode minus, and Fortran's exponents: 1D+2, and 1.0-100 when three digits crowd out the letter.</summary>
    private static bool TryParseUnusual(ReadOnlySpan<byte> token, byte decimalMark, out double value)
    {
        value = 0;
        if (token.Length > LongestNumber || token.IndexOfAnyInRange((byte)'0', (byte)'9') < 0 || token.Contains((byte)0) || (decimalMark != '.' && token.Contains((byte)'.')))
            return false;
        string text = LineReader.Decode(token).Replace('−', '-').Replace((char)decimalMark, '.').Replace('d', 'e').Replace('D', 'e').Replace('Q', 'e');
        if (text is [.., >= '0' and <= '9', '+' or '-', _, _, _] && text.Contains('.'))
            text = text.Insert(text.Length - 4, "e");
        return double.TryParse(text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent, CultureInfo.InvariantCulture, out value);
    }
}
