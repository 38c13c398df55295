namespace NormBound.Native;

/// <summary>Every call's options, with the defaults filled in, and the caller's way to stop the work.</summary>
internal sealed unsafe class Settings : IProgress<int>, IDisposable
{
    private const int MillisecondsBetweenPolls = 50;

    private readonly CancellationTokenSource stop = new();
    private readonly int callingThread = Environment.CurrentManagedThreadId;
    private long lastPoll = Environment.TickCount64;

    public Settings(NbOptions* options)
    {
        var defaults = new BoundOptions();
        Given = options is null ? new NbOptions { Delta = defaults.Delta } : SizedStructs.Read(options, "options");
        Tolerance = Given.Tolerance == 0 ? defaults.Tolerance : Given.Tolerance;
        Guard.Positive(Tolerance, "tolerance");
        Seed = Seeds.Resolve(Given.Seed is null ? null : *Given.Seed);
    }

    public NbOptions Given { get; }

    public double Tolerance { get; }

    public long Seed { get; }

    public CancellationToken Cancellation => stop.Token;

    /// <summary>Asks the caller whether to go on, if it is time and this is the caller's thread.</summary>
    public void Poll()
    {
        if (Given.Poll is null || Environment.CurrentManagedThreadId != callingThread)
            return;
        if (Environment.TickCount64 - lastPoll < MillisecondsBetweenPolls)
            return;

        int status = 1;
        Given.Poll(Given.PollContext, &status);
        lastPoll = Environment.TickCount64;
        if (status != 0)
            stop.Cancel();
        Cancellation.ThrowIfCancellationRequested();
        FloatingPointMode.Require();
    }

    public void Report(int value) => Poll();

    public void Dispose() => stop.Dispose();
}
