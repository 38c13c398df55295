using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace NormBound;

/// <summary>With H = VΛVᵀ the derivative is V((VᵀXV)∘D)Vᵀ, where D holds the divided differences of exp on Λ.</summary>
internal sealed class SymmetricExponentialDerivative : ExponentialDerivativeOperator
{
    private readonly double[] vectors;
    private readonly double[] transposedVectors;
    private readonly double[] values;
    private readonly double[] differences;

    public SymmetricExponentialDerivative(Matrix<double> h)
        : base(h.RowCount)
    {
        // The eigensolver loses its accuracy among subnormal numbers. A power of two lifts them exactly.
        double largest = h.Enumerate().Max(Math.Abs);
        int lift = largest is > 0 and < 1 ? -Math.ILogB(largest) : 0;
        Evd<double> decomposition = h.Map(entry => Math.ScaleB(entry, lift)).Evd(Symmetricity.Symmetric);
        vectors = decomposition.EigenVectors.ToRowMajorArray();
        transposedVectors = decomposition.EigenVectors.ToColumnMajorArray();
        values = [.. decomposition.EigenValues.Select(value => Math.ScaleB(value.Real, -lift))];
        differences = [.. values.SelectMany(a => values.Select(b => DividedDifference(a, b)))];
    }

    public override double ExponentialNorm => Vectors.Norm(Array.ConvertAll(values, Math.Exp));

    protected override void Differentiate(double[] direction, double[] spare, double[] result)
    {
        Matrices.Multiply(transposedVectors, direction, spare);
        Matrices.Multiply(spare, vectors, result);
        Vectors.Multiply(result, differences, result);
        Matrices.Multiply(vectors, result, spare);
        Matrices.Multiply(spare, transposedVectors, result);
    }

    protected override (ErrorBound OfProducts, double OfExponential) AbsoluteErrors(Matrix<double> h, double distance)
    {
        // exp H moves with H no further than its derivative does, and each e^λ is rounded less than a product is.
        var error = new SymmetricExponentialError(Matrices, h.ToRowMajorArray(), vectors, values);
        ErrorBound ofProducts = error.Bound(distance);
        return (ofProducts, ofProducts.Absolute);
    }

    protected override double Gain() => Math.Exp(values.Max());
}
