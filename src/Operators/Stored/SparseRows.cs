using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NormBound;

/// <summary>Pinned compressed rows. The starts begin at the first of them, and point into the whole arrays.</summary>
internal readonly unsafe struct SparseRows<TIndex, TValue>(TIndex* starts, TIndex* indices, TValue* entries)
    where TIndex : unmanaged
    where TValue : unmanaged
{
    public readonly TIndex* Starts = starts;
    public readonly TIndex* Indices = indices;
    public readonly TValue* Entries = entries;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint Start(nint row) => (nint)Widening.Index(Starts[row]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint Column(nint k) => (nint)Widening.Index(Indices[k]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Entry(nint k) => Widening.Value(Entries[k]);

    /// <summary>The k-th entry and the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<double> TwoEntries(nint k) => typeof(TValue) == typeof(double)
        ? Vector128.Load((double*)Entries + k)
        : Vector128.Create(Entry(k), Entry(k + 1));
}
