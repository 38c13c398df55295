namespace NormBound.Conditioning;

/// <summary>
/// A = Q·[R; 0] for a dense matrix with at least as many rows as columns. Q is kept as its reflections I − 2vvᵀ.
/// Math.NET's forms Q, which doubles the work and the memory, and it cannot be stopped.
/// Cost: 2mn² operations, and one copy of the matrix.
/// Reference: Golub and Van Loan, Matrix Computations, chapter 5.
/// </summary>
internal sealed class HouseholderQr
{
    // Each later column takes this many reflections while it is in the cache.
    private const int Panel = 16;

    // Stands in for a diagonal entry of zero. The solves then show a vector that the matrix nearly annuls.
    private const double TinyDiagonal = 1e-18;

    private readonly int rows;
    private readonly int columns;

    // Column after column: R above the diagonal, and each v from the diagonal down.
    private readonly double[] factors;
    private readonly double[] diagonal;

    /// <summary>Factorises the matrix, with normal noise of this size added to each entry.</summary>
    public HouseholderQr(DenseEntries matrix, double noise, Work work)
    {
        (rows, columns) = (matrix.Rows, matrix.Columns);
        factors = Memory.NewMatrix(rows, columns, "The factorisation");
        diagonal = new double[columns];
        matrix.CopyColumnsTo(factors);
        if (noise > 0)
        {
            Generator generator = work.NewGenerator();
            foreach (ref double entry in factors.AsSpan())
                entry += noise * generator.NextNormal();
        }

        for (int first = 0; first < columns; first += Panel)
        {
            work.Factorised((double)first / columns);
            FactorisePanel(first, Math.Min(first + Panel, columns), work.Cancellation);
        }
    }

    /// <summary>For a square matrix.</summary>
    public void Solve(double[] rightSide, double[] solution, bool transposed)
    {
        rightSide.CopyTo(solution, 0);
        if (transposed)
        {
            DivideByTransposedR(solution);
            MultiplyByQ(solution);
        }
        else
        {
            Reflect(solution, first: 0, columns);
            DivideByR(solution);
        }
    }

    /// <summary>With Qᵀf = (c, d) and h = R⁻ᵀg, the solution is r = Q·(h, d/α) and x = R⁻¹(c − αh).</summary>
    public Solver ForAugmented(double alpha) => Solvers.OneByOne((rightSide, solution, _) =>
    {
        rightSide.CopyTo(solution, 0);
        Span<double> r = solution.AsSpan(..rows);
        Span<double> x = solution.AsSpan(rows..);
        Reflect(r, first: 0, columns);
        DivideByTransposedR(x);
        for (int j = 0; j < columns; j++)
            (r[j], x[j]) = (x[j], r[j] - (alpha * x[j]));
        Vectors.Scale(1 / alpha, r[columns..], r[columns..]);
        MultiplyByQ(r);
        DivideByR(x);
    });

    private Span<double> Column(int column) => factors.AsSpan(column * rows, rows);

    private void FactorisePanel(int first, int end, CancellationToken cancellation)
    {
        for (int j = first; j < end; j++)
        {
            Reflect(Column(j), first, j);
            Span<double> v = Column(j)[j..];
            double length = double.CopySign(Vectors.Norm(v), v[0]);
            diagonal[j] = length == 0 ? TinyDiagonal : -length;
            v[0] += length;
            Vectors.Normalise(v, Vectors.Norm(v), v);
        }

        var options = new ParallelOptions { CancellationToken = cancellation };
        Parallel.For(end, columns, options, j => Reflect(Column(j), first, end));
    }

    /// <summary>Applies a range of the reflections, in order. All of them make Qᵀ.</summary>
    private void Reflect(Span<double> x, int first, int end)
    {
        for (int j = first; j < end; j++)
        {
            Span<double> v = Column(j)[j..];
            Vectors.AddScaled(-2 * Vectors.Dot(v, x[j..]), v, x[j..]);
        }
    }

    private void MultiplyByQ(Span<double> x)
    {
        for (int j = columns - 1; j >= 0; j--)
            Reflect(x, j, j + 1);
    }

    private void DivideByR(Span<double> x)
    {
        for (int j = columns - 1; j >= 0; j--)
        {
            x[j] /= diagonal[j];
            Vectors.AddScaled(-x[j], Column(j)[..j], x[..j]);
        }
    }

    private void DivideByTransposedR(Span<double> x)
    {
        for (int j = 0; j < columns; j++)
            x[j] = (x[j] - Vectors.Dot(Column(j)[..j], x)) / diagonal[j];
    }
}
