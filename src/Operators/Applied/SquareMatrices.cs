using static NormBound.Upward;

namespace NormBound;

/// <summary>Arithmetic on square matrices of one order, flattened by rows, and upper bounds on their norms.</summary>
internal sealed class SquareMatrices(int order)
{
    // Each Gram matrix takes a square root of the Frobenius norm's excess √n, so this many leave n^(1/64).
    private const int GramLevels = 5;

    public int Order => order;

    /// <summary>
    /// The Frobenius norm of what underflow takes from a matrix whose entries each take 2n + 1 multiplications. Each of
    /// those loses half the least double at most.
    /// </summary>
    public double Underflow => order * (order + 1.0) * double.Epsilon;

    /// <summary>result ← left·right.</summary>
    public void Multiply(double[] left, double[] right, double[] result)
    {
        Array.Clear(result);
        AddProduct(left, right, result);
    }

    /// <summary>result ← result + left·right.</summary>
    public void AddProduct(double[] left, double[] right, double[] result) =>
        MatrixProducts.Add(order, order, order, new(left, 0, order), new(right, 0, order), new(result, 0, order));

    /// <summary>result ← matrixᵀ.</summary>
    public void Flip(double[] matrix, double[] result)
    {
        for (int row = 0; row < order; row++)
        {
            for (int column = 0; column < order; column++)
                result[(column * order) + row] = matrix[(row * order) + column];
        }
    }

    /// <summary>At least the 2-norm of the entries' magnitudes: the lesser of Frobenius's bound and Schur's.</summary>
    public double MagnitudeAbove(double[] matrix)
    {
        double[] rowSums = new double[order];
        double[] columnSums = new double[order];
        for (int row = 0; row < order; row++)
        {
            for (int column = 0; column < order; column++)
            {
                double magnitude = Math.Abs(matrix[(row * order) + column]);
                rowSums[row] += magnitude;
                columnSums[column] += magnitude;
            }
        }

        double schur = Times(Root(rowSums.Max()), Root(columnSums.Max()));
        double computed = Math.Min(Vectors.Norm(matrix), schur);

        // Either is a sum of n² terms at most, with a root and a scaling after it.
        return Times(computed, Plus(1, Roundings(matrix.Length + 2.0)));
    }

    /// <summary>At least the 2-norm, and close to it, from ‖M‖² = ‖MᵀM‖.</summary>
    public double NormAbove(double[] matrix, int levels = GramLevels)
    {
        double magnitude = MagnitudeAbove(matrix);
        if (levels == 0 || magnitude == 0 || !double.IsFinite(magnitude))
            return magnitude;

        int exponent = Math.ILogB(magnitude);
        double[] scaled = Array.ConvertAll(matrix, entry => Math.ScaleB(entry, -exponent));
        double[] flipped = new double[matrix.Length];
        double[] gram = new double[matrix.Length];
        Flip(scaled, flipped);
        Multiply(flipped, scaled, gram);

        // The scaled magnitude is at least 1, so one more rounding covers all underflow.
        double scaledMagnitude = Math.ScaleB(magnitude, -exponent);
        double rounding = Times(Roundings(order + 1), Times(scaledMagnitude, scaledMagnitude));
        double square = Plus(NormAbove(gram, levels - 1), rounding);
        return Times(Root(square), Math.ScaleB(1, exponent));
    }
}
