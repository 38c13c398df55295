using MathNet.Numerics.LinearAlgebra;
using static NormBound.Upward;

namespace NormBound;

/// <summary>The Fréchet derivative of exp at H. Matrices are flattened by rows.</summary>
internal abstract class ExponentialDerivativeOperator(int order)
    : BlockOperator(order * order, order * order, hasTranspose: true)
{
    // The largest order whose square is an int.
    private const int MostOrder = 46_340;

    // A few probes show the error's size, but not its worst case.
    private const int ErrorProbes = 3;
    private const double ErrorSafety = 10;

    // A larger relative error leaves next to no Lanczos interval, and then the measured precision says more.
    private const double MostProvedError = 1e-4;

    // The least normal double. An error below it comes from underflow, and is not relative to anything.
    private const double LeastNormal = 2.2250738585072014e-308;

    // A size above this many times the norm is withheld, so that an expression measures a better one.
    private const double MostSizeExcess = 100;

    // Far more than the rounding of a gain, which is a quotient of two norms at worst, and of a lower bound from it.
    private const double GainMargin = 0.999;

    private readonly Scratch work = new(order * order);
    private ErrorBound? provedError;

    /// <summary>The computed ‖exp H‖ in the Frobenius norm.</summary>
    public abstract double ExponentialNorm { get; }

    /// <summary>A true bound on the error of <see cref="ExponentialNorm"/>. It may be infinite or NaN.</summary>
    public double ExponentialError { get; private set; }

    /// <summary>How far the H that was meant may be from the one that is used.</summary>
    public double Distance { get; private set; }

    protected SquareMatrices Matrices { get; } = new(order);

    internal override Traits Traits =>
        Traits.InMemory with { ErrorBasis = provedError is null ? Guarantee.None : Guarantee.Certain };

    /// <summary>Its errors hold for every matrix within a distance of H, in the 2-norm.</summary>
    public static ExponentialDerivativeOperator At(Matrix<double> h, double distance = 0)
    {
        ArgumentNullException.ThrowIfNull(h);
        FloatingPointMode.Require();
        if (h.RowCount != h.ColumnCount)
            throw new ArgumentException(NotSquare(h), nameof(h));
        Guard.Range(h.RowCount, h.RowCount is >= 1 and <= MostOrder, $"from 1 to {MostOrder}", "The order of h");
        h = Matrix<double>.Build.DenseOfMatrix(h);
        if (!h.ForAll(double.IsFinite) || !double.IsFinite(h.L1Norm()))
            throw new ArgumentException("An entry of the matrix is NaN or infinite, or its norm overflows.", nameof(h));

        double error = DoublePrecision * (h.RowCount + h.L1Norm());
        if (h.IsSymmetric())
            return new SymmetricExponentialDerivative(h).WithPrecision(error).WithProvedError(h, distance);

        // Far from normal, the squarings cancel by an amount that no cheap formula gives. A second evaluation rounds
        // differently, and shows it.
        var derivative = new GeneralExponentialDerivative(h, extraSquarings: 0);
        double difference = derivative.DistanceFrom(new GeneralExponentialDerivative(h, extraSquarings: 2));
        return derivative.WithPrecision(Math.Max(error, ErrorSafety * difference)).WithProvedError(h, distance);
    }

    /// <summary>(eᵃ − eᵇ)/(a − b), without cancellation. Math.NET's Expm1 is good to only 1e-7.</summary>
    public static double DividedDifference(double a, double b)
    {
        double larger = Math.Exp(Math.Max(a, b));
        double gap = Math.Abs(a - b);
        double ratio = Math.Exp(-gap);
        if (ratio == 1)
            return larger;

        // The rounding of a ratio near 1 cancels in its logarithm.
        double divisor = gap > 1 ? gap : -Math.Log(ratio);
        return larger * ((1 - ratio) / divisor);
    }

    internal override ErrorBound Error(ErrorUse use) => provedError ?? ErrorBound.Declared(Precision, Rows, Columns);

    internal sealed override void Product(
        ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        using Scratch.Lease lease = work.Rent(3);
        double[] spare = lease[0];
        double[] flippedInput = lease[1];
        double[] flippedOutput = lease[2];
        for (int i = 0; i < inputs.Length; i++)
        {
            if (transposed)
            {
                // The transpose is the derivative at Hᵀ, which maps X to the transposed derivative at H of Xᵀ.
                Matrices.Flip(inputs[i], flippedInput);
                Differentiate(flippedInput, spare, flippedOutput);
                Matrices.Flip(flippedOutput, outputs[i]);
            }
            else
            {
                Differentiate(inputs[i], spare, outputs[i]);
            }
        }
    }

    protected abstract void Differentiate(double[] direction, double[] spare, double[] result);

    /// <summary>
    /// True bounds on the error of the products, with no relative part, and on that of exp H in the 2-norm. They may be
    /// infinite or NaN.
    /// </summary>
    protected abstract (ErrorBound OfProducts, double OfExponential) AbsoluteErrors(Matrix<double> h, double distance);

    /// <summary>A value that exceeds ‖A‖ only by its own rounding and by the error for a unit vector.</summary>
    protected abstract double Gain();

    private static string NotSquare(Matrix<double> h) =>
        $"The exponential needs a square matrix, not a {h.RowCount}x{h.ColumnCount} one.";

    private static ArithmeticException NoAccuracy() => new(
        "The derivative of exp cannot be computed in double at this matrix: it overflows, "
        + "or the matrix is so large or so far from normal that rounding swamps it.");

    private ExponentialDerivativeOperator WithPrecision(double precision)
    {
        if (double.IsNaN(precision) || precision > WorstPrecision)
            throw NoAccuracy();
        Precision = precision;
        return this;
    }

    /// <summary>Makes the error relative where it can, since an absolute one costs a pilot round.</summary>
    private ExponentialDerivativeOperator WithProvedError(Matrix<double> h, double distance)
    {
        Distance = distance;
        (ErrorBound error, double ofExponential) = AbsoluteErrors(h, distance);
        double ofNorm = Plus(Times(Vectors.LengthError(Rows), ExponentialNorm), double.Epsilon);
        ExponentialError = Plus(Times(Root(Matrices.Order), ofExponential), ofNorm);

        // Twice the error, because a subnormal gain is rounded by as much again at most.
        double normBelow = (GainMargin * Gain()) - (2 * error.At(0));
        double relative = Math.BitIncrement(error.Absolute / normBelow);
        if (double.IsFinite(normBelow) && normBelow > 0 && relative <= MostProvedError)
        {
            double size = error.Size <= MostSizeExcess * normBelow ? error.Size : double.PositiveInfinity;
            provedError = error with { Relative = relative, Absolute = 0, Size = size };
        }
        else if (error.IsFinite && error.Absolute < LeastNormal)
        {
            provedError = error;
        }

        return this;
    }

    /// <summary>The largest relative difference of the two operators on a few fixed probes.</summary>
    private double DistanceFrom(ExponentialDerivativeOperator other)
    {
        var generator = Generator.ForFixedProbes();
        double[] direction = new double[Columns];
        double distance = 0;
        for (int probe = 0; probe < ErrorProbes; probe++)
        {
            generator.FillNormal(direction);
            double[] own = Apply(direction);
            double[] difference = other.Apply(direction);
            Vectors.AddScaled(-1, own, difference);
            double size = Math.Max(Vectors.Norm(own), double.Epsilon);
            distance = Math.Max(distance, Vectors.Norm(difference) / size);
        }

        return distance;
    }
}
