namespace NormBound;

/// <summary>
/// The base of the built-in operators, which write one method for both directions and any number of vectors, and state
/// a true bound on its error.
/// </summary>
internal abstract class BlockOperator(
    int rows, int columns, bool hasTranspose = true, double precision = LinearOperator.DoublePrecision)
    : LinearOperator(rows, columns, hasTranspose, precision)
{
    private LinearOperator? magnitudes;
    private double magnitudeNorm = double.NaN;

    internal override Traits Traits => Traits.InMemory;

    internal sealed override LinearOperator? Magnitudes => magnitudes ??= TakeMagnitudes();

    internal abstract override ErrorBound Error(ErrorUse use);

    internal abstract override void Product(
        ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed);

    /// <summary>Makes <see cref="Magnitudes"/>, without copying a large matrix.</summary>
    protected virtual LinearOperator? TakeMagnitudes() => null;

    /// <summary>
    /// The entrywise part of an error as an absolute bound with a size, which costs one sweep of the magnitudes the
    /// first time. Null if there are none, or if they overflow.
    /// </summary>
    protected ErrorBound? FromMagnitudes(ErrorBound error)
    {
        if (double.IsNaN(magnitudeNorm))
            magnitudeNorm = Magnitudes is null ? double.PositiveInfinity : SchurTest.Once(Magnitudes, error);
        return double.IsFinite(magnitudeNorm) ? error.WithMagnitude(magnitudeNorm) : null;
    }

    /// <summary>The error of a matrix with entries of its own: relative as a whole, and absolute as a term.</summary>
    protected ErrorBound ForUse(ErrorBound sums, ErrorUse use) =>
        (use & ErrorUse.Term) == 0 ? sums : FromMagnitudes(sums) ?? sums;

    protected sealed override void Multiply(double[] x, double[] destination) =>
        Product([x], [destination], transposed: false);

    protected sealed override void MultiplyTranspose(double[] y, double[] destination) =>
        Product([y], [destination], transposed: true);
}
