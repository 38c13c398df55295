using MathNet.Numerics.LinearAlgebra;

namespace NormBound.Conditioning;

/// <summary>
/// For a dense matrix: Cholesky if it may be definite, then LU, then QR, which no growth of pivots can spoil. Math.NET
/// does the first two for a small matrix. On a large one it is slow, and can neither report progress nor stop.
/// </summary>
internal sealed class DenseSolvers(DenseEntries matrix, Work work) : SolverSource
{
    private const int MostOrderForMathNet = 128;

    private bool IsSmall => matrix.Rows <= MostOrderForMathNet;

    public override IEnumerable<Solver> ForSquare()
    {
        if (MayBeDefinite() && (IsSmall ? SmallCholesky() : BlockedLu.Definite(matrix, work)) is Solver cholesky)
            yield return cholesky;
        yield return IsSmall ? SmallLu() : BlockedLu.Pivoted(matrix, work);
        yield return Solvers.OneByOne(new HouseholderQr(matrix, noise: 0, work).Solve);
    }

    public override IEnumerable<AugmentedSolvers> ForTall()
    {
        yield return new HouseholderQr(matrix, noise: 0, work).ForAugmented;
    }

    /// <summary>Noise in the last digit of every entry leaves no singular value far below it.</summary>
    public override Solver ForNearlySingular() => new HouseholderQr(matrix, Vectors.Epsilon, work).ForAugmented(1);

    private static Solver Solving(Func<Vector<double>, bool, Vector<double>> solve) => Solvers.OneByOne(
        (b, x, transposed) => solve(Vector<double>.Build.Dense(b), transposed).AsArray().CopyTo(x, 0));

    /// <summary>Whether the matrix is symmetric, with one sign all along its diagonal.</summary>
    private bool MayBeDefinite()
    {
        for (int i = 0; i < matrix.Rows; i++)
        {
            Span<double> row = matrix.Row(i);
            if (!(row[i] * double.CopySign(1, matrix.Entries[0]) > 0))
                return false;
            for (int j = 0; j < i; j++)
            {
                if (row[j] != matrix.Row(j)[i])
                    return false;
            }
        }

        return true;
    }

    /// <summary>Math.NET stores by columns, so it reads these rows as the transpose.</summary>
    private Matrix<double> Transposed() => Matrix<double>.Build.Dense(matrix.Rows, matrix.Rows, matrix.Entries);

    private Solver? SmallCholesky()
    {
        double sign = double.CopySign(1, matrix.Entries[0]);
        try
        {
            var factor = (sign * Transposed()).Cholesky();
            return Solving((b, _) => sign * factor.Solve(b));
        }
        catch (ArgumentException)
        {
            // It is not definite.
            return null;
        }
    }

    /// <summary>Math.NET has no solve with the transpose, so that gets its own factors.</summary>
    private Solver SmallLu()
    {
        var ofTranspose = Transposed().LU();
        var ofMatrix = Transposed().Transpose().LU();
        return Solving((b, transposed) => (transposed ? ofTranspose : ofMatrix).Solve(b));
    }
}
