namespace NormBound;

/// <summary>The settings of a Lanczos interval. The defaults are those of <see cref="SpectralNorm.Bound"/>.</summary>
public sealed record BoundOptions
{
    /// <summary>
    /// The chance that the upper bound is too low, from 1e-12 and below 1; or 0, if only a certain one will do.
    /// </summary>
    public double Delta { get; init; } = 1e-6;

    /// <summary>Stop once upper ≤ (1 + tolerance)·lower. Positive.</summary>
    public double Tolerance { get; init; } = 0.01;

    /// <summary>The number of random vectors, from 1 to 1,024; chosen if omitted.</summary>
    public int? Starts { get; init; }

    /// <summary>Stop after this many rounds at the latest. The interval is then wider, and valid.</summary>
    public int? Rounds { get; init; }

    /// <summary>The same for products, over all the starts.</summary>
    public int Products { get; init; } = 10_000;

    /// <summary>From 0 to 2⁵³ − 1; fresh if omitted.</summary>
    public long? Seed { get; init; }
}
