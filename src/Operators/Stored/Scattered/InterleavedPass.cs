using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.InteropServices.CollectionsMarshal;

namespace NormBound;

/// <summary>
/// Passes of up to four vectors over compressed rows whose entries are scattered, on several cores. Each part first
/// takes its rows through its own <see cref="ColumnLines"/>. Then the parts share out the columns to add up the sums.
/// </summary>
internal sealed unsafe class InterleavedPass<TIndex, TValue>(RowOperator matrix, SparseArrays<TIndex, TValue> arrays)
    : ParallelJob
    where TIndex : unmanaged
    where TValue : unmanaged
{
    // The images of this many rows stay in the nearest cache.
    private const int Turn = 256;

    // The work in hand, copied because a span cannot cross to another thread.
    private readonly List<double[]> inputs = [];
    private readonly List<double[]> images = [];
    private readonly List<double[]> sums = [];
    private readonly Vector256<double>[] squaresOfParts = new Vector256<double>[matrix.Parts.Length];
    private readonly Vector256<double>[] overlapsOfParts = new Vector256<double>[matrix.Parts.Length];
    private Stage stage;
    private bool wantsSums;
    private Vector256<double> ofInputs;
    private Vector256<double> ofImages;
    private Vector256<double> ofSums;

    private enum Stage
    {
        Fill,
        Multiply,
        CopySums,
        Orthogonalise,
    }

    public ColumnLines Lines { get; } = new(matrix.Parts.Length, matrix.Columns);

    public void Run(in RowPass pass)
    {
        bool hasInputs = !pass.Inputs.IsEmpty;
        Fill(pass.Inputs);
        Vector256<double> ofOldImages = hasInputs ? -FourVectors.LanesOf(pass.Carries) : Vector256<double>.One;
        Multiply(pass.Images, hasInputs ? Vector256<double>.One : default, ofOldImages, !pass.Sums.IsEmpty);
        if (pass.Sums.IsEmpty)
            return;
        sums.AddRange(pass.Sums);
        RunStage(Stage.CopySums);
        sums.Clear();
    }

    public void Fill(ReadOnlySpan<double[]> vectors)
    {
        inputs.AddRange(vectors);
        RunStage(Stage.Fill);
        inputs.Clear();
    }

    /// <summary>
    /// Sets each image u to ofInputs·Ax + ofImages·u, for the x in the lines, and returns their sums of squares. With
    /// no share of the inputs, the images are only read.
    /// </summary>
    public Vector256<double> Multiply(
        ReadOnlySpan<double[]> vectors, Vector256<double> ofInputs, Vector256<double> ofImages, bool wantsSums)
    {
        (this.ofInputs, this.ofImages, this.wantsSums) = (ofInputs, ofImages, wantsSums);
        images.AddRange(vectors);
        RunStage(Stage.Multiply);
        images.Clear();
        return Total(squaresOfParts);
    }

    /// <summary><see cref="ColumnLines.Orthogonalise"/> for all the columns.</summary>
    public (Vector256<double> Squares, Vector256<double> Overlaps) Orthogonalise(
        Vector256<double> ofSums, Vector256<double> ofInputs)
    {
        (this.ofSums, this.ofInputs) = (ofSums, ofInputs);
        RunStage(Stage.Orthogonalise);
        return (Total(squaresOfParts), Total(overlapsOfParts));
    }

    protected override void RunPart(int part)
    {
        int firstColumn = (int)((long)matrix.Columns * part / matrix.Parts.Length);
        int endColumn = (int)((long)matrix.Columns * (part + 1) / matrix.Parts.Length);
        switch (stage)
        {
            case Stage.Fill:
                Lines.Fill(part, AsSpan(inputs));
                break;
            case Stage.Multiply:
                squaresOfParts[part] = MultiplyRows(part);
                break;
            case Stage.CopySums:
                Lines.CopySums(AsSpan(sums), firstColumn, endColumn);
                break;
            case Stage.Orthogonalise:
                (squaresOfParts[part], overlapsOfParts[part]) =
                    Lines.Orthogonalise(ofSums, ofInputs, firstColumn, endColumn);
                break;
        }
    }

    private static Vector256<double> Total(Vector256<double>[] ofParts)
    {
        Vector256<double> total = default;
        foreach (Vector256<double> ofPart in ofParts)
            total += ofPart;
        return total;
    }

    private void RunStage(Stage next)
    {
        stage = next;
        RunParts(matrix.Parts.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector256<double> MultiplyRows(int part)
    {
        (int firstRow, int endRow, _, _) = matrix.Parts[part];
        Span<Vector256<double>> room = stackalloc Vector256<double>[Turn];
        Vector256<double> squares = default;
        int lastEntry = arrays.Start(endRow) - 1;
        fixed (TIndex* starts = arrays.RowStarts, indices = arrays.ColumnIndices)
        fixed (TValue* entries = arrays.Values)
        {
            for (int row = firstRow; row < endRow; row += Math.Min(Turn, endRow - row))
            {
                Span<Vector256<double>> turn = room[..Math.Min(Turn, endRow - row)];
                var rows = new SparseRows<TIndex, TValue>(starts + row, indices, entries);
                ReadImages(row, turn);
                Lines.PassOver(part, rows, lastEntry, turn, ofInputs, wantsSums);
                if (ofInputs != default)
                    squares += WriteImages(row, turn);
            }
        }

        return squares;
    }

    /// <summary>An image with no share may hold anything, NaN too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadImages(int firstRow, Span<Vector256<double>> turn)
    {
        var vectors = new FourVectors(AsSpan(images));
        Vector256<double> hasShare = ~Vector256.Equals(ofImages, default);
        for (int row = 0; row < turn.Length; row++)
            turn[row] = ofImages * (hasShare & vectors.Read(firstRow + row));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector256<double> WriteImages(int firstRow, Span<Vector256<double>> turn)
    {
        var vectors = new FourVectors(AsSpan(images));
        Vector256<double> squares = default;
        for (int row = 0; row < turn.Length; row++)
        {
            vectors.Write(firstRow + row, turn[row]);
            squares += turn[row] * turn[row];
        }

        return squares;
    }
}
