using MathNet.Numerics.LinearAlgebra;

namespace NormBound;

/// <summary>
/// Differentiates scaling and squaring: Horner's rule for the series of exp(H/2ˢ), and then each of the s squarings.
/// </summary>
internal sealed class GeneralExponentialDerivative : ExponentialDerivativeOperator
{
    // With ‖H/2ˢ‖₁ ≤ 1, the first term that the derivative drops is at most 1/19!, or 8e-18.
    public const int Degree = 19;

    private readonly double[] scaled;

    // The value that each step of Horner's rule starts from, and the matrix that each squaring squares.
    private readonly double[][] partialSeries = new double[Degree][];
    private readonly double[][] powers;

    public GeneralExponentialDerivative(Matrix<double> h, int extraSquarings)
        : base(h.RowCount)
    {
        int squarings = Math.Max(0, Math.ILogB(h.L1Norm()) + 1) + extraSquarings;
        scaled = (h * Math.ScaleB(1, -squarings)).ToRowMajorArray();
        double[] identity = Matrix<double>.Build.DenseIdentity(h.RowCount).ToRowMajorArray();
        double[] current = identity;
        for (int step = 0; step < Degree; step++)
        {
            partialSeries[step] = current;
            current = new double[scaled.Length];
            Matrices.Multiply(scaled, partialSeries[step], current);
            Vectors.Combine(1.0 / (Degree - step), current, 1, identity, current);
        }

        powers = new double[squarings][];
        for (int step = 0; step < squarings; step++)
        {
            powers[step] = current;
            current = new double[scaled.Length];
            Matrices.Multiply(powers[step], powers[step], current);
        }

        ExponentialNorm = Vectors.Norm(current);
    }

    public override double ExponentialNorm { get; }

    protected override void Differentiate(double[] direction, double[] spare, double[] result)
    {
        Array.Clear(result);
        for (int step = 0; step < Degree; step++)
        {
            Matrices.Multiply(direction, partialSeries[step], spare);
            Matrices.AddProduct(scaled, result, spare);
            Vectors.Scale(1.0 / (Degree - step), spare, result);
        }

        foreach (double[] power in powers)
        {
            Matrices.Multiply(result, power, spare);
            Matrices.AddProduct(power, result, spare);

            // Halving at each squaring applies the scale 2⁻ˢ to the direction.
            Vectors.Scale(0.5, spare, result);
        }
    }

    protected override (ErrorBound OfProducts, double OfExponential) AbsoluteErrors(
        Matrix<double> h, double distance) => GeneralExponentialError.Bound(Matrices, scaled, powers, distance);

    /// <summary>One round of the power method, since a random direction alone may gain n times too little.</summary>
    protected override double Gain()
    {
        double[] direction = new double[Columns];
        Generator.ForFixedProbes().FillNormal(direction);
        double[] image = Apply(direction);
        Vectors.Normalise(image, Vectors.Norm(image), image);

        // A subnormal or zero image does not normalise to length 1.
        double length = Math.Max(1, Vectors.Norm(image));
        return Vectors.Norm(ApplyTranspose(image)) / length;
    }
}
