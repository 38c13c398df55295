using System.Text.RegularExpressions;

namespace NormBound.Formats;

/// <summary>Dates and times are stored as numbers of days. Only a cell's style tells them from numbers.</summary>
internal sealed partial class CellStyles
{
    private const double LastDayOf9999 = 2_958_465;
    private const int DaysFrom1900To1904 = 1462;

    // The codes of the formats that the workbook defines, without their decoration.
    private readonly Dictionary<int, string> codes = [];

    /// <summary>The number of each style's format.</summary>
    public List<int> Formats { get; } = [];

    /// <summary>Whether days count from 1904, as on old Macs.</summary>
    public bool Is1904 { get; set; }

    public void Define(int format, string code) => codes[format] = Decoration().Replace(code.ToLowerInvariant(), "");

    /// <summary>The number as a double, a DateTime or a <see cref="Sheet.Time"/>.</summary>
    public object ValueOf(double number, int style)
    {
        int format = Formats.ElementAtOrDefault(style);
        ReadOnlySpan<char> code = codes.GetValueOrDefault(format) ?? BuiltIn(format);
        double days = Is1904 ? number + DaysFrom1900To1904 : number;
        if (code.ContainsAny("0#?") || !code.ContainsAny("ymdhs") || !(Math.Abs(days) < LastDayOf9999))
            return number;

        // An m is a month, unless it stands beside hours or seconds, or in brackets.
        if (!code.ContainsAny("yd") && code.ContainsAny("hs["))
            return new Sheet.Time(number);
        return days < 0 ? number : DateTime.FromOADate(days);
    }

    private static string BuiltIn(int format) => format switch
    {
        (>= 18 and <= 21) or (>= 45 and <= 47) => "h:mm",
        >= 14 and <= 22 => "yy-mm-dd",
        _ => "0",
    };

    // Quoted and escaped letters, fractions of a second, and colours, conditions and locales. But [h] is a duration.
    [GeneratedRegex("""
        "[^"]*"|[\\_*].|(?<=s\]?)[.,]0+|\[(?![hms]+\])[^\[\]]*\]
        """)]
    private static partial Regex Decoration();
}
