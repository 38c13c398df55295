using System.Numerics;

namespace NormBound;

// F# converts an argument only once its type is known. For array2D [[…]] written in place, it takes an overload to make
// it look. These are generic so that an argument whose type is still open stays an operator.
public static partial class SpectralNorm
{
    /// <inheritdoc cref="Bound"/>
    public static NormEstimate Bound<T>(
        T[,] matrix, double delta = 1e-6, double tolerance = 0.01, int? starts = null, int? rounds = null,
        int products = 10_000, long? seed = null, IProgress<int>? progress = null,
        CancellationToken cancellationToken = default)
        where T : unmanaged, INumberBase<T> =>
        Bound(
            LinearOperator.From(matrix), delta, tolerance, starts, rounds, products, seed, progress, cancellationToken);

    /// <inheritdoc cref="Decide"/>
    public static NormDecision Decide<T>(
        T[,] matrix, double limit, double delta = 1e-6, int? starts = null, int? rounds = null, int products = 10_000,
        long? seed = null, IProgress<int>? progress = null, CancellationToken cancellationToken = default)
        where T : unmanaged, INumberBase<T> =>
        Decide(
            LinearOperator.From(matrix), limit, delta, starts, rounds, products, seed, progress, cancellationToken);

    /// <inheritdoc cref="TopPair(LinearOperator, BoundOptions?, IProgress{int}?, CancellationToken)"/>
    public static SingularPair TopPair<T>(
        T[,] matrix, BoundOptions? options = null, IProgress<int>? progress = null,
        CancellationToken cancellationToken = default)
        where T : unmanaged, INumberBase<T> =>
        TopPair(LinearOperator.From(matrix), options, progress, cancellationToken);

    /// <inheritdoc cref="Lanczos"/>
    public static NormEstimate Lanczos<T>(
        T[,] matrix, double delta = 1e-6, double tolerance = 0.01, int products = 10_000, long? seed = null,
        IProgress<int>? progress = null, CancellationToken cancellationToken = default)
        where T : unmanaged, INumberBase<T> =>
        Lanczos(LinearOperator.From(matrix), delta, tolerance, products, seed, progress, cancellationToken);

    /// <inheritdoc cref="Counterbalance"/>
    public static NormEstimate Counterbalance<T>(
        T[,] matrix, double delta = 0.05, int products = 3, Calibration calibration = Calibration.Sharp,
        long? seed = null, IProgress<int>? progress = null, CancellationToken cancellationToken = default)
        where T : unmanaged, INumberBase<T> =>
        Counterbalance(LinearOperator.From(matrix), delta, products, calibration, seed, progress, cancellationToken);

    /// <inheritdoc cref="Deflated"/>
    public static NormEstimate Deflated<T>(
        T[,] matrix, double delta = 0.05, long? seed = null, IProgress<int>? progress = null,
        CancellationToken cancellationToken = default)
        where T : unmanaged, INumberBase<T> =>
        Deflated(LinearOperator.From(matrix), delta, seed, progress, cancellationToken);

    /// <inheritdoc cref="Vanilla"/>
    public static NormEstimate Vanilla<T>(
        T[,] matrix, double delta = 0.05, int products = 3, Calibration calibration = Calibration.Sharp,
        long? seed = null, IProgress<int>? progress = null, CancellationToken cancellationToken = default)
        where T : unmanaged, INumberBase<T> =>
        Vanilla(LinearOperator.From(matrix), delta, products, calibration, seed, progress, cancellationToken);

    /// <inheritdoc cref="Dixon"/>
    public static NormEstimate Dixon<T>(
        T[,] matrix, double delta = 0.05, int products = 3, long? seed = null, IProgress<int>? progress = null,
        CancellationToken cancellationToken = default)
        where T : unmanaged, INumberBase<T> =>
        Dixon(LinearOperator.From(matrix), delta, products, seed, progress, cancellationToken);
}
