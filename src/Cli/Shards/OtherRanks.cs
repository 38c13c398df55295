using NormBound.Distributed;

namespace NormBound.Cli;

/// <summary>
/// Keeps the ranks after the first from repeating what it says, and from waiting for one that has failed.
/// </summary>
internal static class OtherRanks
{
    public const string Option = "--mpi";

    // Long enough for rank 0 to meet the same error and end the job, even if it started late.
    private static readonly TimeSpan TimeForLeader = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan TimeForLauncher = TimeSpan.FromMilliseconds(200);

    private static bool isInJob;

    public static bool AreQuiet { get; set; }

    /// <summary>The arguments may be wrong, and then MPI is never loaded. So the launcher's word must do.</summary>
    public static void Prepare(string[] arguments)
    {
        isInJob = arguments is ["estimate", ..] && arguments.Contains(Option);
        AreQuiet = isInJob && Launcher.Rank > 0;

        // Open MPI gives each process a terminal, whose keypad the framework would switch by codes in the output.
        if (isInJob || Launcher.IsOfOpenMpi)
            Environment.SetEnvironmentVariable("TERM", "dumb");
    }

    /// <summary>
    /// Comes before an error that rank 0 may have too. If the job outlives the wait, it is this rank's own.
    /// </summary>
    public static void WaitForLeader()
    {
        if (!AreQuiet)
            return;
        Thread.Sleep(TimeForLeader);
        AreQuiet = false;
    }

    /// <summary>After joining, a failure has aborted the job and does not come here.</summary>
    public static void AbortIfFailed(int status)
    {
        if (!isInJob || status != ExitCode.BadInput)
            return;
        WaitForLauncher();
        Launcher.AbortUnjoined(status);
    }

    /// <summary>An abort can overtake the message that explains it.</summary>
    public static void WaitForLauncher() => Thread.Sleep(TimeForLauncher);
}
