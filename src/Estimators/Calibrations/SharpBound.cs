namespace NormBound;

/// <summary>
/// The bound on Counterbalance's risk behind the sharp θ. It is ours and not the paper's; docs/why/counterbalance.md
/// has the proof. With s = θ⁻², and for any u &gt; 0, the risk on every matrix is at most B(θ, u):
/// <code>
///     H(t)    = t if ut ≤ 1, and (1 + ut)²/(4u) beyond
///     G(r, c) = ∫₀ʳ F₁(c·H(t)/(1 − t))·p₁(r − t) dt
///     B(θ, u) = the supremum of exp(u·(s − r − c))·G(r, c) over 0 ≤ r ≤ s and c ≥ 0
/// </code>
/// F₁ and p₁ are the CDF and the density of χ² with one degree of freedom. The tilt is u·s.
/// </summary>
internal static class SharpBound
{
    // A smooth peak that is located to 1e-4 is evaluated to better than 1e-8. Ranking a grid's points needs less.
    private const double FineLocation = 1e-4;
    private const double RoughLocation = 0.02;
    private const double IntegralTolerance = 1e-8;

    // r is scanned in tenths of s. The interior peak lies from 0.49·s to 0.78·s, so the scan starts at 0.3·s.
    private const int GridSteps = 10;
    private const int FirstGridStep = 3;

    // Near enough to r = s to show the slope there.
    private const double JustBeforeEnd = 0.9999;

    // The peak in c is at u·c ≤ 1/2, and the search wants it strictly inside.
    private const double MostTiltedMass = 0.6;

    // The best tilt is within this of the fit: a constant, plus a multiple of s².
    private const double FitError = 0.01;
    private const double FitErrorGrowth = 0.2;
    private const double TiltLocation = 2e-3;

    /// <summary>B(θ, u). This search must not miss the supremum.</summary>
    public static double At(double s, double u)
    {
        // In r there is an interior peak, and for θ near 1 a second at r = s, with a dip between. The grid parts them.
        Span<double> heights = stackalloc double[GridSteps + 1];
        for (int step = FirstGridStep; step <= GridSteps; step++)
            heights[step] = PeakOverC(s, u, GridPoint(s, step), RoughLocation);

        double supremum = 0;
        for (int step = FirstGridStep; step < GridSteps; step++)
        {
            bool isPeak = heights[step] >= heights[step - 1] && heights[step] >= heights[step + 1];
            if (isPeak)
                supremum = Math.Max(supremum, PeakBetween(s, u, step - 1, step + 1));
        }

        if (heights[GridSteps] >= heights[GridSteps - 1])
            supremum = Math.Max(supremum, PeakAtEnd(s, u));
        return supremum;
    }

    /// <summary>G(r, c) above, which is not the paper's g.</summary>
    public static double G(double r, double c, double u) =>
        RiskIntegral.Of(r, c, t => H(t, u), RiskIntegral.ChiSquareWeight, IntegralTolerance, kink: 1 / u);

    /// <summary>The tilt that makes B least. Every u is valid, so this search affects only the tightness.</summary>
    public static double BestTilt(double s)
    {
        double growth = FitErrorGrowth * s * s;
        double low = RoughTilt(s) - FitError - growth;
        double high = RoughTilt(s) + FitError + growth;
        return Maximiser.Peak(tilt => -At(s, tilt / s), low, high, TiltLocation).X;
    }

    /// <summary>A fit to the best tilt, which rises from 1.5 for small s to 2.6 at θ = 1.</summary>
    public static double RoughTilt(double s) => 1.5 + (0.23 * s) + (0.87 * Math.Pow(s, 6));

    /// <summary>
    /// What no bound can go below: the greatest limiting risk of one singular value of 1 over ever more small ones,
    /// whose squares sum to c.
    /// </summary>
    public static double Floor(double s)
    {
        return Maximiser.Peak(LimitingRisk, 0, s, FineLocation).Y;

        double LimitingRisk(double c) => RiskIntegral.Of(s - c, c, t => t, RiskIntegral.ChiSquareWeight);
    }

    private static double H(double t, double u)
    {
        if (u * t <= 1)
            return t;
        double sum = 1 + (u * t);
        return sum * sum / (4 * u);
    }

    private static double GridPoint(double s, int step) => s * step / GridSteps;

    /// <summary>The supremum over c at one r. The term is log-concave in c, so it has one peak.</summary>
    private static double PeakOverC(double s, double u, double r, double location)
    {
        return Maximiser.Peak(Term, 0, MostTiltedMass / u, location).Y;

        double Term(double c) => Math.Exp(u * (s - r - c)) * G(r, c, u);
    }

    private static double PeakBetween(double s, double u, int firstStep, int lastStep)
    {
        double low = GridPoint(s, firstStep);
        double high = GridPoint(s, lastStep);
        return Maximiser.Peak(r => PeakOverC(s, u, r, FineLocation), low, high, 3 * FineLocation).Y;
    }

    /// <summary>The supremum over the grid's last step: at r = s, unless the term falls towards it.</summary>
    private static double PeakAtEnd(double s, double u)
    {
        double atEnd = PeakOverC(s, u, s, FineLocation);
        double beforeEnd = PeakOverC(s, u, JustBeforeEnd * s, FineLocation);
        if (beforeEnd < atEnd)
            return atEnd;
        return Math.Max(atEnd, PeakBetween(s, u, GridSteps - 1, GridSteps));
    }
}
