using static NormBound.Upward;

namespace NormBound.Conditioning;

/// <summary>
/// A real copy of a stored matrix, over a power of two that brings its largest entry near 1. Its residuals are summed
/// in twice the precision, so their error is little more than that of the entries themselves:
/// <code>
///     error ≤ (γ₄ + γ₂ₙ²)·‖ |b| + |A||x| ‖ + u·‖r‖ + Looseness·‖x‖        for sums of n terms
/// </code>
/// γ₄ and Looseness are for the entries, which may have been rounded as they were read.
/// </summary>
internal abstract class StoredMatrix(int rows, int columns) : Residuals(rows, columns)
{
    protected const string Copying = "A copy of the matrix";

    // Both 2 to this power and its reciprocal are normal doubles.
    private const int MostExponent = 1000;

    // The right side, and the lanes of a vector at the end of a sum.
    private const int ExtraTerms = 17;

    private CompensatedSum[] sums = [];
    private double[] magnitudes = [];

    /// <summary>The user's matrix is this one times 2 to this power.</summary>
    public int Exponent { get; private set; }

    /// <summary>Whether this is the real form of a complex matrix, with [[a, −b], [b, a]] for each a + bi.</summary>
    public bool IsComplex { get; private set; }

    public abstract Span<double> Values { get; }

    /// <summary>Residuals for exactly the doubles here, which are within <see cref="DistanceFromMeant"/>.</summary>
    public Residuals AsExact => new Exact(this);

    /// <summary>The most entries in a row or a column.</summary>
    protected abstract int LongestLine { get; }

    private double Terms => (double)LongestLine + ExtraTerms;

    /// <summary>The most that the meant matrix differs from this one, in norm, besides each entry's rounding.</summary>
    private double Looseness { get; set; }

    /// <summary>Null if the operator has no stored entries.</summary>
    public static StoredMatrix? CopyOf(LinearOperator matrix)
    {
        StoredMatrix? copy = Unscaled(matrix);
        copy?.Scale();
        return copy;
    }

    public static int ExponentOf(double size) =>
        size == 0 ? 0 : Math.Clamp(Math.ILogB(size), -MostExponent, MostExponent);

    public abstract SolverSource Solvers(Work work);

    /// <summary>The row and the column whose entries have the least sums of magnitudes.</summary>
    public (int Row, int Column) ShortestLines() => (ShortestLine(transposed: false), ShortestLine(transposed: true));

    /// <summary>At least the norm of the difference between this matrix and the one that was meant.</summary>
    public double DistanceFromMeant()
    {
        // ‖|A|‖ is at most the Frobenius norm, and the geometric mean of the largest row and column sums.
        double ofLines = Root(Times(LargestLineSum(transposed: false), LargestLineSum(transposed: true)));
        double magnitude = Math.Min(ofLines, Vectors.NormAbove(Values));
        return Plus(Times(Roundings(ErrorBound.RoundingsOfEntry), magnitude), Looseness);
    }

    public sealed override void Compute(
        ReadOnlySpan<double[]> rightSides, ReadOnlySpan<double[]> solutions, ReadOnlySpan<double[]> residuals,
        Span<double> errors, bool transposed)
    {
        for (int i = 0; i < solutions.Length; i++)
        {
            Span<double> sizes = Sum(rightSides[i], solutions[i], residuals[i], transposed);
            double ofSums = ErrorOf(residuals[i], sizes, Roundings(ErrorBound.RoundingsOfEntry));
            errors[i] = Plus(ofSums, Times(Looseness, Vectors.NormAbove(solutions[i])));
        }
    }

    /// <summary>Subtracts the terms of Ax, or of Aᵀx, from the sums.</summary>
    protected abstract void Subtract(double[] x, Span<CompensatedSum> results, bool transposed);

    protected abstract StoredMatrix Transposed();

    /// <summary>The real form of the complex matrix whose rows hold the pairs (a, sign·b).</summary>
    protected abstract StoredMatrix RealForm(double sign);

    private static StoredMatrix? Unscaled(LinearOperator matrix) => matrix switch
    {
        TransposedOperator transposed => Unscaled(transposed.Original)?.Flipped(),
        ComplexOperator complex => Unscaled(complex.Storage.Pairs)?.AsComplex(complex.Storage.Sign),
        DenseOperator<double> dense => DenseEntries.Of(dense),
        DenseOperator<float> dense => DenseEntries.Of(dense),
        SparseOperator sparse => SparseEntries.Of(sparse).WithEntryError(sparse.EntryError),
        DiagonalOperator diagonal => SparseEntries.Of(diagonal),
        _ => null,
    };

    private StoredMatrix Flipped()
    {
        StoredMatrix flipped = Transposed();
        flipped.IsComplex = IsComplex;
        flipped.Looseness = Looseness;
        return flipped;
    }

    /// <summary>The real form has the pairs' matrix twice, with its columns moved or negated.</summary>
    private StoredMatrix AsComplex(double sign)
    {
        StoredMatrix real = RealForm(sign);
        real.IsComplex = true;
        real.Looseness = Times(2, Looseness);
        return real;
    }

    /// <summary>The share is tiny, so the norm that was meant is within twice the Frobenius norm here.</summary>
    private StoredMatrix WithEntryError(double share)
    {
        Looseness = Times(2 * share, Vectors.NormAbove(Values));
        return this;
    }

    private void Scale()
    {
        double largest = 0;
        foreach (double entry in Values)
            largest = Math.Max(largest, Math.Abs(entry));
        if (!double.IsFinite(largest))
            throw new NotFiniteNumberException("An entry of the matrix is NaN or infinite.", largest);

        Exponent = ExponentOf(largest);
        double factor = Math.ScaleB(1, -Exponent);
        Vectors.Scale(factor, Values, Values);

        // Each entry may have lost the least double to underflow as it was read, and again just now.
        double underflow = (double)Rows * Columns * double.Epsilon;
        Looseness = Plus(Times(factor, Plus(Looseness, underflow)), underflow);
    }

    /// <summary>Overwrites the residual, and returns the computed |b| + |A||x|.</summary>
    private Span<double> Sum(double[] rightSide, double[] x, double[] residual, bool transposed)
    {
        if (sums.Length < residual.Length)
        {
            sums = new CompensatedSum[residual.Length];
            magnitudes = new double[residual.Length];
        }

        for (int i = 0; i < residual.Length; i++)
            sums[i] = new CompensatedSum(rightSide[i]);
        Subtract(x, sums.AsSpan(0, residual.Length), transposed);
        for (int i = 0; i < residual.Length; i++)
        {
            residual[i] = sums[i].Value;
            magnitudes[i] = sums[i].Magnitude;
        }

        return magnitudes.AsSpan(0, residual.Length);
    }

    private double ErrorOf(double[] residual, ReadOnlySpan<double> sizes, double ofEntry)
    {
        double plain = Roundings(2 * Terms);
        double share = Plus(ofEntry, Times(plain, plain));
        double ofTerms = Times(Times(share, Plus(1, plain)), Vectors.NormAbove(sizes));
        double ofResult = Times(Roundings(1), Vectors.NormAbove(residual));
        double underflow = Terms * residual.Length * double.Epsilon;
        return Plus(Plus(ofTerms, ofResult), underflow);
    }

    /// <summary>The computed sums of the magnitudes in each row, or in each column.</summary>
    private double[] LineSums(bool transposed)
    {
        double[] ones = new double[transposed ? Rows : Columns];
        double[] unused = new double[transposed ? Columns : Rows];
        Array.Fill(ones, 1);
        return [.. Sum(unused, ones, unused, transposed)];
    }

    private double LargestLineSum(bool transposed) => Times(LineSums(transposed).Max(), Plus(1, Roundings(2 * Terms)));

    private int ShortestLine(bool transposed)
    {
        double[] lineSums = LineSums(transposed);
        return Array.IndexOf(lineSums, lineSums.Min());
    }

    private sealed class Exact(StoredMatrix matrix) : Residuals(matrix.Rows, matrix.Columns)
    {
        public override void Compute(
            ReadOnlySpan<double[]> rightSides, ReadOnlySpan<double[]> solutions, ReadOnlySpan<double[]> residuals,
            Span<double> errors, bool transposed)
        {
            for (int i = 0; i < solutions.Length; i++)
            {
                Span<double> sizes = matrix.Sum(rightSides[i], solutions[i], residuals[i], transposed);
                errors[i] = matrix.ErrorOf(residuals[i], sizes, ofEntry: 0);
            }
        }
    }
}
