using static NormBound.Upward;

namespace NormBound;

/// <summary>
/// Bounds the error of <see cref="SymmetricExponentialDerivative"/> from the residuals of its decomposition, so nothing
/// is assumed of the eigensolver. With Q for the orthogonal matrix nearest to V, it compares both the products and the
/// exact derivative with the derivative at QΛQᵀ. docs/why/exponential.md has the proof.
/// </summary>
internal sealed class SymmetricExponentialError(SquareMatrices matrices, double[] h, double[] vectors, double[] values)
{
    // If Math.Exp and Math.Log are good to 2 ulp, a divided difference errs by 14 roundings and 2.5 least doubles.
    private const int DifferenceRoundings = 16;
    private const double DifferenceUnderflow = 3 * double.Epsilon;

    // Up to here, 1/(1 − x) ≤ 1 + 2x and eˣ − 1 ≤ x(1 + x).
    private const double MostDefect = 0.5;

    // A product multiplies by V or Vᵀ this many times.
    private const int Factors = 4;

    // Underflow enters twice before the divided differences scale it, and three times with them or after.
    private const int Underflows = 3;

    private readonly int order = matrices.Order;
    private readonly double vectorsMagnitude = matrices.MagnitudeAbove(vectors);

    /// <summary>The absolute error, for any matrix within a distance of H. It may be infinite or NaN.</summary>
    public ErrorBound Bound(double distance)
    {
        double defect = OrthogonalityDefect();
        double spread = Math.BitIncrement(values.Max() - values.Min());
        double shift = Plus(Times(Plus(Residual(), Times(defect, spread)), Plus(1, 2 * defect)), distance);
        if (!(defect <= MostDefect && shift <= MostDefect))
            return ErrorBound.None;

        // The error of the products, relative to e^λ for the largest computed eigenvalue λ.
        double ofFactor = Plus(defect, Times(Roundings(order), vectorsMagnitude));
        double ofProducts = Roundings(DifferenceRoundings + 1);
        for (int factor = 0; factor < Factors; factor++)
            ofProducts = Plus(ofProducts, Times(ofFactor, Plus(1, ofProducts)));

        // e^shift − 1, by which the derivatives at H and at QΛQᵀ differ, in the same unit.
        double ofShift = Times(shift, Plus(1, shift));

        double computedTop = Math.Exp(values.Max());
        double top = Plus(Times(computedTop, Plus(1, Roundings(DifferenceRoundings))), DifferenceUnderflow);
        double growth = Plus(1, ofProducts);
        return new ErrorBound(
            Relative: 0,
            Absolute: Plus(Times(top, Plus(ofProducts, ofShift)), Times(growth, DifferenceUnderflow)),
            Underflow: Times(Times(Underflows * matrices.Underflow, growth), Plus(1, top)),
            Entrywise: double.PositiveInfinity,
            Size: Times(top, Plus(1, ofShift)));
    }

    /// <summary>At least ‖VᵀV − I‖.</summary>
    private double OrthogonalityDefect()
    {
        double[] flipped = new double[vectors.Length];
        matrices.Flip(vectors, flipped);
        double[] residual = new double[vectors.Length];
        for (int i = 0; i < order; i++)
            residual[(i * order) + i] = -1;
        matrices.AddProduct(flipped, vectors, residual);
        return WithRounding(residual, Plus(Times(vectorsMagnitude, vectorsMagnitude), 1));
    }

    /// <summary>At least ‖HV − VΛ‖.</summary>
    private double Residual()
    {
        double[] residual = new double[vectors.Length];
        for (int i = 0; i < residual.Length; i++)
            residual[i] = -vectors[i] * values[i % order];
        matrices.AddProduct(h, vectors, residual);
        double factorsOfVectors = Plus(matrices.MagnitudeAbove(h), values.Max(Math.Abs));
        return WithRounding(residual, Times(factorsOfVectors, vectorsMagnitude));
    }

    /// <summary>At least the norm of the exact residual, whose entries are sums of n + 1 terms.</summary>
    private double WithRounding(double[] residual, double magnitudeOfTerms)
    {
        double rounding = Plus(Times(Roundings(order + 1), magnitudeOfTerms), matrices.Underflow);
        return Plus(matrices.MagnitudeAbove(residual), rounding);
    }
}
