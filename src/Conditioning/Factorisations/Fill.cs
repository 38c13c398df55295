using System.Runtime.CompilerServices;
using Columns = CSparse.Storage.CompressedColumnStorage<double>;

namespace NormBound.Conditioning;

/// <summary>
/// Counts the entries of a Cholesky factor without making it. Row k of the factor has an entry at each node on the way
/// up the elimination tree from an earlier neighbour of k. The count stops once it passes a limit.
/// Cost: one step for each entry counted.
/// Reference: Davis, Direct Methods for Sparse Linear Systems, chapter 4.
/// </summary>
internal sealed class Fill
{
    private const int None = -1;

    // The ordering leaves out a row that is longer than this many times the root of the order, and so does the count.
    private const double DenseRow = 10;

    private readonly int[] parents;
    private readonly int[] lastRows;
    private long entries;

    private Fill(int order)
    {
        parents = [.. Enumerable.Repeat(None, order)];
        lastRows = [.. Enumerable.Range(0, order)];
        entries = order;
    }

    /// <summary>For the pattern of A + Aᵀ.</summary>
    public static long OfSum(Columns matrix, Columns transposed, int[] order, long limit, Work work)
    {
        var fill = new Fill(order.Length);
        int[] positions = CSparse.Permutation.Invert(order);
        for (int k = 0; k < order.Length && fill.entries <= limit; k++)
        {
            work.CheckCancellation();
            foreach (int neighbour in matrix.RowsOf(order[k]))
                fill.Join(positions[neighbour], k);
            foreach (int neighbour in transposed.RowsOf(order[k]))
                fill.Join(positions[neighbour], k);
        }

        return fill.entries;
    }

    /// <summary>For the pattern of AᵀA. Joining a row's first column to its others gives the same factor.</summary>
    public static long OfNormalEquations(Columns matrix, Columns transposed, int[] order, long limit, Work work)
    {
        var fill = new Fill(order.Length);
        int[] firstColumns = [.. Enumerable.Repeat(None, order.Length)];
        double longestRow = DenseRow * Math.Sqrt(order.Length);
        for (int k = 0; k < order.Length && fill.entries <= limit; k++)
        {
            work.CheckCancellation();
            foreach (int row in matrix.RowsOf(order[k]))
            {
                if (firstColumns[row] == None)
                    firstColumns[row] = k;
                else if (transposed.RowsOf(row).Length <= longestRow)
                    fill.Join(firstColumns[row], k);
            }
        }

        return fill.entries;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Join(int neighbour, int row)
    {
        for (int node = neighbour; node < row && lastRows[node] != row; node = parents[node])
        {
            lastRows[node] = row;
            entries++;
            if (parents[node] == None)
                parents[node] = row;
        }
    }
}
