namespace NormBound.Methods;

/// <summary>What the caller wants of a Lanczos run. A δ of 0 asks for a certain upper end.</summary>
internal sealed record IntervalRequest(double Delta, Goal Goal, int Products, long Seed)
{
    public const int LeastRoundsWithWitness = 3;

    private const int MostStarts = 1024;

    public int? Starts { get; init; }

    public int? Rounds { get; init; }

    /// <summary>Whether to use only products, and the fewest starts. If not, entries and storage count too.</summary>
    public bool IsMatrixFree { get; init; }

    /// <summary>Whether the lower end must come with a vector that shows it.</summary>
    public bool WantsWitness { get; init; }

    /// <summary>Whether that vector's image is wanted too. On many machines, it must then fit on each.</summary>
    public bool WantsImage { get; init; }

    /// <summary>The seed's random stream for the starts.</summary>
    public long Stream { get; init; } = Streams.Starts;

    public IProgress<int>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    public static int LeastProductsWithWitness(int? starts) => (2 * (starts ?? 1)) + 1;

    public void Check(LinearOperator matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        (double delta, _, int products, _) = this;
        if (IsMatrixFree)
            Theta.CheckDelta(delta);
        Guard.Range(delta, delta is 0 or (>= Theta.MinDelta and < 1), "at least 1e-12 and below 1, or 0");
        Guard.Range(products, products >= 1, "at least 1");
        Guard.Range(Rounds, Rounds is null or >= 1, "at least 1", "rounds");
        Guard.Range(Starts, Starts is null or (>= 1 and <= MostStarts), "from 1 to 1024", "starts");
        Guard.Range(products, products >= (Starts ?? 1), "at least the number of starts");
        if (WantsWitness)
            CheckRoomForWitness();
        matrix.RequireTranspose(nameof(Method.Lanczos));
    }

    /// <summary>A witness repeats the steps of one run and makes one product, so it is kept the larger half.</summary>
    public Budget NewBudget()
    {
        if (!WantsWitness)
            return new Budget(Products, Rounds);
        int products = (Products - 1) / 2;
        int? rounds = (Rounds - 1) / 2;
        return new Budget(products, rounds) { Reserve = new Budget(Products - products, Rounds - rounds) };
    }

    private void CheckRoomForWitness()
    {
        const int LeastRounds = LeastRoundsWithWitness;
        const string Reason = "to leave room for the vector";
        int leastProducts = LeastProductsWithWitness(Starts);
        Guard.Range(Products, Products >= leastProducts, $"at least {leastProducts} {Reason}", "products");
        Guard.Range(Rounds, Rounds is null or >= LeastRounds, $"at least {LeastRounds} {Reason}", "rounds");
    }
}
