using MathNet.Numerics;

namespace NormBound;

/// <summary>
/// The bound on the deflated estimator's risk; docs/why/deflated.md has the proof. On every matrix, the risk is at most
/// the supremum of J/√K over 0 ≤ ℓ &lt; θ⁻² and v ≥ 0, where
/// <code>
///     R(τ, ℓ) = √((τ² + ℓ)/(1 + τ²))        h(R) = (1/(θ³R) − R²)/3
///     J(ℓ, v) = √(2/π)·∫₀^∞ F₁((1 + τ²)·(h(R(τ, ℓ)) − v)₊) dτ
///     K(ℓ, v) = ∫₀^∞ (1 + 2uℓ)^(−3/2)·exp(−uv) du
/// </code>
/// F₁ is the CDF of χ² with one degree of freedom. The searches are in √ℓ and √v, in units of 1/θ.
/// </summary>
internal static class DeflatedBound
{
    /// <summary>The bound grows without limit as θ falls to 1. Here it is above 1 already.</summary>
    public const double LeastTheta = 1.001;

    private const double IntegralTolerance = 1e-9;
    private const double AbsoluteTolerance = 1e-300;

    // A smooth peak that is located this well is evaluated to 1e-8. Ranking a grid's points needs less.
    private const double FineLocation = 2e-5;
    private const double RoughLocation = 5e-3;

    private const int GridSteps = 10;

    // θ√v at the peak grows slowly with θ, and is below 3 at δ = 1e-12.
    private const double MostRootOfV = 8;

    // Below this ℓ/v the closed form of K cancels, and its asymptotic series is good to 1e-14 after these terms.
    private const double SeriesRatio = 1.0 / 80;
    private const int SeriesTerms = 25;

    private static readonly double TwiceNormalDensity = Math.Sqrt(2 / Math.PI);

    /// <summary>The supremum. It has a peak on the edge ℓ = 0, and may have another inside.</summary>
    public static double At(double theta)
    {
        Span<double> heights = stackalloc double[GridSteps + 1];
        heights[0] = PeakOverV(theta, rootOfEll: 0, FineLocation);
        for (int step = 1; step < GridSteps; step++)
            heights[step] = PeakOverV(theta, (double)step / GridSteps, RoughLocation);

        double supremum = heights[0];
        for (int step = 1; step < GridSteps; step++)
        {
            if (heights[step] >= heights[step - 1] && heights[step] >= heights[step + 1])
                supremum = Math.Max(supremum, PeakAround(theta, step));
        }

        return supremum;
    }

    /// <summary>
    /// What no bound can go below: the greatest limiting risk of one singular value of 1 over ever more small ones,
    /// whose squares sum to c. There ℓ = 0 and v = c, and the probe's top coordinate is τ√c.
    /// </summary>
    public static double Floor(double theta) => WorstLimit(theta).Risk;

    /// <summary>The c of <see cref="Floor"/>, and its risk.</summary>
    public static (double Mass, double Risk) WorstLimit(double theta)
    {
        (double root, double risk) = Maximiser.Peak(LimitingRisk, 0, MostRootOfV / theta, FineLocation);
        return (root * root, risk);

        double LimitingRisk(double rootOfC) => rootOfC * J(theta, ell: 0, rootOfC * rootOfC, spread: rootOfC);
    }

    /// <summary>h(R): T is too low just when D is less.</summary>
    public static double H(double theta, double ratio) => ((1 / (theta * theta * theta * ratio)) - (ratio * ratio)) / 3;

    public static double R(double tau, double ell) => Math.Sqrt(((tau * tau) + ell) / (1 + (tau * tau)));

    /// <summary>The τ past which h(R) is below v. It is infinite if there is none.</summary>
    public static double LastTau(double theta, double ell, double v)
    {
        // The root of R³ + 3vR = θ⁻³.
        double argument = 1 / (2 * Math.Pow(theta * Math.Sqrt(v), 3));
        double ratio = double.IsFinite(argument) ? 2 * Math.Sqrt(v) * Math.Sinh(Math.Asinh(argument) / 3) : 1 / theta;
        double square = ratio * ratio;
        if (square <= ell)
            return 0;
        return square >= 1 ? double.PositiveInfinity : Math.Sqrt((square - ell) / (1 - square));
    }

    /// <summary>J(ℓ, v). With a spread, τ·spread has its normal density in place of that density's maximum.</summary>
    public static double J(double theta, double ell, double v, double spread = 0)
    {
        double last = LastTau(theta, ell, v);
        if (last == 0)
            return 0;
        double integral = GaussKronrod.Integrate(Integrand, 0, Math.PI / 2, IntegralTolerance, AbsoluteTolerance).Value;
        return TwiceNormalDensity * last * integral;

        // With τ = last·sin²φ, the roots at both ends are gone.
        double Integrand(double angle)
        {
            (double sine, double cosine) = Math.SinCos(angle);
            double tau = last * sine * sine;
            double room = (1 + (tau * tau)) * Math.Max(H(theta, R(tau, ell)) - v, 0);
            double density = spread == 0 ? 1 : Math.Exp(-tau * spread * tau * spread / 2);
            return ChiSquare.Cdf(1, room) * density * 2 * sine * cosine;
        }
    }

    public static double K(double ell, double v)
    {
        if (ell >= SeriesRatio * v)
        {
            double z = Math.Sqrt(v / (2 * ell));
            return (1 - (Constants.SqrtPi * z * Math.Exp(z * z) * SpecialFunctions.Erfc(z))) / ell;
        }

        // (1 − 3x + 15x² − 105x³ + …)/v, for x = ℓ/v.
        double sum = 1;
        for (int k = SeriesTerms; k >= 1; k--)
            sum = 1 - (((2 * k) + 1) * ell / v * sum);
        return sum / v;
    }

    private static double PeakAround(double theta, int step)
    {
        double low = (step - 1.0) / GridSteps;
        double high = (step + 1.0) / GridSteps;
        return Maximiser.Peak(rootOfEll => PeakOverV(theta, rootOfEll, FineLocation), low, high, 5 * FineLocation).Y;
    }

    private static double PeakOverV(double theta, double rootOfEll, double location)
    {
        double ell = Math.Pow(rootOfEll / theta, 2);

        // J is zero once v has reached h at τ = 0.
        double mostRoot = Math.Min(MostRootOfV / theta, Math.Sqrt(H(theta, rootOfEll / theta)));
        return Maximiser.Peak(Quotient, 0, mostRoot, location).Y;

        double Quotient(double root) => J(theta, ell, root * root) / Math.Sqrt(K(ell, root * root));
    }
}
