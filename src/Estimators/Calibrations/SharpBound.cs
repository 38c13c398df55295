namespace NormBound;

/// <summary>
/// The bound on Counterbalance's risk behind the sharp calibration, and the floor that no bound can go below.
/// docs/estimators.md has the proof. Throughout, s = θ⁻².
/// </summary>
internal static class SharpBound
{
    // A smooth peak located to 1e-4 is evaluated to better than 1e-8.
    private const double Location = 1e-4;

    /// <summary>The u·s that makes B least. Every u gives a valid bound, so this search affects only its tightness.</summary>
    public static double BestTilt(double s) => Maximiser.Peak(tilt => -At(s, tilt / s), RoughTilt(s) - 0.01 - (0.2 * s * s), RoughTilt(s) + 0.01 + (0.2 * s * s), 2e-3).X;

    /// <summary>A fit to the best u·s, which rises from 1.5 for small s to 2.6 at θ = 1.</summary>
    public static double RoughTilt(double s) => 1.5 + (0.23 * s) + (0.87 * Math.Pow(s, 6));

    /// <summary>B(θ, u): the supremum over r ≤ s and c of exp(u(s − r − c))·G(r, c). This search must not miss.</summary>
    public static double At(double s, double u)
    {
        // In r there is an interior peak, and for θ near 1 a second at r = s, with a dip between them. The grid separates them.
        const int Steps = 10;
        double best = 0, before = 0, current = 0;
        for (int i = 3; i <= Steps + 1; i++)
        {
            double next = i <= Steps ? PeakOverC(s * i / Steps, 0.02) : 0;
            if (i > 3 && current >= before && current >= next)
            {
                double atEnd = i > Steps ? PeakOverC(s, Location) : 0;
                bool risesToEnd = i > Steps && PeakOverC(0.9999 * s, Location) < atEnd;
                double inside = risesToEnd ? 0 : Maximiser.Peak(r => PeakOverC(r, Location), s * (i - 2) / Steps, s * Math.Min(i, Steps) / Steps, 3 * Location).Y;
                best = Math.Max(best, Math.Max(inside, atEnd));
            }

            (before, current) = (current, next);
        }

        return best;

        // The term is log-concave in c, with its peak at c ≤ 1/(2u).
        double PeakOverC(double r, double location) => Maximiser.Peak(c => Math.Exp(u * (s - r - c)) * G(r, c, u), 0, 0.6 / u, location).Y;
    }

    /// <summary>G(r, c) = ∫₀ʳ F₁(c·H(t)/(1 − t))·p₁(r − t) dt, where H(t) is t up to 1/u and (1 + ut)²/(4u) beyond.</summary>
    public static double G(double r, double c, double u) =>
        TheoremBound.Convolve(r, c, t => u * t <= 1 ? t : (1 + (u * t)) * (1 + (u * t)) / (4 * u), TheoremBound.ChiSquareWeight, 1e-8, kink: 1 / u);

    /// <summary>The greatest limiting risk of one singular value over ever more small ones whose squares sum to c.</summary>
    public static double Floor(double s) => Maximiser.Peak(c => TheoremBound.Convolve(s - c, c, t => t, TheoremBound.ChiSquareWeight), 0, s, Location).Y;
}
