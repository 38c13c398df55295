using static NormBound.Upward;

namespace NormBound.Methods;

/// <summary>
/// Turns the deflated statistic, computed with errors E(σ), into a bound that keeps its δ. Except with a chance δ′, the
/// two probes have a length of at least a = √(−2·log(1 − δ′)) along the top singular vector. That gives a crude bound
/// σ. Any bound σ limits the errors, and so gives one on the exact statistic, which is a new bound:
/// <code>
///     a·σ = √(‖ŷ₁‖² + ‖ŷ₂‖²) + √2·N·E(σ)        d = 2·N·E(σ)/‖ŷ₁‖
///     R ≤ R̂ + E(σ) + d·σ                         √D ≤ √D̂ + N·E(σ) + d·‖ŷ₂‖
/// </code>
/// ŷᵢ is the computed Axᵢ, N the length of the longer probe, and d the error in the direction of ŷ₁.
/// docs/why/deflated.md has the proof.
/// </summary>
internal sealed class DeflatedWidening
{
    /// <summary>δ′/δ where the errors ask for no more. It raises θ by a third as much.</summary>
    public const double LeastSliver = 1e-7;

    // The crude bound can be lowered only if a is well above θ·N·ε, and a room of r leaves about one draw in r with it.
    // The larger room is worth a sliver that raises θ by 0.3%, and the smaller one 4%.
    private const double AmpleRoom = 1000;
    private const double CheapSliver = 0.01;
    private const double LeastRoom = 100;
    private const double MostSliver = 0.1;

    // A usual probe is no longer than √n plus this.
    private const double UsualExcess = 3;

    // If D̂ is a difference, it can be low by this times N·E·‖ŷ₂‖.
    private const double ErrorsOfDifference = 8;

    // Every step gives a valid bound, and a few are usually all that lower it.
    private const int MostSteps = 200;

    // These are in units of a power of two, in which the crude bound cannot overflow.
    private readonly int exponent;
    private readonly double leastFirst;
    private readonly double first;
    private readonly double second;
    private readonly double ratio;
    private readonly double across;
    private readonly double absoluteError;

    private readonly double relativeError;
    private readonly double longestProbe;
    private readonly double lengthError;
    private readonly bool isDifference;

    /// <summary>Each computed length may be off by the share <paramref name="lengthError"/>.</summary>
    public DeflatedWidening(Repeat computed, ErrorBound error, double lengthError)
    {
        this.lengthError = lengthError;
        double largest = Math.Max(Math.Max(computed.FirstImage, computed.WholeSecondImage), error.At(0));
        exponent = double.IsFinite(largest) && largest > 0 ? Math.ILogB(largest) : 0;
        leastFirst = Math.ScaleB(computed.FirstImage - double.Epsilon, -exponent) * (1 - lengthError);
        first = Raised(computed.FirstImage);
        second = Raised(computed.WholeSecondImage);
        ratio = Raised(computed.Ratio);
        across = Raised(computed.SecondImage);
        absoluteError = Raised(error.At(0));
        relativeError = error.Relative;
        isDifference = computed.IsWithoutImages;

        // Underflow does not shrink with a short probe.
        longestProbe = Math.Max(1, computed.LongestProbe * (1 + lengthError));
    }

    /// <summary>δ′/δ, chosen before the draw. It is a power of ten, so that few θ need to be found.</summary>
    public static double SliverFor(double delta, double theta, double relativeError, int columns)
    {
        double ample = Math.Min(SliverOf(AmpleRoom), CheapSliver);
        return Math.Clamp(Math.Max(ample, SliverOf(LeastRoom)), LeastSliver, MostSliver);

        double SliverOf(double room)
        {
            double a = room * theta * (Math.Sqrt(columns) + UsualExcess) * relativeError;
            return Math.Pow(10, Math.Ceiling(Math.Log10(a * a / 2 / delta)));
        }
    }

    /// <summary>The upper bound, or infinity if the errors leave none.</summary>
    /// <param name="theta">It must be calibrated without δ′.</param>
    /// <param name="chance">δ′.</param>
    public double Upper(double theta, double chance)
    {
        double sigma = Crude(chance);
        for (int step = 0; step < MostSteps && leastFirst > 0; step++)
        {
            double lower = Times(theta, StatisticIfBelow(sigma));
            if (!(lower < sigma))
                break;
            sigma = lower;
        }

        return Math.BitIncrement(Math.ScaleB(sigma, exponent));
    }

    /// <summary>The bound that the statistic gives, if the norm is known in another way to be at most this.</summary>
    public double UpperGiven(double size, double theta)
    {
        double sigma = Times(theta, StatisticIfBelow(Raised(size)));
        return leastFirst > 0 && sigma >= 0 ? Math.BitIncrement(Math.ScaleB(sigma, exponent)) : double.PositiveInfinity;
    }

    private double Crude(double chance)
    {
        // −log(1 − δ′) is above δ′.
        double a = Math.Sqrt(2 * chance) * (1 - lengthError);
        double errors = Times(Root(2), longestProbe);
        double room = Math.BitDecrement(a - Times(errors, relativeError));
        double images = Plus(Hypot(first, second), Times(errors, absoluteError));
        return room > 0 ? Math.BitIncrement(images / room) : double.PositiveInfinity;
    }

    /// <summary>An upper bound on the exact statistic without its θ, if the norm is at most σ.</summary>
    private double StatisticIfBelow(double sigma)
    {
        double error = Plus(Times(relativeError, sigma), absoluteError);
        double ofImage = Times(longestProbe, error);
        double turn = Math.BitIncrement(2 * ofImage / leastFirst);
        double mostRatio = Plus(Plus(ratio, error), Times(turn, sigma));
        double projected = isDifference ? Hypot(across, Root(LossInDifference(ofImage))) : across;
        double mostAcross = Plus(Plus(projected, ofImage), Times(turn, second));
        return Times(Deflated.Of(mostRatio, mostAcross), 1 + lengthError);
    }

    /// <summary>Both terms of the difference err by the products' errors, and by those of their long sums.</summary>
    private double LossInDifference(double ofImage)
    {
        double ofSums = Times(lengthError, Plus(second, Times(longestProbe, ratio)));
        return Times(ErrorsOfDifference * second, Plus(ofImage, ofSums));
    }

    private double Raised(double length) =>
        Plus(Times(Math.ScaleB(length + double.Epsilon, -exponent), 1 + lengthError), double.Epsilon);
}
