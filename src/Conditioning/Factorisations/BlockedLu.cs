using System.Runtime.CompilerServices;
using Rows = NormBound.MatrixProducts.Rows;

namespace NormBound.Conditioning;

/// <summary>
/// PA = LU, by panels of columns, so that nearly all the work is one product of matrices for each panel. For a definite
/// matrix it is Cholesky's method without the roots: U = DLᵀ needs no pivoting, and half the work.
/// Cost: 2n³/3 operations, and one copy of the matrix.
/// Reference: Golub and Van Loan, Matrix Computations, chapters 3 and 4.
/// </summary>
internal sealed class BlockedLu
{
    // A strip of the panel's rows of U stays in the second cache while every row below uses it.
    private const int Panel = 64;
    private const int Strip = 248;

    // Stands in for a pivot of zero. The solves then show a vector that the matrix nearly annuls.
    private const double TinyPivot = 1e-18;

    private readonly int order;
    private readonly bool isDefinite;

    // U, and below the diagonal −L, which makes each update a sum.
    private readonly double[] factors;
    private readonly int[] pivotRows;

    private BlockedLu(DenseEntries matrix, bool isDefinite)
    {
        order = matrix.Rows;
        this.isDefinite = isDefinite;
        factors = Memory.NewMatrix(order, order, "The factorisation");
        matrix.Entries.CopyTo(factors, 0);
        pivotRows = [.. Enumerable.Range(0, order)];
    }

    public static Solver Pivoted(DenseEntries matrix, Work work) =>
        new BlockedLu(matrix, isDefinite: false).Factorise(work)!;

    /// <summary>For a symmetric matrix. Null if it turns out to be neither positive nor negative definite.</summary>
    public static Solver? Definite(DenseEntries matrix, Work work) =>
        new BlockedLu(matrix, isDefinite: true).Factorise(work);

    private Span<double> Row(int row) => factors.AsSpan(row * order, order);

    private Solver? Factorise(Work work)
    {
        for (int first = 0; first < order; first += Panel)
        {
            work.Factorised((double)first / order);
            int end = Math.Min(first + Panel, order);
            for (int column = first; column < end; column++)
            {
                if (!TryPivot(column))
                    return null;
                Eliminate(column, end);
            }

            int strips = (order - end + Strip - 1) / Strip;
            Parallel.For(0, strips, strip => UpdateStrip(first, end, end + (strip * Strip), work.Cancellation));
        }

        return Solve;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryPivot(int column)
    {
        if (isDefinite)
        {
            // Only the lower triangle is kept up to date.
            Span<double> row = Row(column);
            for (int j = column + 1; j < order; j++)
                row[j] = factors[(j * order) + column];
            return row[column] * double.CopySign(1, factors[0]) > 0;
        }

        int best = column;
        for (int i = column + 1; i < order; i++)
        {
            if (Math.Abs(factors[(i * order) + column]) > Math.Abs(factors[(best * order) + column]))
                best = i;
        }

        Span<double> upper = Row(column);
        Span<double> lower = Row(best);
        for (int j = 0; j < order; j++)
            (upper[j], lower[j]) = (lower[j], upper[j]);
        (pivotRows[column], pivotRows[best]) = (pivotRows[best], pivotRows[column]);
        if (upper[column] == 0)
            upper[column] = TinyPivot;
        return true;
    }

    /// <summary>Clears a column below its pivot, as far as the end of its panel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(int column, int end)
    {
        Span<double> pivotRow = Row(column)[column..end];
        for (int i = column + 1; i < order; i++)
        {
            Span<double> row = Row(i)[column..end];
            row[0] /= -pivotRow[0];
            Vectors.AddScaled(row[0], pivotRow[1..], row[1..]);
        }
    }

    /// <summary>Finishes the panel's rows of U in some later columns, and takes them off the rows below.</summary>
    private void UpdateStrip(int first, int end, int firstColumn, CancellationToken cancellation)
    {
        if (cancellation.IsCancellationRequested)
            return;

        int width = Math.Min(Strip, order - firstColumn);
        var upper = new Rows(factors, (first * order) + firstColumn, order);
        var packed = new Rows(new double[Panel * Strip], Offset: 0, Strip);
        for (int i = 0; i < Panel; i++)
        {
            for (int k = 0; k < i && !isDefinite; k++)
                Vectors.AddScaled(Row(first + i)[first + k], packed.Row(k, width), upper.Row(i, width));
            upper.Row(i, width).CopyTo(packed.Row(i, width));
        }

        int firstRow = isDefinite ? firstColumn : end;
        var multipliers = new Rows(factors, (firstRow * order) + first, order);
        var rest = new Rows(factors, (firstRow * order) + firstColumn, order);
        MatrixProducts.Add(order - firstRow, Panel, width, multipliers, packed, rest);
    }

    private void Solve(ReadOnlySpan<double[]> rightSides, ReadOnlySpan<double[]> solutions, bool transposed)
    {
        if (transposed)
            SolveTransposed(rightSides, solutions);
        else
            SolveForward(rightSides, solutions);
    }

    /// <summary>Each row of the factors is read once for all the vectors.</summary>
    private void SolveForward(ReadOnlySpan<double[]> rightSides, ReadOnlySpan<double[]> solutions)
    {
        for (int i = 0; i < order; i++)
        {
            for (int k = 0; k < solutions.Length; k++)
                solutions[k][i] = rightSides[k][pivotRows[i]] + Vectors.Dot(Row(i)[..i], solutions[k]);
        }

        for (int i = order - 1; i >= 0; i--)
        {
            Span<double> row = Row(i);
            foreach (double[] x in solutions)
                x[i] = (x[i] - Vectors.Dot(row[(i + 1)..], x.AsSpan(i + 1))) / row[i];
        }
    }

    private void SolveTransposed(ReadOnlySpan<double[]> rightSides, ReadOnlySpan<double[]> solutions)
    {
        double[][] permuted = Array.ConvertAll(rightSides.ToArray(), b => b.ToArray());
        for (int i = 0; i < order; i++)
        {
            Span<double> row = Row(i);
            foreach (double[] y in permuted)
            {
                y[i] /= row[i];
                Vectors.AddScaled(-y[i], row[(i + 1)..], y.AsSpan(i + 1));
            }
        }

        for (int i = order - 1; i >= 0; i--)
        {
            for (int k = 0; k < solutions.Length; k++)
            {
                double[] y = permuted[k];
                Vectors.AddScaled(y[i], Row(i)[..i], y.AsSpan(0, i));
                solutions[k][pivotRows[i]] = y[i];
            }
        }
    }
}
