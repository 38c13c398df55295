using System.Globalization;

namespace NormBound.Verification;

/// <summary>Reads <c>1,0.02x100</c>.</summary>
internal static class SpectrumParser
{
    public static Spectrum Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (string.IsNullOrWhiteSpace(text))
            throw new FormatException("The spectrum is empty. Write singular values such as 1,0.02x100.");

        // In "1;0,5" the comma is probably a decimal mark, and reading it as a separator would be a silent error.
        if (text.Contains(',') && text.Contains(';'))
            throw new FormatException("The spectrum mixes commas and semicolons. Use one separator, and points for decimals, as in 1,0.02x100.");

        var levels = new Dictionary<double, long>();
        int position = 1, number = 1;
        foreach (string part in text.Split(',', ';'))
        {
            string[] pieces = part.Split(['x', 'X', '×'], 2);
            long multiplicity = 1;
            if (!double.TryParse(pieces[0], NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || !double.IsFinite(value))
                throw Fault(string.IsNullOrWhiteSpace(part) ? "is empty" : "does not start with a finite number");
            if (value < 0)
                throw Fault("is negative, which no singular value is");
            if (pieces.Length == 2 && !(long.TryParse(pieces[1], NumberStyles.Integer, CultureInfo.InvariantCulture, out multiplicity) && multiplicity >= 1))
                throw Fault("needs a whole number from 1 to 1000000000 after the x");
            if (multiplicity > QuadraticForm.MaxDegrees - levels.GetValueOrDefault(value))
                throw Fault("repeats its value more than 1000000000 times");
            levels[value] = levels.GetValueOrDefault(value) + multiplicity;
            (position, number) = (position + part.Length + 1, number + 1);

            FormatException Fault(string cause) =>
                new($"Part {number} of the spectrum, {UserText.Quote(part)} at character {position}, {cause}. Write values such as 1,0.02x100.");
        }

        if (levels.Keys.Max() == 0)
            throw new FormatException($"The spectrum {UserText.Quote(text)} is all zero. It needs a value above zero.");
        return new Spectrum(levels.Select(level => (level.Key, level.Value)));
    }
}
