using MathNet.Numerics.LinearAlgebra;

namespace NormBound.Verification;

/// <summary>A matrix of known norm that the audit tries.</summary>
public sealed class AuditCase
{
    // 32 MB of doubles.
    private const long MostDenseEntries = 1 << 22;

    // A search makes many matrices with thousands of distinct values, and hardly one is asked for them.
    private readonly Lazy<Spectrum> spectrum;

    internal AuditCase(string description, LinearOperator matrix, double norm, Func<Spectrum> values)
    {
        Description = description;
        Operator = matrix;
        Norm = norm;
        spectrum = new Lazy<Spectrum>(values);
    }

    /// <summary>The matrix in words.</summary>
    public string Description { get; }

    /// <summary>Its singular values. The first is its norm, which is all there is for a matrix of your own.</summary>
    public Spectrum Spectrum => spectrum.Value;

    /// <summary>The operator that the estimator was given.</summary>
    public LinearOperator Operator { get; }

    internal double Norm { get; }

    /// <summary>A matrix of your own, for <see cref="AuditOptions.Matrices"/>.</summary>
    /// <param name="matrix">An operator, a Math.NET matrix or a <c>double[,]</c>.</param>
    /// <param name="norm">
    /// Its spectral norm, above zero. If the matrix has a transpose, the norm must be within 0.1% of Lanczos's
    /// interval. It may have been rounded up, so the audit uses that interval's lower end if that is less.
    /// </param>
    /// <param name="name">What to call it in the result.</param>
    /// <exception cref="ArgumentException">The norm is not that of the matrix.</exception>
    public static AuditCase From(LinearOperator matrix, double norm, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Guard.Positive(norm);
        return Own(matrix, KnownNorm.Checked(matrix, norm, CancellationToken.None), name);
    }

    /// <summary>A copy of its entries, which is sparse if there would be more than four million.</summary>
    public Matrix<double> ToMatrix()
    {
        IEnumerable<(int, int, double)> entries = MatrixEntries.Of(Operator);
        if ((long)Operator.Rows * Operator.Columns > MostDenseEntries)
            return Matrix<double>.Build.SparseOfIndexed(Operator.Rows, Operator.Columns, entries);
        return Matrix<double>.Build.DenseOfIndexed(Operator.Rows, Operator.Columns, entries);
    }

    /// <inheritdoc/>
    public override string ToString() => Description;

    /// <summary>A user's matrix, with a norm that has been checked.</summary>
    internal static AuditCase Own(LinearOperator matrix, double norm, string? name)
    {
        string called = name is null ? "" : $" '{UserText.Escape(name)}'";
        string description = FormattableString.Invariant(
            $"your {matrix.Rows}x{matrix.Columns} matrix{called} of norm {norm}");
        return new AuditCase(description, matrix, norm, () => Spectrum.Of(norm));
    }

    /// <summary>One of the audit's matrices that has few distinct values.</summary>
    internal static AuditCase Of(string kind, Spectrum values, LinearOperator matrix, string? topVector = null)
    {
        string description = $"a {kind} {matrix.Rows}x{matrix.Columns} matrix with nonzero singular values {values}";
        if (topVector is not null)
            description += $", whose top singular vector is {topVector}";
        return new AuditCase(description, matrix, values.Norm, () => values);
    }
}
