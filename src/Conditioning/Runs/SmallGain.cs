using static NormBound.Upward;

namespace NormBound.Conditioning;

/// <summary>
/// The least gain ‖Ax‖/‖x‖ that has been seen, with its rounding added. However x was found, that is at least σₘᵢₙ, so
/// it gives a lower bound on κ even for a singular matrix.
/// </summary>
/// <param name="matrix">A, with at least as many rows as columns.</param>
/// <param name="basis">What the error of its residuals rests on.</param>
internal sealed class SmallGain(Residuals matrix, Guarantee basis)
{
    private readonly double[] zeros = new double[matrix.Rows];
    private readonly double[] image = new double[matrix.Rows];

    public Guarantee Basis => basis;

    public double Gain { get; private set; } = double.PositiveInfinity;

    public Enclosure Smallest => new(Lower: 0, Gain, Guarantee.Certain, basis);

    /// <summary>Whether some Ax was no larger than its own rounding. No solver can then give an upper bound.</summary>
    public bool IsLostInRounding { get; private set; }

    /// <summary>Tries a vector of about unit length. Only a square matrix may be transposed.</summary>
    public void Offer(double[] x, bool transposed = false)
    {
        double length = Vectors.NormBelow(x);
        if (!(length > 0 && double.IsFinite(length)))
            return;

        double error = matrix.Compute(zeros, x, image, transposed);
        double computed = Vectors.NormAbove(image);
        double gain = Math.BitIncrement(Plus(computed, error) / length);
        if (gain < Gain)
            Gain = gain;
        IsLostInRounding |= computed <= error;
    }

    /// <summary>An empty row or column shows a singular matrix without a factorisation.</summary>
    public void OfferShortestLines(StoredMatrix stored)
    {
        (int row, int column) = stored.ShortestLines();
        Offer(UnitVector(column));
        if (matrix.Rows == matrix.Columns)
            Offer(UnitVector(row), transposed: true);
    }

    private double[] UnitVector(int index)
    {
        double[] x = new double[matrix.Columns];
        x[index] = 1;
        return x;
    }
}
