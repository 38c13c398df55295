namespace NormBound.Networks;

/// <summary>A function g of one number.</summary>
/// <param name="Value">g itself.</param>
/// <param name="Slope">Its derivative, which at a kink is that of one side.</param>
/// <param name="Slopes">The range of the derivative.</param>
internal sealed record Curve(Func<double, double> Value, Func<double, double> Slope, Slopes Slopes)
{
    public Func<double, bool> HasKinkAt { get; init; } = _ => false;

    /// <summary>The two ends, if all that the curve does is to clip.</summary>
    public (double Low, double High)? Ends { get; init; }

    /// <summary>The slopes of x·g(u(x)) for a polynomial u, or null if they are unbounded or not known.</summary>
    public Func<Polynomial, Slopes?> AsGate { get; init; } = _ => null;

    /// <summary>offset·x + factor·x·g(u(x)), or null if that is no known activation.</summary>
    public Curve? Gating(Polynomial u, double offset, double factor)
    {
        if (AsGate(u) is not Slopes slopes)
            return null;
        return new Curve(x => x * Multiplier(x), SlopeAt, slopes.Mapped(offset, factor))
        {
            HasKinkAt = x => HasKinkAt(u.At(x)),
        };

        double Multiplier(double x) => offset + (factor * Value(u.At(x)));

        double SlopeAt(double x) => Multiplier(x) + (factor * Slope(u.At(x)) * x * u.SlopeAt(x));
    }
}
