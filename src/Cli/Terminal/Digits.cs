using System.Globalization;

namespace NormBound.Cli;

/// <summary>Numbers for people to read. A bound is rounded away from the truth, so that it is still a bound as printed.</summary>
internal static class Digits
{
    public static string Up(double value, int digits) => Directed(value, digits, +1);

    public static string Down(double value, int digits) => Directed(value, digits, -1);

    public static string Nearest(double value, int digits) => Tidy(value.ToString($"G{digits}", CultureInfo.InvariantCulture));

    /// <summary>The shortest text that reads back as the same double.</summary>
    public static string Exact(double value) => Tidy(value.ToString(CultureInfo.InvariantCulture));

    private static string Directed(double value, int digits, int direction)
    {
        if (digits > 15)
            return Exact(value);
        string[] parts = value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture).Replace(".", "").Split('E');
        long mantissa = long.Parse(parts[0], CultureInfo.InvariantCulture);
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture) - digits + 1;
        double rounded = Read(mantissa);
        if (Math.Sign(value - rounded) == direction)
            rounded = Read(mantissa + direction);
        return double.IsNormal(rounded) ? Nearest(rounded, digits) : Exact(value);

        double Read(long whole) => double.Parse($"{whole}e{exponent}", CultureInfo.InvariantCulture);
    }

    private static string Tidy(string number) => number.Replace("E+0", "e").Replace("E+", "e").Replace("E-0", "e-").Replace('E', 'e');
}
