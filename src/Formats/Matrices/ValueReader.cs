using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NormBound.Formats;

/// <summary>A known number of finite real values in a row; a complex entry is two of them.</summary>
internal abstract class ValueReader(Source source, long count)
{
    // Values are read as doubles. Those wanted in another type pass through a buffer of this length.
    private const int BufferValues = 8192;

    public Source Source => source;

    public long Count => count;

    /// <summary>
    /// Whether the file is known to be long enough, so that room for every value may be allocated at once.
    /// </summary>
    public virtual bool IsBacked => false;

    /// <summary>Whether a float holds each value exactly, in half the memory.</summary>
    public virtual bool FitsSingle => false;

    /// <summary>Fills the span with the next values. It never ends between the parts of an entry.</summary>
    public abstract void Read(Span<double> values);

    /// <summary>Checks that nothing follows the last value.</summary>
    public abstract void End();

    /// <summary>
    /// Reads every value as a <typeparamref name="T"/>, which is double, float or int.
    /// An int that is out of range saturates.
    /// </summary>
    public T[] ReadAll<T>()
        where T : unmanaged, INumberBase<T>
    {
        double[] buffer = typeof(T) == typeof(double) ? [] : new double[Math.Min(count, BufferValues)];
        T[] all = IsBacked ? ReadAtOnce<T>(buffer) : ReadInChunks<T>(buffer);
        End();
        return all;
    }

    private T[] ReadAtOnce<T>(double[] buffer)
        where T : unmanaged, INumberBase<T>
    {
        source.Input.RequireFewEnoughEntries(count);
        source.Input.RequireMemoryForMatrix((double)count * Unsafe.SizeOf<T>());
        T[] all = GC.AllocateUninitializedArray<T>((int)count);
        ReadConverted<T>(all, buffer);
        return all;
    }

    private T[] ReadInChunks<T>(double[] buffer)
        where T : unmanaged, INumberBase<T>
    {
        var list = new ChunkedList<T>(source.Input);
        while (list.Count < count)
        {
            Span<T> room = list.Extend(count - list.Count);
            ReadConverted(room, buffer);
        }

        return list.ToArray();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadConverted<T>(Span<T> values, double[] buffer)
        where T : unmanaged, INumberBase<T>
    {
        if (typeof(T) == typeof(double))
        {
            Read(MemoryMarshal.Cast<T, double>(values));
            return;
        }

        while (!values.IsEmpty)
        {
            int length = Math.Min(values.Length, buffer.Length);
            Read(buffer.AsSpan(0, length));
            for (int i = 0; i < length; i++)
                values[i] = T.CreateSaturating(buffer[i]);
            values = values[length..];
        }
    }
}
