namespace NormBound.Methods;

/// <summary>
/// One call that makes several Lanczos runs, such as a condition number. Each run and each other use of chance has its
/// own random numbers, so nothing that plans a run depends on that run's starts.
/// </summary>
internal abstract class Job
{
    protected const int Percent = 100;

    private const int ProductsOfRun = 10_000;

    private Generator seeds;

    protected Job(double delta, double? limit, long? seed, CancellationToken cancellation)
    {
        Theta.CheckDelta(delta);
        Guard.NotNegative(limit ?? 0, nameof(limit));
        Seed = Seeds.Resolve(seed);
        seeds = Generator.ForProbes(Seed);
        Cancellation = cancellation;
    }

    public long Seed { get; }

    public CancellationToken Cancellation { get; }

    public Generator NewGenerator() => Generator.ForProbes(NextSeed());

    protected long NextSeed() => seeds.NextSeed();

    /// <summary>Plans a run from fresh starts. Its δ may be a small part of the user's.</summary>
    protected LanczosPlan Plan(LinearOperator matrix, double delta, Goal goal, Action<int>? onProducts)
    {
        var request = new IntervalRequest(delta, goal, ProductsOfRun, NextSeed())
        {
            Progress = onProducts is null ? null : new Relay<int>(onProducts),
            Cancellation = Cancellation,
        };
        return Planner.Plan(matrix, request);
    }
}
