using Columns = CSparse.Storage.CompressedColumnStorage<double>;

namespace NormBound.Conditioning;

/// <summary>
/// For a square sparse matrix: Cholesky if it may be definite, then LU that keeps to the diagonal if the pattern suits
/// that, then LU with partial pivoting of A and of Aᵀ. For a tall one: Cholesky of AᵀA, which serves up to a κ of about
/// 1e7, then LU of the augmented matrix. Where the factors would be nearly full, the dense methods take over.
/// </summary>
internal sealed class SparseSolvers(SparseEntries matrix, Work work) : SolverSource
{
    // It changes entries near 1, but only in their last digits.
    private const double TinyShift = 8 * Vectors.Epsilon;

    // Once a factor fills this share of the matrix's area, dense factors are faster, in about the same memory.
    private const double NearlyFull = 0.125;

    // A factor with fewer entries takes no time either way.
    private const long LeastFillForDense = 100_000;

    // The matrix, and its factors.
    private const int DenseCopies = 2;

    // AᵀA is formed only if it takes at most this many multiplications for each entry of A. A dense row would fill it.
    private const double MostTermsPerEntry = 200;

    private DenseSolvers? dense;

    public override IEnumerable<Solver> ForSquare()
    {
        if (matrix.Count == 0)
            return [];
        var factors = new SparseFactors(matrix.Compressed(), work);
        dense = DenseInPlaceOf(factors);
        return dense?.ForSquare() ?? Ladder(factors);
    }

    public override IEnumerable<AugmentedSolvers> ForTall()
    {
        if (NormalEquations() is Solver normal)
            yield return alpha => ByNormalEquations(normal, alpha);

        dense = DenseInPlaceOf(new SparseFactors(Augmented(TinyShift, corner: 0).Compressed(), work));
        yield return dense?.ForTall().Single() ?? (alpha => PivotedLu(Augmented(alpha, corner: 0)));
    }

    /// <summary>The singular values of [[αI, A], [Aᵀ, −αI]] are all at least α.</summary>
    public override Solver? ForNearlySingular() =>
        dense?.ForNearlySingular() ?? PivotedLu(Augmented(TinyShift, corner: -TinyShift));

    private IEnumerable<Solver> Ladder(SparseFactors factors)
    {
        if (factors.Cholesky() is Solver cholesky)
            yield return cholesky;
        if (factors.DiagonalLu() is Solver alongDiagonal)
            yield return alongDiagonal;
        if ((factors.PivotedLu() ?? PivotedLu(Shifted())) is Solver pivoted)
            yield return pivoted;

        // Pivots that grow when rows are exchanged seldom grow when columns are.
        if (new SparseFactors(matrix.Compressed().Transpose(), work).PivotedLu() is Solver ofTranspose)
            yield return (b, x, transposed) => ofTranspose(b, x, !transposed);
    }

    private DenseSolvers? DenseInPlaceOf(SparseFactors factors)
    {
        double area = (double)matrix.Rows * matrix.Columns;
        bool fits = area <= Array.MaxLength && Memory.Holds(DenseCopies * sizeof(double) * area);
        bool isBetter = fits && factors.ExpectedFill >= Math.Max(LeastFillForDense, NearlyFull * area);
        return isBetter ? new DenseSolvers(matrix.AsDense(), work) : null;
    }

    private Solver? PivotedLu(SparseEntries square) => new SparseFactors(square.Compressed(), work).PivotedLu();

    /// <summary>CSparse gives up at a pivot of zero, which a small random diagonal makes unlikely.</summary>
    private SparseEntries Shifted()
    {
        var shifted = new SparseEntries(matrix.Rows, matrix.Rows, (long)matrix.Count + matrix.Rows);
        for (int k = 0; k < matrix.Count; k++)
            shifted.Add(matrix[k].Row, matrix[k].Column, matrix[k].Value);
        Generator generator = work.NewGenerator();
        for (int i = 0; i < matrix.Rows; i++)
            shifted.Add(i, i, TinyShift * (1 + generator.NextUniform()));
        return shifted;
    }

    private SparseEntries Augmented(double alpha, double corner)
    {
        int order = matrix.Rows + matrix.Columns;
        var augmented = new SparseEntries(order, order, (2L * matrix.Count) + order);
        for (int i = 0; i < order; i++)
            augmented.Add(i, i, i < matrix.Rows ? alpha : corner);
        for (int k = 0; k < matrix.Count; k++)
        {
            (int row, int column, double value) = matrix[k];
            augmented.Add(row, matrix.Rows + column, value);
            augmented.Add(matrix.Rows + column, row, value);
        }

        return augmented;
    }

    /// <summary>A solver for AᵀA, or null if that is dense or not definite as computed.</summary>
    private Solver? NormalEquations()
    {
        Columns columns = matrix.Compressed();
        Columns rows = columns.Transpose();
        double terms = 0;
        for (int i = 0; i < matrix.Rows; i++)
            terms += Math.Pow(rows.ColumnPointers[i + 1] - rows.ColumnPointers[i], 2);
        if (terms > MostTermsPerEntry * matrix.Count)
            return null;

        SparseFactors.RequireMemory(Math.Min(terms, Math.Pow(matrix.Columns, 2)), SparseFactors.CopiesWhileGrowing);
        return new SparseFactors(work.Interruptibly(() => rows.Multiply(columns)), work).Cholesky();
    }

    private Solver ByNormalEquations(Solver normal, double alpha)
    {
        double[] negated = new double[matrix.Columns];
        return AugmentedMatrix.ByElimination(matrix, alpha, (f, scaledG, x) =>
        {
            matrix.Compute(scaledG, f, negated, transposed: true);
            normal([negated], [x], transposed: false);
            Vectors.Scale(-1, x, x);
        });
    }
}
