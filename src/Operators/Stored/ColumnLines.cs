using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NormBound;

/// <summary>
/// One cache line for each of a range of columns, with that entry of four inputs and of four sums. An entry of a
/// scattered matrix then costs one cache miss for all eight.
/// </summary>
internal sealed unsafe class ColumnLines
{
    public const int Lanes = 4;

    /// <summary>An array must hold the lines, and one more to align them.</summary>
    public const int MostColumns = (int.MaxValue / DoublesPerLine) - 64;

    private const int DoublesPerLine = 2 * Lanes;
    private const int LineBytes = DoublesPerLine * sizeof(double);

    // About as many misses as a core can have under way.
    private const int EntriesAhead = 32;

    private readonly double[] memory;
    private readonly int firstColumn;
    private readonly int endColumn;

    public ColumnLines(int firstColumn, int endColumn)
    {
        this.firstColumn = firstColumn;
        this.endColumn = endColumn;
        memory = HugePages.Pinned((endColumn - firstColumn + 1) * DoublesPerLine);
    }

    /// <summary>Where the line of column 0 would be. The array is pinned.</summary>
    private Line* Origin
    {
        get
        {
            nuint start = (nuint)Unsafe.AsPointer(ref memory[0]);
            return (Line*)((start + LineBytes - 1) / LineBytes * LineBytes) - firstColumn;
        }
    }

    /// <summary>Copies up to four inputs in, and clears the sums. Spare lanes repeat the last input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(ReadOnlySpan<double[]> inputs)
    {
        Line* lines = Origin;
        if (inputs.IsEmpty)
        {
            new Span<Line>(lines + firstColumn, endColumn - firstColumn).Clear();
            return;
        }

        fixed (double* a = inputs[0], b = Lane(inputs, 1), c = Lane(inputs, 2), d = Lane(inputs, 3))
        {
            for (nint column = firstColumn; column < endColumn; column++)
            {
                lines[column].Inputs = Vector256.Create(a[column], b[column], c[column], d[column]);
                lines[column].Sums = default;
            }
        }
    }

    /// <summary>The pass over some rows. With inputs, the products are added to the images.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void PassOver<TIndex, TValue>(
        SparseRows<TIndex, TValue> turn, Span<Vector256<double>> images, nint lastEntry, bool gather, bool scatter)
        where TIndex : unmanaged
        where TValue : unmanaged
    {
        Line* lines = Origin;
        SparseRows<TIndex, TValue> rows = turn;
        for (int row = 0; row < images.Length; row++)
        {
            nint start = rows.Start(row);
            nint end = rows.Start(row + 1);
            Vector256<double> dots = default;
            for (nint k = start; k < end; k++)
            {
                Vectors.Prefetch((double*)(lines + rows.Column(Math.Min(k + EntriesAhead, lastEntry))), 1);
                Line* line = lines + rows.Column(k);
                if (gather)
                    dots = Vector256.MultiplyAddEstimate(Vector256.Create(rows.Entry(k)), line->Inputs, dots);
            }

            Vector256<double> image = images[row] + dots;
            images[row] = image;
            for (nint k = start; scatter && k < end; k++)
            {
                Line* line = lines + rows.Column(k);
                line->Sums = Vector256.MultiplyAddEstimate(Vector256.Create(rows.Entry(k)), image, line->Sums);
            }
        }
    }

    /// <summary>Adds the lanes to up to four sums, within a range of columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(ReadOnlySpan<double[]> sums, int first, int end)
    {
        Line* lines = Origin;
        first = Math.Max(first, firstColumn);
        end = Math.Min(end, endColumn);
        for (int lane = 0; lane < sums.Length; lane++)
        {
            double[] sum = sums[lane];
            for (int column = first; column < end; column++)
                sum[column] += ((double*)&lines[column].Sums)[lane];
        }
    }

    private static double[] Lane(ReadOnlySpan<double[]> vectors, int lane) =>
        vectors[Math.Min(lane, vectors.Length - 1)];

    private struct Line
    {
        public Vector256<double> Inputs;
        public Vector256<double> Sums;
    }
}
