using System.Runtime.ExceptionServices;

namespace NormBound;

/// <summary>
/// Runs numbered parts on the thread pool without allocating, which <see cref="Parallel"/> cannot do.
/// The caller takes parts too, so a busy pool slows a job but never blocks it.
/// </summary>
internal abstract class ParallelJob : IThreadPoolWorkItem
{
    private int unclaimed;
    private int unfinished;
    private ExceptionDispatchInfo? failure;

    /// <summary>A helper that starts late finds no part left, or joins the next run.</summary>
    public void Execute()
    {
        // A thread of the pool may have inherited a mode that the caller has since left.
        if (FloatingPointMode.IsStandard)
            TakeParts();
    }

    protected void RunParts(int parts)
    {
        failure = null;
        unfinished = parts;
        Interlocked.Exchange(ref unclaimed, parts);
        for (int helper = 1; helper < parts; helper++)
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        TakeParts();

        SpinWait wait = default;
        while (Volatile.Read(ref unfinished) > 0)
            wait.SpinOnce(sleep1Threshold: -1);
        failure?.Throw();
    }

    protected abstract void RunPart(int part);

    private void TakeParts()
    {
        while (true)
        {
            int part = Interlocked.Decrement(ref unclaimed);
            if (part < 0)
                return;

            try
            {
                RunPart(part);
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }

            Interlocked.Decrement(ref unfinished);
        }
    }
}
