namespace NormBound.Conditioning;

/// <summary>
/// An interval around a number that is not negative, with what each end rests on. Its arithmetic rounds outward.
/// </summary>
internal readonly record struct Enclosure(double Lower, double Upper, Guarantee OfLower, Guarantee OfUpper)
{
    public static Enclosure Unknown => Certain(0, double.PositiveInfinity);

    public double Ratio => Upper / Lower;

    public static Enclosure Certain(double lower, double upper) =>
        new(lower, upper, Guarantee.Certain, Guarantee.Certain);

    public static Enclosure Of(Findings norm) => new(norm.Lower, norm.Upper, norm.OfLower, norm.OfUpper);

    /// <summary>A value with an error, which may be NaN if there is no bound on it.</summary>
    public static Enclosure Around(double value, double error) =>
        double.IsNaN(error) ? Unknown : Certain(Down(value - error), Up(value + error));

    /// <summary>A value below one that was rounded once. Infinity becomes the largest double.</summary>
    public static double Down(double value) => value > 0 ? Math.BitDecrement(value) : 0;

    public static double Up(double value) => Math.BitIncrement(value);

    public Enclosure Times(Enclosure other) => new(
        Down(Lower * other.Lower), Upward.Times(Upper, other.Upper), OfLower.And(other.OfLower),
        OfUpper.And(other.OfUpper));

    public Enclosure Over(Enclosure other) => new(
        Down(Lower / other.Upper), other.Lower == 0 ? double.PositiveInfinity : Up(Upper / other.Lower),
        OfLower.And(other.OfUpper), OfUpper.And(other.OfLower));

    /// <summary>This times 2 to a power.</summary>
    public Enclosure Scaled(int exponent) => this with
    {
        Lower = Down(Math.ScaleB(Lower, exponent)),
        Upper = Upper == 0 ? 0 : Up(Math.ScaleB(Upper, exponent)),
    };

    /// <summary>The better of each end, for two intervals around one number.</summary>
    public Enclosure Meet(Enclosure other)
    {
        Enclosure ofLower = other.Lower > Lower ? other : this;
        Enclosure ofUpper = other.Upper < Upper ? other : this;
        return new Enclosure(ofLower.Lower, ofUpper.Upper, ofLower.OfLower, ofUpper.OfUpper);
    }

    /// <summary>Drops an end that is only a guess.</summary>
    public Enclosure Proved() => Unknown.Meet(this with
    {
        Lower = OfLower == Guarantee.None ? Unknown.Lower : Lower,
        Upper = OfUpper == Guarantee.None ? Unknown.Upper : Upper,
    });

    /// <summary>
    /// As users see it. The ends can cross only if the one that rests on chance is wrong, and for a condition number
    /// that is the upper one.
    /// </summary>
    public Enclosure Reported() => this with
    {
        Upper = Math.Max(Lower, Upper),
        OfUpper = double.IsFinite(Upper) ? OfUpper : Guarantee.None,
    };

    public bool IsWithin(double tolerance) => double.IsFinite(Upper) && Upper <= (1 + tolerance) * Lower;

    /// <summary>An end that is only a guess decides nothing.</summary>
    public Verdict Against(double limit)
    {
        if (Lower > limit && OfLower != Guarantee.None)
            return Verdict.Above;
        return Upper <= limit && OfUpper != Guarantee.None ? Verdict.AtMost : Verdict.Undecided;
    }

    public bool Meets(ConditionOptions options) =>
        options.Limit is double limit ? Against(limit) != Verdict.Undecided : IsWithin(options.Tolerance);
}
