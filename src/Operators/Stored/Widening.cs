using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>Reads stored numbers of either width. The JIT keeps only the branch for the type.</summary>
internal static class Widening
{
    /// <summary>An <see cref="int"/> or a <see cref="long"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Index<T>(T index)
        where T : unmanaged =>
        typeof(T) == typeof(int) ? Unsafe.BitCast<T, int>(index) : Unsafe.BitCast<T, long>(index);

    /// <summary>A <see cref="float"/> or a <see cref="double"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Value<T>(T value)
        where T : unmanaged =>
        typeof(T) == typeof(float) ? Unsafe.BitCast<T, float>(value) : Unsafe.BitCast<T, double>(value);
}
