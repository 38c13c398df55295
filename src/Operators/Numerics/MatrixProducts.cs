using System.Numerics;
using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>Products of dense matrices that are stored by rows, and may be parts of larger ones.</summary>
internal static unsafe class MatrixProducts
{
    // A tile of four rows and two vectors keeps eight sums in registers, which hides the latency of each.
    private const int TileRows = 4;

    private static int TileColumns => 2 * Vector<double>.Count;

    /// <summary>result ← result + left·right. Each entry is one sum of inner + 1 terms, taken in order.</summary>
    public static void Add(int rows, int inner, int columns, Rows left, Rows right, Rows result)
    {
        // The tiles check no index.
        fixed (double* a = left.Extent(rows, inner), b = right.Extent(inner, columns))
        fixed (double* c = result.Extent(rows, columns))
        {
            int tiledRows = columns < TileColumns ? 0 : rows - (rows % TileRows);
            for (int row = 0; row < tiledRows; row += TileRows)
            {
                var tiles = new Tiles(a + (row * left.Stride), left.Stride, b, right.Stride, inner);
                tiles.AddTo(c + (row * result.Stride), result.Stride, columns);
            }

            for (int row = tiledRows; row < rows; row++)
            {
                for (int k = 0; k < inner; k++)
                    Vectors.AddScaled(a[(row * left.Stride) + k], right.Row(k, columns), result.Row(row, columns));
            }
        }
    }

    /// <summary>Rows of an array, the first of which starts at an offset, and each next one a stride later.</summary>
    public readonly record struct Rows(double[] Entries, int Offset, int Stride)
    {
        public Span<double> Row(int row, int length) => Entries.AsSpan(Offset + (row * Stride), length);

        public Span<double> Extent(int rows, int columns) =>
            Entries.AsSpan(Offset, checked(((rows - 1) * Stride) + columns));
    }

    /// <summary>The product of four rows with a matrix that is at least one tile wide.</summary>
    private readonly struct Tiles(double* left, nint leftStride, double* right, nint rightStride, int inner)
    {
        public void AddTo(double* result, nint stride, int columns)
        {
            int column = 0;
            for (; column + TileColumns <= columns; column += TileColumns)
                AddTile(column, result + column, stride);
            if (column == columns)
                return;

            // The last tile overlaps the one before it. It works on a copy, and only its new columns are kept.
            int first = columns - TileColumns;
            double* copy = stackalloc double[TileRows * TileColumns];
            for (int row = 0; row < TileRows; row++)
                new Span<double>(result + (row * stride) + first, TileColumns).CopyTo(RowOfCopy(row));
            AddTile(first, copy, TileColumns);
            for (int row = 0; row < TileRows; row++)
                RowOfCopy(row)[(column - first)..].CopyTo(new(result + (row * stride) + column, columns - column));

            Span<double> RowOfCopy(int row) => new(copy + (row * TileColumns), TileColumns);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Step(
            double factor, Vector<double> near, Vector<double> far, ref Vector<double> nearSum,
            ref Vector<double> farSum)
        {
            var factors = new Vector<double>(factor);
            nearSum = Vector.MultiplyAddEstimate(factors, near, nearSum);
            farSum = Vector.MultiplyAddEstimate(factors, far, farSum);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void AddTile(int column, double* sums, nint stride)
        {
            int half = Vector<double>.Count;
            Vector<double> near0 = Vector.Load(sums), far0 = Vector.Load(sums + half);
            Vector<double> near1 = Vector.Load(sums + stride), far1 = Vector.Load(sums + stride + half);
            Vector<double> near2 = Vector.Load(sums + (2 * stride)), far2 = Vector.Load(sums + (2 * stride) + half);
            Vector<double> near3 = Vector.Load(sums + (3 * stride)), far3 = Vector.Load(sums + (3 * stride) + half);

            double* terms = right + column;
            (nint down, nint next) = (leftStride, rightStride);
            double* end = left + inner;
            for (double* factors = left; factors < end; factors++)
            {
                Vector<double> near = Vector.Load(terms);
                Vector<double> far = Vector.Load(terms + half);
                Step(factors[0], near, far, ref near0, ref far0);
                Step(factors[down], near, far, ref near1, ref far1);
                Step(factors[2 * down], near, far, ref near2, ref far2);
                Step(factors[3 * down], near, far, ref near3, ref far3);
                terms += next;
            }

            near0.Store(sums);
            far0.Store(sums + half);
            near1.Store(sums + stride);
            far1.Store(sums + stride + half);
            near2.Store(sums + (2 * stride));
            far2.Store(sums + (2 * stride) + half);
            near3.Store(sums + (3 * stride));
            far3.Store(sums + (3 * stride) + half);
        }
    }
}
