using NormBound.Methods;

namespace NormBound.Conditioning;

/// <summary>What the parts of one call share: options, random numbers, progress and the count of solves.</summary>
internal sealed class Work
{
    private const int ProductsOfRun = 10_000;
    private const int Percent = 100;

    private readonly IProgress<ConditionProgress>? progress;
    private Generator seeds;

    public Work(ConditionOptions? options, IProgress<ConditionProgress>? progress, CancellationToken cancellation)
    {
        Options = options ?? new ConditionOptions();
        Guard.Range(Options.Delta, Options.Delta is >= Theta.MinDelta and < 1, "at least 1e-12 and below 1", "delta");
        Guard.Positive(Options.Tolerance, "tolerance");
        Guard.NotNegative(Options.Limit ?? 0, "limit");
        Seed = Seeds.Resolve(Options.Seed);
        seeds = Generator.ForProbes(Seed);
        this.progress = progress;
        Cancellation = cancellation;
        cancellation.ThrowIfCancellationRequested();
    }

    public ConditionOptions Options { get; }

    public long Seed { get; }

    public CancellationToken Cancellation { get; }

    public int Solves { get; private set; }

    /// <summary>Each use has its own random numbers, so no plan of a run depends on that run's starts.</summary>
    public Generator NewGenerator() => Generator.ForProbes(seeds.NextSeed());

    /// <summary>Plans a Lanczos run from fresh starts. Its δ may be a small part of the user's.</summary>
    public LanczosPlan Plan(LinearOperator matrix, double delta, Goal goal, bool showsProducts)
    {
        var request = new IntervalRequest(delta, goal, ProductsOfRun, seeds.NextSeed())
        {
            Progress = showsProducts ? new Relay<int>(count => Report(ConditionStage.Multiplying, count)) : null,
            Cancellation = Cancellation,
        };
        return Planner.Plan(matrix, request);
    }

    public void CountSolves(int count)
    {
        Solves += count;
        Report(ConditionStage.Solving, Solves);
    }

    public void Factorised(double share) => Report(ConditionStage.Factorising, (int)(Percent * share));

    public void Report(ConditionStage stage, int count)
    {
        Cancellation.ThrowIfCancellationRequested();
        progress?.Report(new ConditionProgress(stage, count));
    }

    /// <summary>
    /// Runs another library's long call, which checks for cancellation seldom or never. If the work is cancelled, the
    /// caller goes on at once, and the call is left to end on its own thread.
    /// </summary>
    public T Interruptibly<T>(Func<T> call)
    {
        if (!Cancellation.CanBeCanceled)
            return call();
        Task<T> task =
            Task.Factory.StartNew(call, Cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        Task.WaitAny([task], Cancellation);
        return task.GetAwaiter().GetResult();
    }
}
