using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NormBound;

/// <summary>Numbers side by side: in an array of any type and rank, or in a native caller's memory.</summary>
internal readonly unsafe struct Storage<T>
    where T : unmanaged
{
    private readonly Array? array;

    // An offset into the array in bytes, or else an address.
    private readonly nint place;

    /// <summary>Both numbers count in <typeparamref name="T"/>, whatever the type of the array.</summary>
    public Storage(Array array, long first, long length)
    {
        this.array = array;
        place = (nint)(first * sizeof(T));
        Length = length;
    }

    /// <summary>Borrows memory, which the owner must keep for as long as any operator uses it.</summary>
    public Storage(T* address, long length)
    {
        place = (nint)address;
        Length = length;
    }

    public long Length { get; }

    public ReadOnlySpan<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateReadOnlySpan(ref GetPinnableReference(), checked((int)Length));
    }

    public static implicit operator Storage<T>(T[] array) => new(array, first: 0, array.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T GetPinnableReference()
    {
        if (array is null)
            return ref *(T*)place;
        return ref Unsafe.As<byte, T>(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(array), place));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<T> Slice(long first, int count)
    {
        if (first < 0 || count < 0 || first + count > Length)
            throw new ArgumentOutOfRangeException(nameof(first));
        return MemoryMarshal.CreateReadOnlySpan(ref Unsafe.Add(ref GetPinnableReference(), (nint)first), count);
    }
}
