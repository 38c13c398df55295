using System.Globalization;

namespace NormBound.Cli;

/// <summary>
/// Numbers for people to read. A bound is rounded away from the truth, so that it is still a bound as printed.
/// </summary>
internal static class Digits
{
    /// <summary>The significant digits with which θ is printed.</summary>
    public const int OfTheta = 7;

    /// <summary>Any decimal of this many significant digits survives a trip through a normal double.</summary>
    public const int MostReliable = 15;

    /// <summary>The significant digits for the two ends of an interval.</summary>
    public static int OfInterval(double lower, double upper)
    {
        const int FewestDigits = 7;

        // With this many digits past the interval's width, rounding outward hardly widens it.
        const int DigitsOfWidth = 3;

        double relativeWidth = upper == 0 ? 1 : 1 - (lower / upper);
        double needed = Math.Ceiling(DigitsOfWidth - Math.Log10(relativeWidth));
        return (int)Math.Clamp(needed, FewestDigits, MostReliable);
    }

    public static string Up(double value, int digits) => Directed(value, digits, direction: +1);

    public static string Down(double value, int digits) => Directed(value, digits, direction: -1);

    public static string Nearest(double value, int digits) =>
        TidyExponent(value.ToString($"G{digits}", CultureInfo.InvariantCulture));

    /// <summary>The shortest text that reads back as the same double.</summary>
    public static string Exact(double value) => TidyExponent(value.ToString(CultureInfo.InvariantCulture));

    /// <summary>Rounds to the nearest, and moves the last digit by one if that fell on the wrong side.</summary>
    private static string Directed(double value, int digits, int direction)
    {
        if (digits > MostReliable)
            return Exact(value);

        (long mantissa, int exponent) = NearestDecimal(value, digits);
        double rounded = FromDecimal(mantissa, exponent);
        bool fellShort = Math.Sign(value - rounded) == direction;
        if (fellShort)
            rounded = FromDecimal(mantissa + direction, exponent);
        return double.IsNormal(rounded) ? Nearest(rounded, digits) : Exact(value);
    }

    /// <summary>The nearest mantissa × 10^exponent whose mantissa is a whole number of so many digits.</summary>
    private static (long Mantissa, int Exponent) NearestDecimal(double value, int digits)
    {
        int decimals = digits - 1;
        string scientific = value.ToString($"E{decimals}", CultureInfo.InvariantCulture);
        string[] parts = scientific.Replace(".", "").Split('E');
        long mantissa = long.Parse(parts[0], CultureInfo.InvariantCulture);
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture) - decimals;
        return (mantissa, exponent);
    }

    private static double FromDecimal(long mantissa, int exponent) =>
        double.Parse($"{mantissa}e{exponent}", CultureInfo.InvariantCulture);

    /// <summary>Turns 1E+07 into 1e7, and 1E-07 into 1e-7.</summary>
    private static string TidyExponent(string number) =>
        number.Replace("E+0", "e").Replace("E+", "e").Replace("E-0", "e-").Replace('E', 'e');
}
