namespace NormBound.Conditioning;

/// <summary>Refuses work that will not fit, before the operating system would end the process for it.</summary>
internal static class Memory
{
    // The rest is for the vectors of the runs, and for the runtime.
    private const double UsableShare = 0.8;
    private const double BytesInGigabyte = 1e9;
    private const double AlwaysAvailable = 1 << 22;

    public static double Total => UsableShare * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <param name="bytes">What the work needs, or at least this much.</param>
    /// <param name="longestArray">The entries of its longest array.</param>
    /// <param name="work">What to call it.</param>
    public static void Require(double bytes, double longestArray, string work)
    {
        if (longestArray > Array.MaxLength)
            throw new InsufficientMemoryException($"{work} needs more than the 2 billion entries that an array holds.");
        if (Holds(bytes))
            return;

        double total = Total / BytesInGigabyte;
        throw new InsufficientMemoryException(
            FormattableString.Invariant($"{work} does not fit in the {total:G3} GB of memory that may be used."));
    }

    /// <summary>Garbage is collected only if that could change the answer.</summary>
    public static bool Holds(double bytes) =>
        bytes <= AlwaysAvailable || bytes <= Free(afterCollection: false)
        || (bytes <= Total && bytes <= Free(afterCollection: true));

    public static double[] NewMatrix(int rows, int columns, string work)
    {
        double entries = (double)rows * columns;
        Require(sizeof(double) * entries, entries, work);
        return new double[rows * columns];
    }

    private static double Free(bool afterCollection) => Math.Max(Total - GC.GetTotalMemory(afterCollection), 0);
}
