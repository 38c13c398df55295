namespace NormBound.Conditioning;

/// <summary>
/// The entries of an operator that stores none, from its products with unit vectors. They serve only to make a solver:
/// its solves are checked against the operator itself.
/// </summary>
internal static class WrittenOut
{
    // The work grows with rows times columns however sparse the result is.
    private const long MostEntries = 400_000_000;

    // From this share of nonzero entries on, a dense factorisation is faster and takes no more memory.
    private const double DenseShare = 0.1;

    // A streamed file is read once for each block.
    private const int WidestBlock = 64;
    private const int MostEntriesInBlock = 1 << 23;

    public static void RequireAffordable(LinearOperator matrix)
    {
        if ((long)matrix.Rows * matrix.Columns <= MostEntries)
            return;
        throw new NotSupportedException(
            $"A {matrix} without stored entries is too large to write out for a factorisation: the limit is 400 "
            + "million entries. Store it as a sparse matrix, or give a solver to the library "
            + "(docs/tasks/condition-number.md).");
    }

    public static StoredMatrix Of(LinearOperator matrix, Work work)
    {
        int width = Math.Clamp(MostEntriesInBlock / matrix.Rows, 1, Math.Min(WidestBlock, matrix.Columns));
        double[][] units = Vectors.Block(width, matrix.Columns);
        double[][] columns = Vectors.Block(width, matrix.Rows);
        var found = new SparseEntries(matrix.Rows, matrix.Columns, capacity: matrix.Rows);
        for (int first = 0; first < matrix.Columns; first += width)
        {
            int count = Math.Min(width, matrix.Columns - first);
            for (int j = 0; j < count; j++)
            {
                Array.Clear(units[j]);
                units[j][first + j] = 1;
            }

            matrix.Product(units.AsSpan(0, count), columns.AsSpan(0, count), transposed: false);
            for (int j = 0; j < count; j++)
            {
                for (int i = 0; i < matrix.Rows; i++)
                    found.Add(i, first + j, columns[j][i]);
            }

            work.Report(ConditionStage.Multiplying, first + count);
        }

        return found.Count < DenseShare * matrix.Rows * matrix.Columns ? found : found.AsDense();
    }
}
