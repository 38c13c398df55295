namespace NormBound.Quadrature;

/// <summary>The distribution of ξ² + αη² for independent standard normals, by numeric convolution, to 1e-10 relative.</summary>
public static class WeightedChiSquare
{
    /// <summary>The density at <paramref name="t"/>: exp(−t/2)/(π√α) · ∫ exp(−t(1/α − 1)·sin²ψ/2) dψ over [0, π/2].</summary>
    /// <param name="alpha">The weight α, from 0 up.</param>
    /// <param name="t">Any number.</param>
    public static double Density(double alpha, double t)
    {
        Check(alpha, t);
        if (t < 0 || IsOneDegree(alpha, t))
            return ChiSquare.Density(1, t);
        if (alpha > 1)
            return Density(1 / alpha, t / alpha) / alpha;
        return Math.Exp(-t / 2) / (Math.PI * Math.Sqrt(alpha)) * IntegrateSpike(t / alpha * (1 - alpha) / 2, _ => 1);
    }

    /// <summary>P(ξ² + αη² ≤ <paramref name="t"/>): the mean of F₁(t − αη²), with η = √(t/α)·sin ψ.</summary>
    /// <param name="alpha">The weight α, from 0 up.</param>
    /// <param name="t">Any number.</param>
    public static double Cdf(double alpha, double t)
    {
        Check(alpha, t);
        if (t <= 0 || IsOneDegree(alpha, t))
            return ChiSquare.Cdf(1, t);
        if (alpha > 1)
            return Cdf(1 / alpha, t / alpha);
        double sharpness = t / alpha / 2;
        double integral = IntegrateSpike(sharpness, cosine => ChiSquare.CdfOfOne(t * cosine * cosine) * cosine);
        return Math.Min(1, 2 * Math.Sqrt(sharpness / Math.PI) * integral);
    }

    private static void Check(double alpha, double t)
    {
        Guard.NotNegative(alpha);
        Guard.NotNaN(t);
    }

    // Here the second term changes nothing in double, and t/α could overflow.
    private static bool IsOneDegree(double alpha, double t) => alpha <= 1e-17 * Math.Min(t, 1) || t > 2000 * Math.Max(alpha, 1);

    /// <summary>∫ exp(−sharpness·sin²ψ)·factor(cos ψ) dψ, cut off where the spike at 0 ends, so that no rule can step over it.</summary>
    private static double IntegrateSpike(double sharpness, Func<double, double> factor)
    {
        double end = sharpness > 50 ? Math.Asin(Math.Sqrt(50 / sharpness)) : Math.PI / 2;
        return GaussKronrod.Integrate(
            angle =>
            {
                (double sine, double cosine) = Math.SinCos(angle);
                return Math.Exp(-sharpness * sine * sine) * factor(cosine);
            },
            0, end, 1e-12).Value;
    }
}
