namespace NormBound;

/// <summary>What an estimator has found, as a plain value. <see cref="NormEstimate"/> shows and explains it.</summary>
internal readonly record struct Findings
{
    public Findings(Method method, double lower, double upper, double delta, int products, long seed)
    {
        if (!double.IsFinite(upper))
            throw new OverflowException(Overflow.Message);
        Method = method;
        Lower = lower > 0 ? Math.Min(lower, upper) : 0;
        Upper = upper;
        Delta = delta;
        Products = products;
        Seed = seed;
    }

    public Method Method { get; }

    public double Lower { get; }

    public double Upper { get; }

    public double Delta { get; }

    public int Products { get; }

    public long Seed { get; }

    /// <summary>What the lower end rests on, which is whatever the bound on the products' error rests on.</summary>
    public required Guarantee OfLower { get; init; }

    public required Guarantee OfUpper { get; init; }

    public required int Starts { get; init; }

    public required int Rounds { get; init; }

    public required double Statistic { get; init; }

    public required StopReason StopReason { get; init; }

    public required bool EveryProductWasZero { get; init; }

    public double? Theta { get; init; }
}
