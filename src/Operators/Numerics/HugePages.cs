using System.Runtime.InteropServices;

namespace NormBound;

/// <summary>
/// Memory for long vectors. Each ordinary page costs a fault when it is first used, and nearly every read in random
/// order misses the cache of addresses. Linux gives larger pages only to those who ask.
/// </summary>
internal static unsafe class HugePages
{
    private const nuint PageBytes = 2 << 20;

    // MADV_HUGEPAGE, which is the same on every processor that .NET runs on.
    private const int Advice = 14;

    private static readonly nint Madvise = FindMadvise();

    public static T[] Zeros<T>(int length)
        where T : unmanaged => Advised(new T[length]);

    /// <summary>An array that is not cleared, and never moves.</summary>
    public static double[] Pinned(int length) => Advised(GC.AllocateUninitializedArray<double>(length, pinned: true));

    private static T[] Advised<T>(T[] array)
        where T : unmanaged
    {
        fixed (T* start = array)
        {
            nuint first = ((nuint)start + PageBytes - 1) / PageBytes * PageBytes;
            nuint end = (nuint)(start + array.Length) / PageBytes * PageBytes;

            // It is only advice, so a refusal is no failure.
            if (Madvise != 0 && first < end)
                _ = ((delegate* unmanaged<nuint, nuint, int, int>)Madvise)(first, end - first, Advice);
        }

        return array;
    }

    private static nint FindMadvise()
    {
        if (!OperatingSystem.IsLinux())
            return 0;
        return NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint found) ? found : 0;
    }
}
