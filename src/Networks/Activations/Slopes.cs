namespace NormBound.Networks;

/// <summary>An interval that holds every slope of a curve, apart from the rounding of its own two ends.</summary>
internal readonly record struct Slopes(double Least, double Most)
{
    // Each end is a short formula in a few constants, whose terms are no larger than the two ends together.
    private const double Rounding = 1e-12;

    public double Centre => (Least + Most) / 2;

    public double Radius => ((Most - Least) / 2) + (Rounding * (Math.Abs(Least) + Math.Abs(Most)));

    public static Slopes Spanning(params double[] slopes) => new(slopes.Min(), slopes.Max());

    /// <summary>Those of offset·x + factor·f(x), whose two terms may cancel.</summary>
    public Slopes Mapped(double offset, double factor)
    {
        double centre = offset + (factor * Centre);
        double radius = (Math.Abs(factor) * Radius) + (Rounding * Math.Abs(offset));
        return new Slopes(centre - radius, centre + radius);
    }
}
