using MathNet.Numerics;

namespace NormBound.Networks;

/// <summary>
/// The usual activations. Several are x·g(βx) for a gate g. The slope of that is g(u) + u·g′(u) at u = βx, so its range
/// does not depend on β.
/// </summary>
internal static class Curves
{
    // GELU's approximation is the gate tanh(βx + κβ³x³), with this κ. The range of tanh's gate holds within 1% of it.
    private const double CubicOfGelu = 0.044715;
    private const double ShapeOfGelu = CubicOfGelu * Math.PI / 2;
    private const double LatitudeOfShape = 0.01;

    // The extreme slopes are 1.0998 for SiLU, 1.1289 for GELU, 1.1290 for its approximation, and for Mish 1.0885
    // and −0.1125. tanh and erf run from −1 to 1, which doubles the radius.
    private static readonly Slopes SigmoidGate = new(-0.1, 1.1);
    private static readonly Slopes TanhGate = new(-1.2, 1.2);
    private static readonly Slopes GeluGate = new(-1.26, 1.26);
    private static readonly Slopes MishGate = new(-0.113, 1.089);

    public static Curve Relu { get; } = Clip(0, double.PositiveInfinity);

    public static Curve Abs { get; } = new(Math.Abs, x => x == 0 ? 0 : double.CopySign(1, x), new Slopes(-1, 1))
    {
        HasKinkAt = x => x == 0,
    };

    public static Curve Sigmoid { get; } = new(Logistic, x => Logistic(x) * Logistic(-x), new Slopes(0, 0.25))
    {
        AsGate = u => u.IsMultipleOfX ? SigmoidGate : null,
    };

    public static Curve Tanh { get; } = new(Math.Tanh, SlopeOfTanh, new Slopes(0, 1))
    {
        AsGate = u => u.IsMultipleOfX ? TanhGate : OfCubic(u),
    };

    public static Curve Erf { get; } = new(SpecialFunctions.Erf, SlopeOfErf, new Slopes(0, SlopeOfErf(0)))
    {
        AsGate = u => u.IsMultipleOfX ? GeluGate : null,
    };

    public static Curve Softplus { get; } = new(SmoothRamp, Logistic, new Slopes(0, 1));

    public static Curve Softsign { get; } =
        new(x => x / (1 + Math.Abs(x)), x => Math.Pow(1 + Math.Abs(x), -2), new Slopes(0, 1));

    /// <summary>The gate of Mish.</summary>
    public static Curve TanhOfSoftplus { get; } =
        new(x => Math.Tanh(SmoothRamp(x)), x => SlopeOfTanh(SmoothRamp(x)) * Logistic(x), new Slopes(0, 1))
        {
            AsGate = u => u.IsMultipleOfX ? MishGate : null,
        };

    public static Curve Mish { get; } = TanhOfSoftplus.Gating(Polynomial.X, offset: 0, factor: 1)!;

    public static Curve Gelu { get; } = Erf.Gating(Polynomial.X.Times(Math.Sqrt(0.5)), offset: 0.5, factor: 0.5)!;

    public static Curve ApproximateGelu { get; } =
        Tanh.Gating(new Polynomial(0, 1, 0, CubicOfGelu).Times(Math.Sqrt(2 / Math.PI)), offset: 0.5, factor: 0.5)!;

    public static Curve HardSwish { get; } = HardSigmoid(1.0 / 6, 0.5).Gating(Polynomial.X, offset: 0, factor: 1)!;

    public static Curve? Swish(double alpha) => Sigmoid.Gating(Polynomial.X.Times(alpha), offset: 0, factor: 1);

    /// <summary>If the ends are in the wrong order, the value is the upper one.</summary>
    public static Curve Clip(double low, double high) =>
        Ramp(slope: 1, intercept: 0, Math.Min(low, high), high) with { Ends = (Math.Min(low, high), high) };

    /// <summary>One curve after another as a single gate, or null if that is none of the known ones.</summary>
    public static Curve? Composed(Curve first, Curve second)
    {
        if (first.Ends is var (low, high) && second.Ends is not null)
            return Clip(second.Value(low), second.Value(high));
        return first == Softplus && second == Tanh ? TanhOfSoftplus : null;
    }

    public static Curve HardSigmoid(double alpha, double beta) => Ramp(alpha, beta, low: 0, high: 1);

    public static Curve LeakyRelu(double alpha) =>
        new(x => x > 0 ? x : alpha * x, x => x > 0 ? 1 : alpha, Slopes.Spanning(alpha, 1)) { HasKinkAt = x => x == 0 };

    /// <summary>gain·x above zero, and gain·depth·(exp(x/width) − 1) below, for a positive width.</summary>
    public static Curve Elu(double depth, double gain = 1, double width = 1) => new(
        x => gain * (x > 0 ? x : depth * (Math.Exp(x / width) - 1)),
        x => gain * (x > 0 ? 1 : depth / width * Math.Exp(x / width)),
        Slopes.Spanning(0, gain, gain * depth / width))
    {
        HasKinkAt = x => x == 0 && depth != width,
    };

    /// <summary>slope·x + intercept, kept between two ends.</summary>
    private static Curve Ramp(double slope, double intercept, double low, double high)
    {
        return new Curve(x => Math.Clamp(Line(x), low, high), SlopeAt, Slopes.Spanning(0, slope))
        {
            HasKinkAt = x => Line(x) == low || Line(x) == high,
            AsGate = OfGate,
        };

        double Line(double x) => (slope * x) + intercept;

        double SlopeAt(double x) => Line(x) > low && Line(x) < high ? slope : 0;

        // Between the ends, x·(ax + b) has the slope 2(ax + b) − b. Only one term may make b, so that none cancels.
        Slopes? OfGate(Polynomial u)
        {
            if (u.Degree != 1 || !double.IsFinite(low + high) || (intercept != 0 && u[0] != 0))
                return null;
            double atZero = Line(u[0]);
            return Slopes.Spanning(low, high, (2 * low) - atZero, (2 * high) - atZero);
        }
    }

    private static Slopes? OfCubic(Polynomial u)
    {
        double shape = u[3] / Math.Pow(u[1], 3);
        return u[0] == 0 && u[2] == 0 && Math.Abs((shape / ShapeOfGelu) - 1) <= LatitudeOfShape ? GeluGate : null;
    }

    private static double Logistic(double x) => 1 / (1 + Math.Exp(-x));

    private static double SmoothRamp(double x) => Math.Max(x, 0) + Math.Log(1 + Math.Exp(-Math.Abs(x)));

    private static double SlopeOfTanh(double x) => Math.Pow(Math.Cosh(x), -2);

    private static double SlopeOfErf(double x) => 2 / Math.Sqrt(Math.PI) * Math.Exp(-x * x);
}
