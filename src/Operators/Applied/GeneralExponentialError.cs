using static NormBound.Upward;

namespace NormBound;

/// <summary>
/// Bounds the error of <see cref="GeneralExponentialDerivative"/>: term by term for the series at B = H/2ˢ, and then
/// through each squaring by the norm of the computed power. docs/why/exponential.md has the proof.
/// </summary>
internal sealed class GeneralExponentialError
{
    private const int Degree = GeneralExponentialDerivative.Degree;

    // Σ 1/k! from k = 19 is 8.66e-18. The rest covers the rounding of ‖B‖₁, and underflow in B and in its series.
    private const double Tail = 9e-18;

    // A step of Horner's rule rounds 1/k, multiplies by it, and adds the identity.
    private const int StepRoundings = 3;

    // Above e = Σ 1/k!, by which the later steps of Horner's rule multiply what underflow took from the earlier ones.
    private const double SeriesGain = 3;

    private readonly SquareMatrices matrices;
    private readonly int order;

    // At the stage reached: the power's error in the 2-norm, and the exact derivative's norm, error and underflow.
    private double powerError;
    private double size;
    private double error;
    private double underflow;

    private GeneralExponentialError(SquareMatrices matrices)
    {
        this.matrices = matrices;
        order = matrices.Order;
    }

    /// <summary>The absolute errors of the products and of exp H, which may be infinite or NaN.</summary>
    /// <param name="matrices">The arithmetic of B's order.</param>
    /// <param name="scaled">B, whose computed 1-norm is at most 1.</param>
    /// <param name="powers">The computed matrix that each squaring squares.</param>
    /// <param name="distance">How far the H that was meant may be from 2ˢB.</param>
    public static (ErrorBound OfProducts, double OfExponential) Bound(
        SquareMatrices matrices, double[] scaled, double[][] powers, double distance)
    {
        var stage = new GeneralExponentialError(matrices);
        double[] norms = stage.NormsOfPowers(scaled);
        stage.SumSeries(norms);
        stage.Perturb(norms, Times(distance, Math.ScaleB(1, -powers.Length)));
        foreach (double[] power in powers)
            stage.Square(power);

        const double NoEntries = double.PositiveInfinity;
        return (new ErrorBound(Relative: 0, stage.error, stage.underflow, NoEntries, stage.size), stage.powerError);
    }

    private void SumSeries(double[] norms)
    {
        size = Times(order, Tail);
        error = size;
        powerError = Plus(Times(Root(order), Tail), Roundings(1));
        underflow = Times(Times(SeriesGain, Root(order)), matrices.Underflow);

        double coefficient = 1;
        for (int k = 1; k <= Degree; k++)
        {
            coefficient = Math.BitIncrement(coefficient / k);
            double powerRoundings = Roundings((k * (order + StepRoundings)) + 1);
            powerError = Plus(powerError, Times(powerRoundings, Times(coefficient, norms[k])));

            // The derivative of Bᵏ in the direction X is Σ BʲXBᵏ⁻¹⁻ʲ.
            double ofDerivative = 0;
            for (int j = 0; j < k; j++)
                ofDerivative = Plus(ofDerivative, Times(norms[j], norms[k - 1 - j]));
            double term = Times(coefficient, ofDerivative);
            double derivativeRoundings = Roundings((k * ((2 * order) + StepRoundings)) + 1);
            size = Plus(size, term);
            error = Plus(error, Times(derivativeRoundings, term));
        }
    }

    /// <summary>
    /// Allows for any matrix within d of B. If ‖exp(tB)‖ ≤ M for t ≤ 1, its exponential is within M(e^(Md) − 1) of B's,
    /// and its derivative within M times that.
    /// </summary>
    private void Perturb(double[] norms, double distance)
    {
        double growth = Plus(1, Times(Root(order), Tail));
        double coefficient = 1;
        for (int k = 1; k <= Degree; k++)
        {
            coefficient = Math.BitIncrement(coefficient / k);
            growth = Plus(growth, Times(coefficient, norms[k]));
        }

        // Up to 1, eˣ − 1 ≤ x(1 + x).
        double exponent = Times(growth, distance);
        double ofPower = exponent <= 1 ? Times(growth, Times(exponent, Plus(1, exponent))) : double.PositiveInfinity;
        double ofDerivative = Times(growth, ofPower);
        powerError = Plus(powerError, ofPower);
        error = Plus(error, ofDerivative);
        size = Plus(size, ofDerivative);
    }

    /// <summary>At least ‖|B|ᵏ‖₂ for each k. ‖B‖₂ can be √n, but ‖B‖₁ ≤ 1 keeps every power within that too.</summary>
    private double[] NormsOfPowers(double[] scaled)
    {
        double magnitude = matrices.MagnitudeAbove(scaled);
        double ceiling = Times(Root(order), Plus(1, Roundings(Degree * order)));
        double[] norms = new double[Degree + 1];
        norms[0] = 1;
        for (int k = 1; k <= Degree; k++)
            norms[k] = Math.Min(Times(norms[k - 1], magnitude), ceiling);
        return norms;
    }

    /// <summary>The derivative L becomes (LP + PL)/2, and the power P becomes P².</summary>
    private void Square(double[] power)
    {
        double norm = matrices.NormAbove(power);
        double exactNorm = Plus(norm, powerError);
        double magnitude = matrices.MagnitudeAbove(power);

        double rounding = Times(Roundings(2 * order), magnitude);
        double gain = Plus(norm, rounding);
        error = Plus(Times(gain, error), Times(size, Plus(powerError, rounding)));
        underflow = Plus(Times(gain, underflow), matrices.Underflow);
        size = Times(size, exactNorm);

        double ofSquaring = Plus(Times(Times(Roundings(order), magnitude), magnitude), matrices.Underflow);
        powerError = Plus(Times(powerError, Plus(norm, exactNorm)), ofSquaring);
    }
}
