using System.Runtime.CompilerServices;
using System.Text;

namespace NormBound.Formats;

/// <summary>Reads the numbers of a text table, and holds the whole table to one decimal mark.</summary>
internal sealed class CellParser(byte delimiter, bool? decimalComma)
{
    private const byte Point = (byte)'.';
    private const byte Comma = (byte)',';

    private byte mark = decimalComma switch { true => Comma, false => Point, null => 0 };
    private bool isCertain = decimalComma is not null;

    /// <summary>The first number with a mark, as long as every such number could be a count of thousands, as 1,250 could.</summary>
    public string? DoubtfulNumber { get; private set; }

    public bool HasDecimalComma => mark == Comma;

    /// <summary>Whether the cell is a number with either mark.</summary>
    public static bool IsNumber(ReadOnlySpan<byte> cell) => new CellParser(0, null).TryParse(cell, out _) || Ungroup(cell, Comma, out _) || Ungroup(cell, Point, out _);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryParse(ReadOnlySpan<byte> cell, out double value)
    {
        if (isCertain && Numbers.TryParse(cell, mark, out value))
            return true;
        int last = cell.LastIndexOfAny(Point, Comma);
        if (last < 0)
            return Numbers.TryParse(cell, Point, out value) || TryParseLogical(cell, out value);

        // Thousands are ungrouped only where the user or the cell itself says which mark is which.
        bool hasBoth = cell.Contains(Point) && cell.Contains(Comma);
        byte found = decimalComma is null ? cell[last] : mark;
        value = 0;
        if ((mark != 0 && found != mark) || !(hasBoth || decimalComma is not null ? Ungroup(cell, found, out value) : Numbers.TryParse(cell, found, out value)))
            return false;

        // A point beside semicolons, and a comma beside anything else, is as likely to group thousands.
        mark = found;
        isCertain |= hasBoth || (found == Comma) == (delimiter == ';') || !Ungroup(cell, found == Comma ? Point : Comma, out _);
        DoubtfulNumber = isCertain ? null : DoubtfulNumber ?? LineReader.Show(cell);
        return true;
    }

    /// <summary>R, pandas and spreadsheets write a logical matrix in words.</summary>
    private static bool TryParseLogical(ReadOnlySpan<byte> cell, out double value)
    {
        value = Ascii.EqualsIgnoreCase(cell, "true"u8) ? 1 : 0;
        return value == 1 || Ascii.EqualsIgnoreCase(cell, "false"u8);
    }

    /// <summary>Reads 1,234,567.8, or with a decimal comma 1.234.567,8.</summary>
    private static bool Ungroup(ReadOnlySpan<byte> cell, byte decimalMark, out double value)
    {
        value = 0;
        if (cell.Length > 60)
            return false;
        char separator = decimalMark == Point ? ',' : '.';
        string text = LineReader.Decode(cell);
        string[] groups = text.Split((char)decimalMark)[0].TrimStart('+', '-', '−').Split(separator);
        bool wellFormed = groups.Length > 1 && groups[0] is [>= '1' and <= '9', ..] and { Length: <= 3 } && groups.Skip(1).All(group => group.Length == 3)
            && groups.All(group => group.All(char.IsAsciiDigit)) && text.Count(c => c == separator) == groups.Length - 1;
        return wellFormed && Numbers.TryParse(Encoding.UTF8.GetBytes(text.Replace(separator.ToString(), "")), decimalMark, out value);
    }
}
