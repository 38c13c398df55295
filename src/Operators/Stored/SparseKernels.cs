using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NormBound;

/// <summary>The loops over a few compressed rows. A pointer to an image starts at the first of those rows.</summary>
internal static unsafe class SparseKernels
{
    /// <summary>The rows that stay in the cache while each vector uses them. Every vector width divides it.</summary>
    public const int Rows = 32;

    /// <summary>image ← rows·x − carry·image.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Gather<TIndex, TValue, TSigns>(
        SparseRows<TIndex, TValue> turn, nint count, double* x, double* image, double carry)
        where TIndex : unmanaged
        where TValue : unmanaged
        where TSigns : struct, ISigns
    {
        // A copy lives in registers.
        SparseRows<TIndex, TValue> rows = turn;
        nint k = rows.Start(0);
        for (nint row = 0; row < count; row++)
        {
            nint end = rows.Start(row + 1);
            Vector128<double> pairs = default;
            for (; k + 4 <= end; k += 4)
            {
                var firstInputs = Vector128.Create(x[rows.Column(k)], x[rows.Column(k + 1)]);
                var secondInputs = Vector128.Create(x[rows.Column(k + 2)], x[rows.Column(k + 3)]);
                Vector128<double> firstEntries = TSigns.Of(rows.TwoEntries(k));
                Vector128<double> secondEntries = TSigns.Of(rows.TwoEntries(k + 2));
                pairs += Vector128.MultiplyAddEstimate(secondEntries, secondInputs, firstEntries * firstInputs);
            }

            double dot = Vector128.Sum(pairs);
            for (; k < end; k++)
                dot = double.MultiplyAddEstimate(TSigns.Of(rows.Entry(k)), x[rows.Column(k)], dot);
            image[row] = carry == 0 ? dot : dot - (carry * image[row]);
        }
    }

    /// <summary>sum ← sum + rowsᵀ·image.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Scatter<TIndex, TValue, TSigns>(
        SparseRows<TIndex, TValue> turn, nint count, double* sum, double* image)
        where TIndex : unmanaged
        where TValue : unmanaged
        where TSigns : struct, ISigns
    {
        SparseRows<TIndex, TValue> rows = turn;
        nint k = rows.Start(0);
        for (nint row = 0; row < count; row++)
        {
            double factor = image[row];
            nint end = rows.Start(row + 1);
            for (; k < end; k++)
            {
                double* entry = sum + rows.Column(k);
                *entry = double.MultiplyAddEstimate(factor, TSigns.Of(rows.Entry(k)), *entry);
            }
        }
    }

    /// <summary>Short rows in random places wait for one cache miss after another, unless all are asked for.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void PrefetchColumns<TIndex>(TIndex* indices, nint count, double* x, double* sum)
        where TIndex : unmanaged
    {
        for (nint k = 0; k < count; k++)
        {
            if (x is not null)
                Vectors.Prefetch(x + Widening.Index(indices[k]), 1);
            if (sum is not null)
                Vectors.Prefetch(sum + Widening.Index(indices[k]), 1);
        }
    }

    /// <summary>Lays out rows of equal length by diagonals: the first entry of each row, then the second.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void ToDiagonals<TValue, TSigns>(TValue* entries, nint length, double* diagonals)
        where TValue : unmanaged
        where TSigns : struct, ISigns
    {
        for (nint k = 0; k < length; k++)
        {
            TValue* entry = entries + k;
            double* diagonal = diagonals + (k * Rows);
            for (nint row = 0; row < Rows; row += 4)
            {
                TSigns.Of(Pair(entry[0], entry[length])).Store(diagonal + row);
                TSigns.Of(Pair(entry[2 * length], entry[3 * length])).Store(diagonal + row + 2);
                entry += 4 * length;
            }
        }
    }

    /// <summary><see cref="Gather"/> for rows whose columns are those of the first, shifted by one each.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void GatherDiagonals<TIndex>(
        TIndex* firstColumns, nint length, double* diagonals, double* x, double* image, double carry)
        where TIndex : unmanaged
    {
        int width = Vector<double>.Count;
        for (nint row = 0; row < Rows; row += 2 * width)
        {
            Vector<double> low = default, high = default;
            double* entries = diagonals + row;
            for (nint k = 0; k < length; k++)
            {
                double* inputs = x + row + Widening.Index(firstColumns[k]);
                low = Vector.MultiplyAddEstimate(Vector.Load(entries), Vector.Load(inputs), low);
                high = Vector.MultiplyAddEstimate(Vector.Load(entries + width), Vector.Load(inputs + width), high);
                entries += Rows;
            }

            if (carry != 0)
            {
                low -= carry * Vector.Load(image + row);
                high -= carry * Vector.Load(image + row + width);
            }

            low.Store(image + row);
            high.Store(image + row + width);
        }
    }

    /// <summary><see cref="Scatter"/> for such rows.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void ScatterDiagonals<TIndex>(
        TIndex* firstColumns, nint length, double* diagonals, double* sum, double* image)
        where TIndex : unmanaged
    {
        for (nint k = 0; k < length; k++)
        {
            double* diagonal = diagonals + (k * Rows);
            double* outputs = sum + Widening.Index(firstColumns[k]);
            for (nint row = 0; row < Rows; row += Vector<double>.Count)
            {
                Vector<double> entries = Vector.Load(diagonal + row);
                Vector<double> before = Vector.Load(outputs + row);
                Vector.MultiplyAddEstimate(entries, Vector.Load(image + row), before).Store(outputs + row);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Pair<TValue>(TValue first, TValue second)
        where TValue : unmanaged => Vector128.Create(Widening.Value(first), Widening.Value(second));
}
