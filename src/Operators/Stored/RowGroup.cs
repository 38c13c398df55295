using System.Numerics;
using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>
/// Four dense rows of doubles or floats, and their loops over one vector or three. A short group repeats its last row.
/// Numbers that belong to the i-th vector and the k-th row lie at 4i + k.
/// </summary>
internal readonly unsafe struct RowGroup<T, TSigns>
    where T : unmanaged
    where TSigns : struct, ISigns
{
    /// <summary>Four rows share each load of a vector, and are still in the cache when they are read again.</summary>
    public const int Size = 4;

    /// <summary>Three vectors share each load of a row. Four by three, and their operands, fill 16 registers.</summary>
    public const int Width = 3;

    private readonly T* rowA;
    private readonly T* rowB;
    private readonly T* rowC;
    private readonly T* rowD;
    private readonly nint length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowGroup(T* firstRow, int count, nint length)
    {
        rowA = firstRow;
        rowB = count > 1 ? rowA + length : rowA;
        rowC = count > 2 ? rowB + length : rowB;
        rowD = count > 3 ? rowC + length : rowC;
        this.length = length;
    }

    /// <summary>Where the vector loops stop. For floats they read a whole vector, and widen half of it.</summary>
    private nint EndOfLanes => (length - Vector<T>.Count + Vector<double>.Count) & -Vector<double>.Count;

    /// <summary>Each row times each input, added up in segments of this many columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Dot(ReadOnlySpan<double[]> inputs, nint segment, double* results)
    {
        for (int i = 0; i < inputs.Length * Size; i++)
            results[i] = 0;

        nint end = Math.Max(EndOfLanes, 0);
        fixed (double* x = inputs[0], y = inputs[inputs.Length / 2], z = inputs[^1])
        {
            for (nint first = 0; first < end; first += segment)
            {
                if (inputs.Length == Width)
                    AddDots(x, y, z, first, Math.Min(first + segment, end), results);
                else
                    AddDots(x, first, Math.Min(first + segment, end), results);
            }
        }

        for (nint column = end; column < length; column++)
        {
            for (int i = 0; i < inputs.Length; i++)
            {
                double entry = inputs[i][column];
                double* dots = results + (i * Size);
                dots[0] += At(rowA + column) * entry;
                dots[1] += At(rowB + column) * entry;
                dots[2] += At(rowC + column) * entry;
                dots[3] += At(rowD + column) * entry;
            }
        }
    }

    /// <summary>Adds to each sum the rows times its factors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(ReadOnlySpan<double[]> sums, double* factors)
    {
        nint end = Math.Max(EndOfLanes, 0);
        fixed (double* x = sums[0], y = sums[sums.Length / 2], z = sums[^1])
        {
            if (sums.Length == Width)
                AddRows(x, y, z, end, factors);
            else
                AddRows(x, end, factors);
        }

        for (nint column = end; column < length; column++)
        {
            for (int j = 0; j < sums.Length; j++)
            {
                double* own = factors + (j * Size);
                double term = At(rowA + column) * own[0];
                term += At(rowB + column) * own[1];
                term += At(rowC + column) * own[2];
                term += At(rowD + column) * own[3];
                sums[j][column] += term;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(T* entry) => TSigns.Of(
        typeof(T) == typeof(float) ? Vector.WidenLower(Vector.Load((float*)entry)) : Vector.Load((double*)entry));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double At(T* entry) => TSigns.Of(Widening.Value(*entry));

    /// <summary>a·b + c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Fma(Vector<double> a, Vector<double> b, Vector<double> c) =>
        Vector.MultiplyAddEstimate(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddLanes(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d, double* dots)
    {
        dots[0] += Vector.Sum(a);
        dots[1] += Vector.Sum(b);
        dots[2] += Vector.Sum(c);
        dots[3] += Vector.Sum(d);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void AddDots(double* x, nint first, nint end, double* results)
    {
        // A copy lives in registers.
        RowGroup<T, TSigns> rows = this;
        Vector<double> ax = default, bx = default, cx = default, dx = default;
        for (nint i = first; i < end; i += Vector<double>.Count)
        {
            Vector<double> lane = Vector.Load(x + i);
            ax = Fma(Load(rows.rowA + i), lane, ax);
            bx = Fma(Load(rows.rowB + i), lane, bx);
            cx = Fma(Load(rows.rowC + i), lane, cx);
            dx = Fma(Load(rows.rowD + i), lane, dx);
        }

        AddLanes(ax, bx, cx, dx, results);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void AddDots(double* x, double* y, double* z, nint first, nint end, double* results)
    {
        RowGroup<T, TSigns> rows = this;
        Vector<double> ax = default, bx = default, cx = default, dx = default;
        Vector<double> ay = default, by = default, cy = default, dy = default;
        Vector<double> az = default, bz = default, cz = default, dz = default;
        for (nint i = first; i < end; i += Vector<double>.Count)
        {
            Vector<double> xLane = Vector.Load(x + i);
            Vector<double> yLane = Vector.Load(y + i);
            Vector<double> zLane = Vector.Load(z + i);
            Vector<double> row = Load(rows.rowA + i);
            ax = Fma(row, xLane, ax);
            ay = Fma(row, yLane, ay);
            az = Fma(row, zLane, az);
            row = Load(rows.rowB + i);
            bx = Fma(row, xLane, bx);
            by = Fma(row, yLane, by);
            bz = Fma(row, zLane, bz);
            row = Load(rows.rowC + i);
            cx = Fma(row, xLane, cx);
            cy = Fma(row, yLane, cy);
            cz = Fma(row, zLane, cz);
            row = Load(rows.rowD + i);
            dx = Fma(row, xLane, dx);
            dy = Fma(row, yLane, dy);
            dz = Fma(row, zLane, dz);
        }

        AddLanes(ax, bx, cx, dx, results);
        AddLanes(ay, by, cy, dy, results + Size);
        AddLanes(az, bz, cz, dz, results + (2 * Size));
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void AddRows(double* x, nint end, double* factors)
    {
        RowGroup<T, TSigns> rows = this;
        Vector<double> ax = new(factors[0]), bx = new(factors[1]), cx = new(factors[2]), dx = new(factors[3]);
        for (nint i = 0; i < end; i += Vector<double>.Count)
        {
            Vector<double> lane = Vector.Load(x + i);
            lane = Fma(Load(rows.rowA + i), ax, lane);
            lane = Fma(Load(rows.rowB + i), bx, lane);
            lane = Fma(Load(rows.rowC + i), cx, lane);
            lane = Fma(Load(rows.rowD + i), dx, lane);
            lane.Store(x + i);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void AddRows(double* x, double* y, double* z, nint end, double* factors)
    {
        RowGroup<T, TSigns> rows = this;
        Vector<double> ax = new(factors[0]), bx = new(factors[1]), cx = new(factors[2]), dx = new(factors[3]);
        Vector<double> ay = new(factors[4]), by = new(factors[5]), cy = new(factors[6]), dy = new(factors[7]);
        Vector<double> az = new(factors[8]), bz = new(factors[9]), cz = new(factors[10]), dz = new(factors[11]);
        for (nint i = 0; i < end; i += Vector<double>.Count)
        {
            Vector<double> row = Load(rows.rowA + i);
            Vector<double> xLane = Fma(row, ax, Vector.Load(x + i));
            Vector<double> yLane = Fma(row, ay, Vector.Load(y + i));
            Vector<double> zLane = Fma(row, az, Vector.Load(z + i));
            row = Load(rows.rowB + i);
            xLane = Fma(row, bx, xLane);
            yLane = Fma(row, by, yLane);
            zLane = Fma(row, bz, zLane);
            row = Load(rows.rowC + i);
            xLane = Fma(row, cx, xLane);
            yLane = Fma(row, cy, yLane);
            zLane = Fma(row, cz, zLane);
            row = Load(rows.rowD + i);
            Fma(row, dx, xLane).Store(x + i);
            Fma(row, dy, yLane).Store(y + i);
            Fma(row, dz, zLane).Store(z + i);
        }
    }
}
