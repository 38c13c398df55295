using System.Runtime.InteropServices;

namespace NormBound.Native;

/// <summary>What the library owes to the process that has loaded it.</summary>
internal static unsafe class HostProcess
{
    // Less garbage than this is not worth a collection.
    private const long MostIdleBytes = 32 << 20;

    // The framework would remember the parent's number.
    private static readonly delegate* unmanaged<int> GetPid = (delegate* unmanaged<int>)FindGetPid();

    private static int owner;
    private static int runningCalls;

    /// <summary>
    /// Whether this is the process that made the first call. A forked child has the runtime's locks, but not the
    /// threads that may hold them.
    /// </summary>
    public static bool Claim()
    {
        if (GetPid is null)
            return true;
        int current = GetPid();
        int first = Interlocked.CompareExchange(ref owner, current, comparand: 0);
        return first == 0 || first == current;
    }

    public static void BeginCall() => Interlocked.Increment(ref runningCalls);

    /// <summary>The collector would keep freed memory for later, and the host may never call again.</summary>
    public static void EndCall()
    {
        bool isLast = Interlocked.Decrement(ref runningCalls) == 0;
        if (isLast && GC.GetTotalMemory(forceFullCollection: false) > MostIdleBytes)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    private static nint FindGetPid() =>
        NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "getpid", out nint found) ? found : 0;
}
