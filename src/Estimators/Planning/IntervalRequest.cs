namespace NormBound.Methods;

/// <summary>What the caller wants of a Lanczos run. A δ of 0 asks for a certain upper end.</summary>
internal sealed record IntervalRequest(double Delta, Goal Goal, int Products, long Seed)
{
    private const int MostStarts = 1024;

    public int? Starts { get; init; }

    public int? Rounds { get; init; }

    /// <summary>Whether to use only products, and the fewest starts. If not, entries and storage count too.</summary>
    public bool IsMatrixFree { get; init; }

    /// <summary>The first of the seed's random streams that the run may use.</summary>
    public long Stream { get; init; }

    public IProgress<int>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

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
        matrix.RequireTranspose(nameof(Method.Lanczos));
    }
}
