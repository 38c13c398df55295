using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NormBound.Conditioning;

/// <summary>A dense matrix, row after row. It starts as zeros.</summary>
internal sealed class DenseEntries(int rows, int columns) : StoredMatrix(rows, columns)
{
    // This many rows are transposed together, so that each cache line that is written is filled.
    private const int FlippedRows = 32;

    public double[] Entries { get; } = Memory.NewMatrix(rows, columns, Copying);

    public override Span<double> Values => Entries;

    protected override int LongestLine => Math.Max(Rows, Columns);

    public static DenseEntries Of<T>(DenseOperator<T> matrix)
        where T : unmanaged, INumberBase<T>
    {
        var copy = new DenseEntries(matrix.Rows, matrix.Columns);
        for (int i = 0; i < matrix.Rows; i++)
        {
            ReadOnlySpan<T> source = matrix.Row(i);
            Span<double> row = copy.Row(i);
            for (int j = 0; j < row.Length; j++)
                row[j] = double.CreateTruncating(source[j]);
        }

        return copy;
    }

    public Span<double> Row(int row) => Entries.AsSpan(row * Columns, Columns);

    public override SolverSource Solvers(Work work) => new DenseSolvers(this, work);

    /// <summary>Writes the entries column after column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyColumnsTo(double[] destination)
    {
        for (int first = 0; first < Rows; first += FlippedRows)
        {
            int end = Math.Min(first + FlippedRows, Rows);
            for (int j = 0; j < Columns; j++)
            {
                for (int i = first; i < end; i++)
                    destination[(j * Rows) + i] = Entries[(i * Columns) + j];
            }
        }
    }

    protected override void Subtract(double[] x, Span<CompensatedSum> results, bool transposed)
    {
        if (transposed)
        {
            SubtractRows(x, results);
            return;
        }

        for (int i = 0; i < Rows; i++)
            SubtractDot(Row(i), x, ref results[i]);
    }

    protected override StoredMatrix Transposed()
    {
        var flipped = new DenseEntries(Columns, Rows);
        CopyColumnsTo(flipped.Entries);
        return flipped;
    }

    protected override StoredMatrix RealForm(double sign)
    {
        var real = new DenseEntries(2 * Rows, Columns);
        for (int i = 0; i < Rows; i++)
        {
            Span<double> pairs = Row(i);
            Span<double> upper = real.Row(2 * i);
            Span<double> lower = real.Row((2 * i) + 1);
            for (int j = 0; j < Columns; j += 2)
            {
                upper[j] = lower[j + 1] = pairs[j];
                upper[j + 1] = -sign * pairs[j + 1];
                lower[j] = sign * pairs[j + 1];
            }
        }

        return real;
    }

    private static Span<Vector<double>> Lanes(Span<double> x) => MemoryMarshal.Cast<double, Vector<double>>(x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractDot(Span<double> row, double[] x, ref CompensatedSum result)
    {
        Span<Vector<double>> entries = Lanes(row);
        Span<Vector<double>> factors = Lanes(x);
        CompensatedSum.Lanes sums = default;
        for (int k = 0; k < entries.Length; k++)
            sums.AddProducts(entries[k], -factors[k]);

        // Taking the address of the sums themselves would keep them out of the registers.
        CompensatedSum.Lanes finished = sums;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            result.AddLane(finished, lane);
        for (int j = entries.Length * Vector<double>.Count; j < row.Length; j++)
            result.AddProduct(row[j], -x[j]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractRows(double[] x, Span<CompensatedSum> results)
    {
        var sums = new CompensatedSum.Lanes[Columns / Vector<double>.Count];
        int inLanes = sums.Length * Vector<double>.Count;
        for (int i = 0; i < Rows; i++)
        {
            Span<double> row = Row(i);
            Span<Vector<double>> entries = Lanes(row);
            var factor = new Vector<double>(-x[i]);
            for (int k = 0; k < sums.Length; k++)
                sums[k].AddProducts(entries[k], factor);
            for (int j = inLanes; j < row.Length; j++)
                results[j].AddProduct(row[j], -x[i]);
        }

        for (int j = 0; j < inLanes; j++)
            results[j].AddLane(sums[j / Vector<double>.Count], j % Vector<double>.Count);
    }
}
