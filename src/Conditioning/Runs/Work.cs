using NormBound.Methods;

namespace NormBound.Conditioning;

/// <summary>What the parts of one call share: options, random numbers, progress and the count of solves.</summary>
internal sealed class Work : Job
{
    private const int MillisecondsBetweenPolls = 50;

    private readonly IProgress<ConditionProgress>? progress;

    public Work(ConditionOptions options, IProgress<ConditionProgress>? progress, CancellationToken cancellation)
        : base(options.Delta, options.Limit, options.Seed, cancellation)
    {
        Guard.Positive(options.Tolerance, "tolerance");
        Options = options;
        this.progress = progress;
        cancellation.ThrowIfCancellationRequested();
    }

    public ConditionOptions Options { get; }

    public int Solves { get; private set; }

    public LanczosPlan Plan(LinearOperator matrix, double delta, Goal goal, bool showsProducts) =>
        Plan(matrix, delta, goal, showsProducts ? count => Report(ConditionStage.Multiplying, count) : null);

    public void CountSolves(int count)
    {
        Solves += count;
        Report(ConditionStage.Solving, Solves);
    }

    public void Factorised(double share) => Report(ConditionStage.Factorising, (int)(Percent * share));

    public void Report(ConditionStage stage, int count)
    {
        CheckCancellation();
        progress?.Report(new ConditionProgress(stage, count));
    }

    public void CheckCancellation()
    {
        Options.Poll?.Invoke();
        Cancellation.ThrowIfCancellationRequested();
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
        while (Task.WaitAny([task], MillisecondsBetweenPolls, Cancellation) < 0)
            CheckCancellation();
        return task.GetAwaiter().GetResult();
    }
}
