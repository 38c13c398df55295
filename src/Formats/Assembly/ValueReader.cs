using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NormBound.Formats;

/// <summary>A known number of finite real values in a row; a complex entry is two of them.</summary>
internal abstract class ValueReader(Source source, long count)
{
    public Source Source => source;

    public long Count => count;

    /// <summary>Whether the file is known to be long enough, so that room for every value may be allocated at once.</summary>
    public virtual bool IsBacked => false;

    /// <summary>Whether a float holds each value exactly, in half the memory.</summary>
    public virtual bool FitsSingle => false;

    public abstract void Read(Span<double> values);

    /// <summary>Checks that nothing follows the last value.</summary>
    public abstract void End();

    /// <summary>Reads every value as a <typeparamref name="T"/>, which is double, float or int. An int that is out of range saturates.</summary>
    public T[] ReadAll<T>()
        where T : unmanaged
    {
        double[] buffer = new double[typeof(T) == typeof(double) ? 0 : Math.Min(count, 8192)];
        T[] all;
        if (IsBacked)
        {
            if (count > Limits.EntriesInMemory)
                throw source.Input.TooLarge($"more than {Limits.EntriesInMemory} entries", streamingHelps: true);
            source.Input.RequireMemory((double)count * Unsafe.SizeOf<T>(), "the matrix", streamingHelps: true);
            Read(all = GC.AllocateUninitializedArray<T>((int)count), buffer);
        }
        else
        {
            var list = new ChunkedList<T>(source.Input);
            while (list.Count < count)
                Read(list.Extend(count - list.Count), buffer);
            all = list.ToArray();
        }

        End();
        return all;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Read<T>(Span<T> values, double[] buffer)
        where T : unmanaged
    {
        if (typeof(T) == typeof(double))
        {
            Read(MemoryMarshal.Cast<T, double>(values));
            return;
        }

        for (int count; !values.IsEmpty; values = values[count..])
        {
            Read(buffer.AsSpan(0, count = Math.Min(values.Length, buffer.Length)));
            for (int i = 0; i < count; i++)
                values[i] = typeof(T) == typeof(int) ? (T)(object)(int)buffer[i] : (T)(object)(float)buffer[i];
        }
    }
}
