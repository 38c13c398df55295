using static NormBound.Upward;

namespace NormBound.Conditioning;

/// <summary>
/// K = [[αI, A], [Aᵀ, 0]], which stands in for a tall A. It is square and symmetric, and with α a little above σₘᵢₙ it
/// is about as well conditioned as A, where AᵀA would square κ. Its system is αr + Ax = f and Aᵀr = g.
/// </summary>
internal sealed class AugmentedMatrix(Residuals tall, double alpha)
    : Residuals(tall.Rows + tall.Columns, tall.Rows + tall.Columns)
{
    private readonly Pair rightSide = new(tall);
    private readonly Pair solution = new(tall);
    private readonly Pair residual = new(tall);

    /// <summary>Solves K by a way to find x from f and g, since r = (f − Ax)/α.</summary>
    /// <param name="tall">A.</param>
    /// <param name="alpha">α.</param>
    /// <param name="findX">(f, αg, x) sets x to about (AᵀA)⁻¹(Aᵀf − αg).</param>
    public static Solver ByElimination(Residuals tall, double alpha, Action<double[], double[], double[]> findX)
    {
        var given = new Pair(tall);
        var found = new Pair(tall);
        return Solvers.OneByOne((whole, result, _) =>
        {
            given.Split(whole);
            Vectors.Scale(alpha, given.Short, given.Short);
            findX(given.Long, given.Short, found.Short);
            tall.Compute(given.Long, found.Short, found.Long, transposed: false);
            Vectors.Scale(1 / alpha, found.Long, found.Long);
            found.Join(result);
        });
    }

    public override void Compute(
        ReadOnlySpan<double[]> rightSides, ReadOnlySpan<double[]> solutions, ReadOnlySpan<double[]> residuals,
        Span<double> errors, bool transposed)
    {
        for (int i = 0; i < rightSides.Length; i++)
        {
            rightSide.Split(rightSides[i]);
            solution.Split(solutions[i]);

            // α is a power of two, so f − αr is rounded once, apart from underflow.
            Vectors.AddScaled(-alpha, solution.Long, rightSide.Long);
            double ofShift = Plus(Times(Roundings(1), Vectors.NormAbove(rightSide.Long)), Rows * double.Epsilon);
            double ofLong = tall.Compute(rightSide.Long, solution.Short, residual.Long, transposed: false);
            double ofShort = tall.Compute(rightSide.Short, solution.Long, residual.Short, transposed: true);
            errors[i] = Hypot(Plus(ofShift, ofLong), ofShort);
            residual.Join(residuals[i]);
        }
    }

    /// <summary>A vector of K in its two parts: one for the rows of A, and one for its columns.</summary>
    private sealed class Pair(Residuals tall)
    {
        public double[] Long { get; } = new double[tall.Rows];

        public double[] Short { get; } = new double[tall.Columns];

        public void Split(double[] whole)
        {
            whole.AsSpan(..Long.Length).CopyTo(Long);
            whole.AsSpan(Long.Length..).CopyTo(Short);
        }

        public void Join(double[] whole)
        {
            Long.CopyTo(whole, 0);
            Short.CopyTo(whole, Long.Length);
        }
    }
}
