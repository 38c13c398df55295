using System.Numerics;
using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>Vector loops over a sparse matrix's ints or longs. A caller from C pays for them in every call.</summary>
internal static class IndexScans
{
    /// <summary>The least and the most, of at least one index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (long Least, long Most) Range<T>(ReadOnlySpan<T> indices)
        where T : unmanaged
    {
        Vector<T> leastLanes = new(indices[0]), mostLanes = leastLanes;
        for (; indices.Length >= Vector<T>.Count; indices = indices[Vector<T>.Count..])
        {
            leastLanes = Vector.Min(leastLanes, new Vector<T>(indices));
            mostLanes = Vector.Max(mostLanes, new Vector<T>(indices));
        }

        long least = long.MaxValue, most = long.MinValue;
        for (int lane = 0; lane < Vector<T>.Count; lane++)
        {
            least = Math.Min(least, Widening.Index(leastLanes[lane]));
            most = Math.Max(most, Widening.Index(mostLanes[lane]));
        }

        foreach (T index in indices)
        {
            least = Math.Min(least, Widening.Index(index));
            most = Math.Max(most, Widening.Index(index));
        }

        return (least, most);
    }

    /// <summary>Whether no index is less than the one before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsAscending<T>(ReadOnlySpan<T> indices)
        where T : unmanaged
    {
        for (; indices.Length > Vector<T>.Count; indices = indices[Vector<T>.Count..])
        {
            if (Vector.LessThanAny(new Vector<T>(indices[1..]), new Vector<T>(indices)))
                return false;
        }

        for (int k = 1; k < indices.Length; k++)
        {
            if (Widening.Index(indices[k]) < Widening.Index(indices[k - 1]))
                return false;
        }

        return true;
    }

    /// <summary>Whether each index is the one so many places before it plus the amount. None is negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool RiseBy<T>(ReadOnlySpan<T> indices, int places, int amount)
        where T : unmanaged
    {
        Vector<T> amounts = typeof(T) == typeof(int)
            ? new Vector<int>(amount).As<int, T>()
            : new Vector<long>(amount).As<long, T>();
        for (; indices.Length >= places + Vector<T>.Count; indices = indices[Vector<T>.Count..])
        {
            if (new Vector<T>(indices[places..]) - new Vector<T>(indices) != amounts)
                return false;
        }

        for (int k = places; k < indices.Length; k++)
        {
            if (Widening.Index(indices[k]) - Widening.Index(indices[k - places]) != amount)
                return false;
        }

        return true;
    }
}
