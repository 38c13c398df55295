using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static System.Runtime.InteropServices.CollectionsMarshal;

namespace NormBound;

/// <summary>
/// A <see cref="RowPass"/> of up to four vectors over compressed rows whose entries are scattered. Each part works in
/// <see cref="ColumnLines"/> of its own, and then the parts share out the columns to add up the sums.
/// </summary>
internal sealed unsafe class InterleavedPass<TIndex, TValue>(RowOperator matrix, SparseArrays<TIndex, TValue> arrays)
    : ParallelJob
    where TIndex : unmanaged
    where TValue : unmanaged
{
    // The images of this many rows, or the lines of this many columns, stay in the nearest cache.
    private const int Turn = 256;

    private readonly ColumnLines[] lines =
        Array.ConvertAll(matrix.Parts, part => new ColumnLines(part.FirstColumn, part.EndColumn));

    // The pass in hand, copied because a span cannot cross to another thread.
    private readonly List<double[]> inputs = [];
    private readonly List<double[]> images = [];
    private readonly List<double[]> sums = [];
    private readonly double[] carries = new double[ColumnLines.Lanes];
    private bool isCollecting;

    public void Run(in RowPass pass)
    {
        inputs.AddRange(pass.Inputs);
        images.AddRange(pass.Images);
        sums.AddRange(pass.Sums);
        for (int i = 0; i < images.Count; i++)
            carries[i] = pass.CarryOf(i);

        isCollecting = false;
        RunParts(lines.Length);
        isCollecting = true;
        if (sums.Count > 0)
            RunParts(lines.Length);
        inputs.Clear();
        images.Clear();
        sums.Clear();
    }

    protected override void RunPart(int part)
    {
        if (isCollecting)
            CollectSums(part);
        else
            PassOver(part);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassOver(int part)
    {
        lines[part].Fill(AsSpan(inputs));
        (int firstRow, int endRow, _, _) = matrix.Parts[part];
        Span<Vector256<double>> room = stackalloc Vector256<double>[Turn];
        int lastEntry = arrays.Start(endRow) - 1;
        fixed (TIndex* starts = arrays.RowStarts, indices = arrays.ColumnIndices)
        fixed (TValue* entries = arrays.Values)
        {
            for (int row = firstRow; row < endRow; row += Math.Min(Turn, endRow - row))
            {
                Span<Vector256<double>> turn = room[..Math.Min(Turn, endRow - row)];
                var rows = new SparseRows<TIndex, TValue>(starts + row, indices, entries);
                LoadImages(row, turn);
                lines[part].PassOver(rows, turn, lastEntry, gather: inputs.Count > 0, scatter: sums.Count > 0);
                StoreImages(row, turn);
            }
        }
    }

    /// <summary>Without a carry, an image that is to be computed is not read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadImages(int firstRow, Span<Vector256<double>> turn)
    {
        turn.Clear();
        Span<double> lanes = MemoryMarshal.Cast<Vector256<double>, double>(turn);
        for (int i = 0; i < images.Count; i++)
        {
            double factor = inputs.Count == 0 ? 1 : -carries[i];
            ReadOnlySpan<double> image = images[i].AsSpan(firstRow, factor == 0 ? 0 : turn.Length);
            for (int row = 0; row < image.Length; row++)
                lanes[(row * ColumnLines.Lanes) + i] = factor * image[row];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StoreImages(int firstRow, Span<Vector256<double>> turn)
    {
        Span<double> lanes = MemoryMarshal.Cast<Vector256<double>, double>(turn);
        for (int i = 0; i < inputs.Count; i++)
        {
            Span<double> image = images[i].AsSpan(firstRow, turn.Length);
            for (int row = 0; row < image.Length; row++)
                image[row] = lanes[(row * ColumnLines.Lanes) + i];
        }
    }

    /// <summary>The order of the terms is that of the parts, so timing cannot change a result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CollectSums(int share)
    {
        int firstColumn = (int)((long)matrix.Columns * share / lines.Length);
        int endColumn = (int)((long)matrix.Columns * (share + 1) / lines.Length);
        for (int first = firstColumn; first < endColumn; first += Turn)
        {
            int end = Math.Min(first + Turn, endColumn);
            foreach (double[] sum in AsSpan(sums))
                sum.AsSpan(first..end).Clear();
            foreach (ColumnLines ofPart in lines)
                ofPart.AddTo(AsSpan(sums), first, end);
        }
    }
}
