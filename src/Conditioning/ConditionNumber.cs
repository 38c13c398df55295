using NormBound.Conditioning;

namespace NormBound;

/// <summary>
/// Intervals for condition numbers. The upper end is too low with probability at most δ, over the seed. Every solve is
/// checked against the matrix, so nothing is assumed about the solver.
/// </summary>
/// <remarks>
/// Every method throws what <see cref="SpectralNorm"/> does, and <see cref="InsufficientMemoryException"/> for work
/// that would not fit in memory. A singular matrix is no error: its upper end is infinite.
/// </remarks>
public static class ConditionNumber
{
    /// <summary>
    /// The 2-norm condition number, which is the largest singular value over the smallest. The matrix is factorised,
    /// and a sparse one stays sparse. It may be real or complex, and of any shape.
    /// </summary>
    /// <param name="matrix">
    /// A stored matrix. Any other operator is first written out, by one product for each index of its shorter side.
    /// </param>
    /// <param name="options">δ, the tolerance, a limit and the seed.</param>
    /// <param name="progress">Is told how far each stage has come, perhaps on another thread.</param>
    /// <param name="cancellationToken">Stops the work, the factorisation included.</param>
    /// <exception cref="NotSupportedException">The operator is not stored, and too large to write out.</exception>
    public static ConditionEstimate Bound(
        LinearOperator matrix, ConditionOptions? options = null, IProgress<ConditionProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        RequireUsable(matrix);
        return new ConditionRun(matrix, inverse: null, new Work(options ?? new(), progress, cancellationToken)).Run();
    }

    /// <summary>
    /// The 2-norm condition number of any operator, from your own solver. It may be inexact or not even linear: a wrong
    /// one gives a wide interval or no upper end, and never a false one. If the matrix is not square, it must give the
    /// least-squares solution where there are more equations than unknowns, and the shortest where there are fewer.
    /// </summary>
    /// <param name="matrix">An operator, a Math.NET matrix or a 2-D array.</param>
    /// <param name="solve">Returns about the x with Ax = b. It must not keep b.</param>
    /// <param name="solveTranspose">The same for Aᵀ. For a symmetric matrix, pass the solver again.</param>
    /// <param name="options">δ, the tolerance, a limit and the seed.</param>
    /// <param name="progress">Is told how far each stage has come.</param>
    /// <param name="cancellationToken">Is checked between solves.</param>
    public static ConditionEstimate Bound(
        LinearOperator matrix, Func<double[], double[]> solve, Func<double[], double[]> solveTranspose,
        ConditionOptions? options = null, IProgress<ConditionProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(solve);
        ArgumentNullException.ThrowIfNull(solveTranspose);
        Action<double[], double[]> forward = FunctionOperator.Writing(solve)!;
        Action<double[], double[]> backward = FunctionOperator.Writing(solveTranspose)!;
        return Bound(matrix, forward, backward, options, progress, cancellationToken);
    }

    /// <summary>The same from a solver that writes x into its second argument, which starts as zeros.</summary>
    /// <param name="matrix">An operator, a Math.NET matrix or a 2-D array.</param>
    /// <param name="solve">(b, x) writes about the solution of Ax = b into x. It must keep neither array.</param>
    /// <param name="solveTranspose">The same for Aᵀ. For a symmetric matrix, pass the solver again.</param>
    /// <param name="options">δ, the tolerance, a limit and the seed.</param>
    /// <param name="progress">Is told how far each stage has come.</param>
    /// <param name="cancellationToken">Is checked between solves.</param>
    public static ConditionEstimate Bound(
        LinearOperator matrix, Action<double[], double[]> solve, Action<double[], double[]> solveTranspose,
        ConditionOptions? options = null, IProgress<ConditionProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        ArgumentNullException.ThrowIfNull(solve);
        ArgumentNullException.ThrowIfNull(solveTranspose);
        var inverse = LinearOperator.FromFunctions(matrix.Columns, matrix.Rows, solve, solveTranspose);
        return FromInverse(matrix, inverse, options, progress, cancellationToken);
    }

    /// <summary>
    /// The same from a solver in the form of an operator. This serves solvers in single precision or with complex
    /// numbers, by <c>FromSingleFunctions</c> and <c>FromComplexFunctions</c>, and an inverse that you have computed.
    /// </summary>
    /// <param name="matrix">An operator, a Math.NET matrix or a 2-D array.</param>
    /// <param name="inverse">About A⁻¹, or the pseudo-inverse. Its declared precision is ignored.</param>
    /// <param name="options">δ, the tolerance, a limit and the seed.</param>
    /// <param name="progress">Is told how far each stage has come.</param>
    /// <param name="cancellationToken">Is checked between blocks of solves.</param>
    public static ConditionEstimate FromInverse(
        LinearOperator matrix, LinearOperator inverse, ConditionOptions? options = null,
        IProgress<ConditionProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        RequireUsable(matrix);
        RequireUsable(inverse, nameof(inverse));
        if (inverse.Rows != matrix.Columns || inverse.Columns != matrix.Rows)
            throw new ArgumentException(WrongShape(matrix, inverse), nameof(inverse));
        return new ConditionRun(matrix, inverse, new Work(options ?? new(), progress, cancellationToken)).Run();
    }

    /// <summary>
    /// The relative condition number of the matrix exponential at H, in the Frobenius norm: ‖L‖·‖H‖/‖exp H‖, where L is
    /// the derivative of exp at H. The rounding of exp H is included. Where H is so large, or so far from normal, that
    /// the rounding has no useful bound, both ends are estimates, and the guarantee is <see cref="Guarantee.None"/>.
    /// </summary>
    /// <param name="matrix">H, a stored square matrix, real or complex.</param>
    /// <param name="options">δ, the tolerance, a limit and the seed.</param>
    /// <param name="progress">Is told the number of products with L.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="NotSupportedException">The operator is not stored.</exception>
    /// <exception cref="ArithmeticException">Rounding leaves no accuracy at this H.</exception>
    public static ConditionInterval OfExponential(
        LinearOperator matrix, ConditionOptions? options = null, IProgress<ConditionProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        RequireUsable(matrix);
        return ExponentialRun.Of(matrix, new Work(options ?? new(), progress, cancellationToken));
    }

    private static void RequireUsable(LinearOperator matrix, string name = "matrix")
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        FloatingPointMode.Require();
        if (!matrix.HasTranspose)
            throw new NotSupportedException($"A condition number needs the transpose of the {name}. Supply one.");
        if (matrix.Team is not null)
            throw new NotSupportedException("A condition number needs the whole matrix in one process.");
    }

    private static string WrongShape(LinearOperator matrix, LinearOperator inverse) =>
        $"Size mismatch: the inverse of a {matrix} is {matrix.Columns}x{matrix.Rows}, but this is a {inverse}.";
}
