using System.Globalization;
using System.Text.RegularExpressions;

namespace NormBound.Formats;

/// <summary>A Fortran format of like fields, such as (16I5), (1P3D24.15) or (4(1X,E19.12)).</summary>
/// <param name="Letter">The kind of field: I, E, D, F or G.</param>
/// <param name="PerLine">The fields on a full line.</param>
/// <param name="Width">The characters of a field, with the blanks that are skipped before it; 0 if not given.</param>
/// <param name="Indent">The characters that are skipped at the start of a line.</param>
/// <param name="Decimals">How many digits of a number with no point lie behind the point.</param>
/// <param name="Scale">A number with no exponent has been multiplied by 10 to this power.</param>
internal sealed record FortranFormat(char Letter, int PerLine, int Width, int Indent, int Decimals, int Scale)
{
    private const string ScaleFactor = "(?:(?<scale>[-+]?[0-9]{1,2})P,?)?";

    private const string Pattern =
        $@"^\({ScaleFactor}(?:(?<indent>[0-9]{{1,3}})X,)?(?<count>[0-9]{{0,4}})"
        + $@"(?:\((?:(?<gap>[0-9]{{1,3}})X,)?{ScaleFactor})?"
        + @"(?<letter>I|E[SN]?|D|F|G)(?<width>[0-9]{0,3})(?:\.(?<decimals>[0-9]{1,3})(?:E[0-9])?)?"
        + @"(?:,(?<gap>[0-9]{1,3})X)?\)?\)$";

    /// <summary>The format, or null if it is not of this kind.</summary>
    public static FortranFormat? Parse(string text)
    {
        Match match = Regex.Match(text.Replace(" ", "").ToUpperInvariant(), Pattern);
        int perLine = Number("count", otherwise: 1);
        if (!match.Success || perLine == 0)
            return null;

        // For an integer, the digits behind the point are only the least that are written.
        char letter = match.Groups["letter"].Value[0];
        int decimals = letter == 'I' ? 0 : Number("decimals");

        // G scales only the numbers that it writes with an exponent.
        int scale = letter is 'I' or 'G' ? 0 : Number("scale");
        return new FortranFormat(letter, perLine, Number("width") + Number("gap"), Number("indent"), decimals, scale);

        int Number(string group, int otherwise = 0)
        {
            string digits = match.Groups[group].Value;
            return digits.Length == 0 ? otherwise : int.Parse(digits, CultureInfo.InvariantCulture);
        }
    }
}
