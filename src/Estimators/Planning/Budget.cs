namespace NormBound.Methods;

/// <summary>
/// The hard limits of one call, or of a share of one, and what has been spent. A step is one product in sequence, for
/// any number of vectors, and a round is two steps.
/// </summary>
internal sealed class Budget(int mostProducts, int? mostRounds)
{
    public const int StepsInRound = 2;

    private int mostSteps = (int)Math.Min(mostProducts, (long)StepsInRound * (mostRounds ?? int.MaxValue));
    private int products;
    private int steps;

    /// <summary>A further budget that only the witness may spend.</summary>
    public Budget? Reserve { get; init; }

    /// <summary>The products that have been made, those of the reserve included.</summary>
    public int Products => products + (Reserve?.Products ?? 0);

    public int Rounds => (steps / StepsInRound) + (steps % StepsInRound) + (Reserve?.Rounds ?? 0);

    public int ProductsLeft => mostProducts - products;

    public int StepsLeft => mostSteps - steps;

    public int RoundsLeft => StepsLeft / StepsInRound;

    /// <summary>The steps that this many vectors can still take together.</summary>
    public int StepsFor(int vectors) => Math.Min(ProductsLeft / vectors, StepsLeft);

    public bool Allows(int moreProducts, int moreRounds) => moreProducts <= ProductsLeft && moreRounds <= RoundsLeft;

    public void Spend(int moreProducts, int moreSteps)
    {
        products += moreProducts;
        steps += moreSteps;
    }

    /// <summary>Counts whole rounds, or as much of the last as is left.</summary>
    public void SpendRounds(int moreProducts, int moreRounds) =>
        Spend(moreProducts, Math.Min(StepsInRound * moreRounds, StepsLeft));

    /// <summary>Allows no more steps.</summary>
    public void Close() => mostSteps = steps;
}
