namespace NormBound;

/// <summary>What a run needs to know of an operator before it asks for any product.</summary>
/// <param name="IsCounted">
/// Whether products call a user's code or read a file. Every one of them is then counted against the budget.
/// </param>
/// <param name="ErrorBasis">What the operator's <see cref="ErrorBound"/> rests on.</param>
internal readonly record struct Traits(bool IsCounted, Guarantee ErrorBasis)
{
    public static Traits InMemory => new(IsCounted: false, Guarantee.Certain);

    public static Traits File => new(IsCounted: true, Guarantee.Certain);

    /// <summary>The number of Lanczos starts that takes the least time. It must not depend on the machine.</summary>
    public int BestStarts { get; init; } = 1;

    public SweepKind Sweeps { get; init; }

    /// <summary>Whether products pass through several operators, and so can be lost to underflow on the way.</summary>
    public bool IsExpression { get; init; }

    /// <summary>
    /// Whether some entries may be off by more than their own rounding, though by little beside the whole matrix. A
    /// factor could pick out just those, so a product must not rely on them.
    /// </summary>
    public bool HasLooseEntries { get; init; }

    /// <summary>
    /// If a function's precision was left at its default, the least relative error that measuring it may give. Else 0.
    /// </summary>
    public double PrecisionFloor { get; init; }

    /// <summary>Those of a user's products in double. To name the default precision is to leave it.</summary>
    public static Traits Function(double precision) => new(IsCounted: true, Guarantee.Declared)
    {
        PrecisionFloor = precision == LinearOperator.DoublePrecision ? precision : 0,
    };

    /// <summary>Those of a whole. A user's function or a file is taken to cost more than the parts in memory.</summary>
    public static Traits Of(IReadOnlyCollection<Traits> parts)
    {
        bool isCounted = parts.Any(part => part.IsCounted);
        return new Traits(isCounted, parts.Min(part => part.ErrorBasis))
        {
            BestStarts = parts.Where(part => part.IsCounted == isCounted).Max(part => part.BestStarts),
            IsExpression = parts.Any(part => part.IsExpression),
            HasLooseEntries = parts.Any(part => part.HasLooseEntries),
            PrecisionFloor = parts.Max(part => part.PrecisionFloor),
        };
    }
}
