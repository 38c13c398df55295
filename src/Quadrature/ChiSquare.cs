using MathNet.Numerics;

namespace NormBound.Quadrature;

/// <summary>The χ² distribution, to 1e-12 relative, in the lower tail too, where Math.NET's incomplete gamma function returns 0.</summary>
public static class ChiSquare
{
    /// <summary>P(χ² ≤ <paramref name="x"/>).</summary>
    /// <param name="degrees">The degrees of freedom, at least 1.</param>
    /// <param name="x">Any number.</param>
    public static double Cdf(int degrees, double x)
    {
        Check(degrees, x);
        if (x <= 0 || double.IsInfinity(x))
            return x <= 0 ? 0 : 1;
        if (degrees == 1)
            return CdfOfOne(x);

        double a = degrees / 2.0, y = x / 2;
        if (y > a + 1)
            return 1 - UpperTail(a, y);

        double sum = 1;
        for (double term = 1, k = 1; term > 1e-18 * sum; k++)
            sum += term *= y / (a + k);
        return PoissonTerm(a, y) * sum;
    }

    /// <summary>The density at <paramref name="x"/>. It is infinite at 0 for one degree of freedom.</summary>
    /// <param name="degrees">The degrees of freedom, at least 1.</param>
    /// <param name="x">Any number.</param>
    public static double Density(int degrees, double x)
    {
        Check(degrees, x);
        if (x < 0 || double.IsInfinity(x))
            return 0;
        return degrees == 1 ? Math.Exp(-x / 2) / (Constants.Sqrt2Pi * Math.Sqrt(Math.Abs(x))) : PoissonTerm((degrees / 2.0) - 1, x / 2) / 2;
    }

    /// <summary>F₁(x) for x ≥ 0, unchecked, for inner loops.</summary>
    internal static double CdfOfOne(double x) => SpecialFunctions.Erf(Math.Sqrt(x) * Constants.Sqrt1Over2);

    private static void Check(int degrees, double x)
    {
        Guard.Range(degrees, degrees >= 1, "at least 1");
        Guard.NotNaN(x);
    }

    /// <summary>Steps Q(a, y) = Q(a − 1, y) + yᵃ⁻¹e⁻ʸ/Γ(a) down to a = 0 or ½. The terms fall, because y &gt; a.</summary>
    private static double UpperTail(double a, double y)
    {
        double sum = 0;
        for (double term = PoissonTerm(a - 1, y); a >= 1 && term > 1e-18; a--)
        {
            sum += term;
            term *= (a - 1) / y;
        }

        return a == 0.5 ? sum + SpecialFunctions.Erfc(Math.Sqrt(y)) : sum;
    }

    /// <summary>yᵃe⁻ʸ/Γ(a + 1). For large a, Stirling's series is cancelled against the powers before anything is rounded.</summary>
    private static double PoissonTerm(double a, double y)
    {
        if (a < 16)
            return y > 2000 ? 0 : Math.Pow(y, a) / SpecialFunctions.Gamma(a + 1) * Math.Exp(-y / 2) * Math.Exp(-y / 2);

        double z = 1 / (a * a);
        double stirling = ((1 / 12.0) - (z * ((1 / 360.0) - (z * ((1 / 1260.0) - (z * ((1 / 1680.0) - (z / 1188)))))))) / a;
        return Math.Exp(-stirling - Deviance(a, y)) / Math.Sqrt(2 * Math.PI * a);
    }

    /// <summary>a·log(a/y) + y − a, by the series of artanh where its terms would cancel.</summary>
    private static double Deviance(double a, double y)
    {
        double v = (a - y) / (a + y);
        if (Math.Abs(v) > 0.5)
            return (a * Math.Log(a / y)) + y - a;

        double series = 0, power = v;
        for (int k = 3; k < 60; k += 2)
            series += (power *= v * v) / k;
        return ((a - y) * v) + (2 * a * series);
    }
}
