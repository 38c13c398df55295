using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NormBound;

/// <summary>
/// One cache line for each column, with that entry of four inputs and of four sums. An entry of a scattered matrix then
/// costs one cache miss for all eight. Each part of the matrix has lines of its own: the same inputs, and its own sums.
/// </summary>
internal sealed unsafe class ColumnLines
{
    public const int Lanes = 4;

    /// <summary>An array must hold the lines, and one more to align them.</summary>
    public const int MostColumns = (int.MaxValue / DoublesPerLine) - 64;

    private const int DoublesPerLine = 2 * Lanes;

    // About as many misses as a core can have under way.
    private const int EntriesAhead = 32;

    private readonly double[][] memories;
    private readonly Line*[] parts;
    private readonly int columns;

    public ColumnLines(int parts, int columns)
    {
        this.columns = columns;
        this.parts = new Line*[parts];
        memories = new double[parts][];
        for (int part = 0; part < parts; part++)
        {
            memories[part] = HugePages.Pinned((columns + 1) * DoublesPerLine);
            this.parts[part] = Vectors.AlignedToLine((Line*)Unsafe.AsPointer(ref memories[part][0]));
        }
    }

    /// <summary>Copies up to four inputs into a part's lines, and clears its sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(int part, ReadOnlySpan<double[]> inputs)
    {
        Line* lines = parts[part];
        if (inputs.IsEmpty)
        {
            new Span<Line>(lines, columns).Clear();
            return;
        }

        var vectors = new FourVectors(inputs);
        for (nint column = 0; column < columns; column++)
            lines[column] = new Line(vectors.Read(column));
    }

    /// <summary>
    /// For some rows, adds the products with the inputs, times the scales, to the images. Then it adds the products of
    /// the transpose with those images to the sums, if they are wanted.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void PassOver<TIndex, TValue>(
        int part, SparseRows<TIndex, TValue> turn, nint lastEntry, Span<Vector256<double>> images,
        Vector256<double> scales, bool wantsSums)
        where TIndex : unmanaged
        where TValue : unmanaged
    {
        Line* lines = parts[part];
        SparseRows<TIndex, TValue> rows = turn;
        for (int row = 0; row < images.Length; row++)
        {
            nint start = rows.Start(row);
            nint end = rows.Start(row + 1);
            Vector256<double> dots = default;
            for (nint k = start; k < end; k++)
            {
                Vectors.Prefetch(lines + rows.Column(Math.Min(k + EntriesAhead, lastEntry)));
                Line* line = lines + rows.Column(k);
                dots = Vector256.MultiplyAddEstimate(Vector256.Create(rows.Entry(k)), line->Inputs, dots);
            }

            Vector256<double> image = Vector256.MultiplyAddEstimate(dots, scales, images[row]);
            images[row] = image;
            for (nint k = start; wantsSums && k < end; k++)
            {
                Line* line = lines + rows.Column(k);
                line->Sums = Vector256.MultiplyAddEstimate(Vector256.Create(rows.Entry(k)), image, line->Sums);
            }
        }
    }

    /// <summary>Overwrites a range of up to four vectors with the sums of all the parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopySums(ReadOnlySpan<double[]> destinations, int firstColumn, int endColumn)
    {
        var vectors = new FourVectors(destinations);
        for (nint column = firstColumn; column < endColumn; column++)
            vectors.Write(column, SumsOf(column));
    }

    public void CopyInputs(ReadOnlySpan<double[]> destinations, Vector256<double> scales)
    {
        var vectors = new FourVectors(destinations);
        for (nint column = 0; column < columns; column++)
            vectors.Write(column, scales * parts[0][column].Inputs);
    }

    /// <summary>
    /// In a range of columns, replaces the inputs x of all the parts by z = ofSums·sums − ofInputs·x, and clears the
    /// sums. Returns ⟨z, z⟩ and ⟨z, x⟩.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Vector256<double> Squares, Vector256<double> Overlaps) Orthogonalise(
        Vector256<double> ofSums, Vector256<double> ofInputs, int firstColumn, int endColumn)
    {
        Line*[] all = parts;
        Vector256<double> squares = default, overlaps = default;
        for (nint column = firstColumn; column < endColumn; column++)
        {
            Vector256<double> x = all[0][column].Inputs;
            Vector256<double> z = (ofSums * SumsOf(column)) - (ofInputs * x);
            squares += z * z;
            overlaps += z * x;
            foreach (Line* lines in all)
                lines[column] = new Line(z);
        }

        return (squares, overlaps);
    }

    /// <summary>The order of the terms is that of the parts, so timing cannot change a result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> SumsOf(nint column)
    {
        Vector256<double> total = default;
        foreach (Line* lines in parts)
            total += lines[column].Sums;
        return total;
    }

    private struct Line(Vector256<double> inputs)
    {
        public readonly Vector256<double> Inputs = inputs;
        public Vector256<double> Sums;
    }
}
