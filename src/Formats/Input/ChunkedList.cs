using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>A list that grows only as data arrives and never copies, so that no header can make it allocate and its peak stays low.</summary>
internal sealed class ChunkedList<T>(Input input)
    where T : unmanaged
{
    private const int LargestChunk = 1 << 18;

    private readonly List<T[]> chunks = [];
    private T[] last = [];
    private int used;
    private int inFullChunks;

    public int Count => inFullChunks + used;

    public IEnumerable<ArraySegment<T>> Chunks => chunks.Select(chunk => new ArraySegment<T>(chunk, 0, chunk == last ? used : chunk.Length));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        if (used == last.Length)
            Grow();
        last[used++] = item;
    }

    /// <summary>Adds room for up to <paramref name="most"/> items, for the caller to fill.</summary>
    public Span<T> Extend(long most)
    {
        if (used == last.Length)
            Grow();
        Span<T> room = last.AsSpan(used, (int)Math.Min(most, last.Length - used));
        used += room.Length;
        return room;
    }

    public T[] ToArray()
    {
        T[] all = GC.AllocateUninitializedArray<T>(Count);
        int offset = 0;
        foreach (ArraySegment<T> chunk in Chunks)
        {
            chunk.CopyTo(all, offset);
            offset += chunk.Count;
        }

        return all;
    }

    private void Grow()
    {
        inFullChunks += used;
        if (inFullChunks > Limits.EntriesInMemory)
            throw input.TooLarge($"more than {Limits.EntriesInMemory} entries", streamingHelps: true);

        // The list and the matrix that is made of it are held together.
        input.RequireMemory(1.75 * inFullChunks * Unsafe.SizeOf<T>(), "the matrix", streamingHelps: true);
        chunks.Add(last = GC.AllocateUninitializedArray<T>(Math.Clamp(2 * last.Length, 256, LargestChunk)));
        used = 0;
    }
}
