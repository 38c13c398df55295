using MathNet.Numerics.LinearAlgebra;
using NormBound.Methods;
using static NormBound.Upward;

namespace NormBound.Conditioning;

/// <summary>
/// The condition number of exp at H, which is ‖L‖·‖H‖/‖exp H‖ in the Frobenius norm, for L the derivative. A shift
/// H − μI scales L and exp H alike, so a large H is shifted to where neither overflows.
/// Reference: docs/why/condition.md and docs/why/exponential.md.
/// </summary>
internal static class ExponentialRun
{
    // Up to this 1-norm, exp H is far from overflow and from underflow.
    private const double MostUnshiftedNorm = 100;

    // Two evaluations of the series and of their squarings, and the vectors of the run.
    private const int HeldMatrices = 200;

    // The rest is for the rounding of the two Frobenius norms.
    private const double UsedTolerance = 0.99;

    public static ConditionInterval Of(LinearOperator matrix, Work work)
    {
        StoredMatrix stored = CopyOfSquare(matrix);
        double entries = (double)stored.Rows * stored.Rows;
        Memory.Require(HeldMatrices * sizeof(double) * entries, entries, "The derivative of exp");

        (Matrix<double> h, double distance) = EntriesOf(stored, work);
        double length = Vectors.Norm(h.AsColumnMajorArray());
        if (length == 0)
            return new ConditionInterval(Enclosure.Certain(0, 0), work, StopReason.Precision);

        var size = Enclosure.Around(length, Plus(distance, Times(Vectors.LengthError(entries), length)));
        ExponentialDerivativeOperator derivative = work.Interruptibly(() => DerivativeAt(h, distance));
        Enclosure factor = size.Over(NormOfExponential(derivative));
        LinearOperator along = derivative;
        if (stored.IsComplex)
        {
            along = derivative * ComplexDirections(h.RowCount / 2);
            factor = factor.Over(Enclosure.Around(Math.Sqrt(2), Vectors.Epsilon));
        }

        LanczosPlan plan = work.Plan(along, work.Options.Delta, GoalFor(factor, work.Options), showsProducts: true);
        Findings norm = Lanczos.Run(plan).Findings;
        StopReason shortfall = norm.StopReason == StopReason.Budget ? StopReason.Budget : StopReason.Precision;
        return new ConditionInterval(Enclosure.Of(norm).Times(factor).Reported(), work, shortfall);
    }

    private static StoredMatrix CopyOfSquare(LinearOperator matrix)
    {
        const string NotStored = "The condition number of exp needs a stored matrix, and this operator has no entries.";
        StoredMatrix stored = StoredMatrix.CopyOf(matrix) ?? throw new NotSupportedException(NotStored);
        if (stored.Rows == stored.Columns)
            return stored;

        int parts = stored.IsComplex ? 2 : 1;
        string shape = $"{stored.Rows / parts}x{stored.Columns / parts}";
        throw new ArgumentException($"The exponential needs a square matrix, not a {shape} one.", nameof(matrix));
    }

    /// <summary>H in doubles, and a bound on its Frobenius distance from the matrix that was meant.</summary>
    private static (Matrix<double> H, double Distance) EntriesOf(StoredMatrix stored, Work work)
    {
        int order = stored.Rows;
        Matrix<double> h = Matrix<double>.Build.Dense(order, order);
        double[] zeros = new double[order];
        double[] negatedUnit = new double[order];
        double[] column = new double[order];
        double[] errors = new double[order];
        for (int j = 0; j < order; j++)
        {
            work.CheckCancellation();
            negatedUnit[j] = -1;
            errors[j] = stored.Compute(zeros, negatedUnit, column, transposed: false);
            negatedUnit[j] = 0;
            h.SetColumn(j, Array.ConvertAll(column, entry => Math.ScaleB(entry, stored.Exponent)));
        }

        // Undoing the scale may underflow.
        double distance = Times(Vectors.NormAbove(errors), Math.ScaleB(1, stored.Exponent));
        return (h, Plus(distance, order * double.Epsilon));
    }

    private static ExponentialDerivativeOperator DerivativeAt(Matrix<double> h, double distance)
    {
        double norm = h.L1Norm();
        if (norm <= MostUnshiftedNorm || !double.IsFinite(norm))
            return ExponentialDerivativeOperator.At(h, distance);

        Matrix<double> shifted = h.Clone();
        shifted.SetDiagonal(h.Diagonal() - (norm * RightmostEigenvalue(h / norm)));
        double ofShift = Times(Roundings(1), shifted.Diagonal().AbsoluteMaximum());
        return ExponentialDerivativeOperator.At(shifted, Plus(distance, ofShift));
    }

    /// <summary>Any shift is valid, so this need not be accurate.</summary>
    private static double RightmostEigenvalue(Matrix<double> h)
    {
        try
        {
            return h.Evd().EigenValues.Max(value => value.Real);
        }
        catch (MathNet.Numerics.NonConvergenceException)
        {
            return h.Trace() / h.RowCount;
        }
    }

    /// <summary>Where the derivative's error has no proved bound, its measured precision stands in here too.</summary>
    private static Enclosure NormOfExponential(ExponentialDerivativeOperator derivative)
    {
        double norm = derivative.ExponentialNorm;
        if (derivative.Traits.ErrorBasis == Guarantee.Certain)
            return Enclosure.Around(norm, derivative.ExponentialError);
        var measured = Enclosure.Around(norm, (derivative.Precision + (2 * derivative.Distance)) * norm);
        return measured with { OfLower = Guarantee.None, OfUpper = Guarantee.None };
    }

    private static Goal GoalFor(Enclosure factor, ConditionOptions options)
    {
        if (options.Limit is double limit)
            return Goal.Deciding(Enclosure.Down(limit / factor.Upper));
        double left = ((1 + options.Tolerance) / factor.Ratio) - 1;
        return new Goal(left > 0 ? UsedTolerance * left : options.Tolerance);
    }

    /// <summary>
    /// Maps a complex matrix to its real form, and so stretches every one by √2. Other real directions are no change of
    /// a complex H, and the derivative can be larger along them.
    /// </summary>
    private static SparseOperator ComplexDirections(int order)
    {
        int side = 2 * order;
        int[] starts = [.. Enumerable.Range(0, (side * side) + 1)];
        int[] indices = new int[side * side];
        double[] signs = new double[side * side];
        for (int k = 0; k < indices.Length; k++)
        {
            (int row, int column) = Math.DivRem(k, side);
            bool isImaginary = row % 2 != column % 2;
            indices[k] = (2 * ((row / 2 * order) + (column / 2))) + (isImaginary ? 1 : 0);
            signs[k] = isImaginary && row % 2 == 0 ? -1 : 1;
        }

        return SparseOperator.Of(side * side, 2 * order * order, starts, indices, signs);
    }
}
