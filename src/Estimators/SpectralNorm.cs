using NormBound.Methods;

namespace NormBound;

/// <summary>
/// Bounds on the spectral norm ‖A‖₂ from products with vectors. Use <see cref="Bound"/>, unless you can afford only a
/// few products. The chance δ is over the seed, so neither the seed nor the matrix may be chosen by an earlier result
/// with that seed.
/// </summary>
/// <remarks>
/// Every method throws <see cref="ArgumentOutOfRangeException"/> for an argument outside its range,
/// <see cref="NotFiniteNumberException"/> for a product that is NaN or infinite, <see cref="OverflowException"/> for a
/// bound beyond the range of double, <see cref="ArithmeticException"/> on a thread that flushes tiny numbers to zero,
/// and <see cref="NotSupportedException"/> if it needs a transpose that the operator lacks.
/// </remarks>
public static partial class SpectralNorm
{
    /// <summary>
    /// An interval around the norm, as tight as asked, in O(starts·(rows + columns)) memory. It chooses the starts that
    /// take the least time, and gives a certain upper bound where the matrix's entries offer a lower one.
    /// </summary>
    /// <param name="matrix">An operator, a Math.NET matrix or a 2-D array.</param>
    /// <param name="delta">
    /// The chance that the upper bound is too low, from 1e-12 and below 1; or 0, if only a certain one will do.
    /// </param>
    /// <param name="tolerance">Stop once upper ≤ (1 + tolerance)·lower. Positive.</param>
    /// <param name="starts">The number of random vectors, from 1 to 1,024; chosen if omitted.</param>
    /// <param name="rounds">Stop after this many rounds at the latest. The interval is then wider, and valid.</param>
    /// <param name="products">The same for products, over all the starts.</param>
    /// <param name="seed">From 0 to 2⁵³ − 1; fresh if omitted.</param>
    /// <param name="progress">Is told the number of products made so far.</param>
    /// <param name="cancellationToken">Is checked between rounds.</param>
    /// <exception cref="NotSupportedException">δ is 0, and the operator has no entries.</exception>
    /// <exception cref="TransposeMismatchException">
    /// The products show that the operator's transpose is wrong.
    /// </exception>
    public static NormEstimate Bound(
        LinearOperator matrix, double delta = 1e-6, double tolerance = 0.01, int? starts = null, int? rounds = null,
        int products = 10_000, long? seed = null, IProgress<int>? progress = null,
        CancellationToken cancellationToken = default)
    {
        Guard.Positive(tolerance);
        var request = new IntervalRequest(delta, new Goal(tolerance), products, Seeds.Resolve(seed))
        {
            Starts = starts,
            Rounds = rounds,
            Progress = progress,
            Cancellation = cancellationToken,
        };
        return Interval(matrix, request);
    }

    /// <summary>
    /// Answers whether the norm is at most a limit, and stops as soon as it knows. <see cref="Verdict.Above"/> rests on
    /// the lower bound, and <see cref="Verdict.AtMost"/> on the upper.
    /// </summary>
    /// <param name="matrix">An operator, a Math.NET matrix or a 2-D array.</param>
    /// <param name="limit">Finite, and not negative.</param>
    /// <param name="delta">
    /// The chance that a norm above the limit is said to be at most the limit, from 1e-12 and below 1; or 0.
    /// </param>
    /// <param name="starts">The number of random vectors, from 1 to 1,024; chosen if omitted.</param>
    /// <param name="rounds">Give up after this many rounds.</param>
    /// <param name="products">The same for products, over all the starts.</param>
    /// <param name="seed">From 0 to 2⁵³ − 1; fresh if omitted.</param>
    /// <param name="progress">Is told the number of products made so far.</param>
    /// <param name="cancellationToken">Is checked between rounds.</param>
    /// <exception cref="NotSupportedException">δ is 0, and the operator has no entries.</exception>
    /// <exception cref="TransposeMismatchException">
    /// The products show that the operator's transpose is wrong.
    /// </exception>
    public static NormDecision Decide(
        LinearOperator matrix, double limit, double delta = 1e-6, int? starts = null, int? rounds = null,
        int products = 10_000, long? seed = null, IProgress<int>? progress = null,
        CancellationToken cancellationToken = default)
    {
        Guard.NotNegative(limit);
        var request = new IntervalRequest(delta, Goal.Deciding(limit), products, Seeds.Resolve(seed))
        {
            Starts = starts,
            Rounds = rounds,
            Progress = progress,
            Cancellation = cancellationToken,
        };
        return new NormDecision(limit, Interval(matrix, request));
    }

    /// <summary>
    /// The interval of <see cref="Bound"/> from products alone, and from the fewest starts that can meet the tolerance.
    /// On an operator of functions, <see cref="Bound"/> does the same.
    /// </summary>
    /// <param name="matrix">An operator, a Math.NET matrix or a 2-D array.</param>
    /// <param name="delta">The chance that the upper bound is too low, from 1e-12 and below 1.</param>
    /// <param name="tolerance">Stop once upper ≤ (1 + tolerance)·lower. Positive.</param>
    /// <param name="products">
    /// Stop after this many products at the latest. The interval is then wider, and still valid.
    /// </param>
    /// <param name="seed">From 0 to 2⁵³ − 1; fresh if omitted.</param>
    /// <param name="progress">Is told the number of products made so far.</param>
    /// <param name="cancellationToken">Is checked between products.</param>
    /// <exception cref="TransposeMismatchException">
    /// The products show that the operator's transpose is wrong.
    /// </exception>
    public static NormEstimate Lanczos(
        LinearOperator matrix, double delta = 1e-6, double tolerance = 0.01, int products = 10_000,
        long? seed = null, IProgress<int>? progress = null, CancellationToken cancellationToken = default)
    {
        Guard.Positive(tolerance);
        var request = new IntervalRequest(delta, new Goal(tolerance), products, Seeds.Resolve(seed))
        {
            IsMatrixFree = true,
            Progress = progress,
            Cancellation = cancellationToken,
        };
        return Interval(matrix, request);
    }

    /// <summary>
    /// The Counterbalance bound of Naumov et al.: about twice the norm of a matrix of low effective rank, from two
    /// products in sequence.
    /// </summary>
    /// <param name="matrix">An operator, a Math.NET matrix or a 2-D array.</param>
    /// <param name="delta">The chance that the upper bound is too low, from 1e-12 and below 1.</param>
    /// <param name="products">The budget, at least 3. It is spent in threes, and only until θ has fallen to 1.</param>
    /// <param name="calibration">The rule for θ.</param>
    /// <param name="seed">From 0 to 2⁵³ − 1; fresh if omitted.</param>
    /// <param name="progress">Is told the number of products made so far.</param>
    /// <param name="cancellationToken">Is checked between blocks of products.</param>
    public static NormEstimate Counterbalance(
        LinearOperator matrix, double delta = 0.05, int products = 3, Calibration calibration = Calibration.Sharp,
        long? seed = null, IProgress<int>? progress = null, CancellationToken cancellationToken = default) =>
        ProbeEstimator.For(Method.Counterbalance)
            .Run(matrix, delta, products, calibration, seed, progress, cancellationToken);

    /// <summary>
    /// A bound from the same three products as <see cref="Counterbalance"/>, which is tighter on most matrices. It is
    /// NormBound's own, and not the paper's. If you can afford more products, use <see cref="Bound"/>.
    /// </summary>
    /// <param name="matrix">An operator, a Math.NET matrix or a 2-D array.</param>
    /// <param name="delta">The chance that the upper bound is too low, from 1e-12 and below 1.</param>
    /// <param name="seed">From 0 to 2⁵³ − 1; fresh if omitted.</param>
    /// <param name="progress">Is told the number of products made so far.</param>
    /// <param name="cancellationToken">Is checked before the products.</param>
    public static NormEstimate Deflated(
        LinearOperator matrix, double delta = 0.05, long? seed = null, IProgress<int>? progress = null,
        CancellationToken cancellationToken = default) =>
        ProbeEstimator.For(Method.Deflated)
            .Run(matrix, delta, ProbeEstimator.PaperProducts, Calibration.Sharp, seed, progress, cancellationToken);

    /// <summary>The Vanilla bound θ·max ‖Axᵢ‖, the only one that needs no transpose.</summary>
    /// <param name="matrix">An operator, a Math.NET matrix or a 2-D array.</param>
    /// <param name="delta">The chance that the upper bound is too low, from 1e-12 and below 1.</param>
    /// <param name="products">The number of vectors, at least 1.</param>
    /// <param name="calibration">Both proved calibrations give Vanilla's own formula.</param>
    /// <param name="seed">From 0 to 2⁵³ − 1; fresh if omitted.</param>
    /// <param name="progress">Is told the number of products made so far.</param>
    /// <param name="cancellationToken">Is checked between blocks of products.</param>
    public static NormEstimate Vanilla(
        LinearOperator matrix, double delta = 0.05, int products = 3, Calibration calibration = Calibration.Sharp,
        long? seed = null, IProgress<int>? progress = null, CancellationToken cancellationToken = default) =>
        ProbeEstimator.For(Method.Vanilla)
            .Run(matrix, delta, products, calibration, seed, progress, cancellationToken);

    /// <summary>Dixon's bound θ·max(√‖AᵀAx₁‖, ‖Ax₂‖).</summary>
    /// <param name="matrix">An operator, a Math.NET matrix or a 2-D array.</param>
    /// <param name="delta">The chance that the upper bound is too low, from 1e-12 and below 1.</param>
    /// <param name="products">The budget, at least 3. It is spent in threes.</param>
    /// <param name="seed">From 0 to 2⁵³ − 1; fresh if omitted.</param>
    /// <param name="progress">Is told the number of products made so far.</param>
    /// <param name="cancellationToken">Is checked between blocks of products.</param>
    public static NormEstimate Dixon(
        LinearOperator matrix, double delta = 0.05, int products = 3,
        long? seed = null, IProgress<int>? progress = null, CancellationToken cancellationToken = default) =>
        ProbeEstimator.For(Method.Dixon)
            .Run(matrix, delta, products, Calibration.Sharp, seed, progress, cancellationToken);

    internal static NormEstimate Interval(LinearOperator matrix, IntervalRequest request)
    {
        request.Check(matrix);
        return new NormEstimate(matrix.Compute(() => RunInterval(matrix, request).Findings));
    }

    private static LanczosResult RunInterval(LinearOperator matrix, IntervalRequest request)
    {
        FloatingPointMode.Require();
        return Methods.Lanczos.Run(Planner.Plan(matrix, request));
    }
}
