namespace NormBound.Methods;

/// <summary>
/// The hard limits of one call, and what it has spent. A step is one product in sequence, for any number of vectors,
/// and a round is two steps.
/// </summary>
internal sealed class Budget(int mostProducts, int? mostRounds)
{
    public const int StepsInRound = 2;

    private int mostSteps = (int)Math.Min(mostProducts, (long)StepsInRound * (mostRounds ?? int.MaxValue));

    public int Products { get; private set; }

    public int Steps { get; private set; }

    public int Rounds => (Steps / StepsInRound) + (Steps % StepsInRound);

    public int ProductsLeft => mostProducts - Products;

    public int StepsLeft => mostSteps - Steps;

    /// <summary>The steps that this many vectors can still take together.</summary>
    public int StepsFor(int vectors) => Math.Min(ProductsLeft / vectors, StepsLeft);

    public void Spend(int products, int steps)
    {
        Products += products;
        Steps += steps;
    }

    /// <summary>Allows no more steps.</summary>
    public void Close() => mostSteps = Steps;
}
