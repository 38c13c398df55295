using System.Numerics;

namespace NormBound.Quadrature;

/// <summary>
/// Computes (1/2πi)·∫ exp(φ(ζ)) dζ, where φ(ζ) = Σ kⱼ·(aⱼζ − log(1 + aⱼζ)), along the path of steepest descent from the
/// saddle at 0. On that path φ = −u²/2 is real, so nothing oscillates or cancels, however large the orders kⱼ are,
/// and the trapezoid rule in u converges fast. φ is one-to-one on the upper half plane, so any root there is on the path.
/// </summary>
internal sealed class DescentPath
{
    private readonly double[] rates;
    private readonly double[] orders;
    private readonly double width;
    private readonly double drift;
    private readonly double skew;

    /// <summary>Takes over the arrays of the rates aⱼ and the orders kⱼ, and rescales ζ so that φ''(0) = 1.</summary>
    public DescentPath(double[] rates, double[] orders)
    {
        (this.rates, this.orders) = (rates, orders);
        double curvature = 0, magnitude = 0;
        for (int j = 0; j < rates.Length; j++)
            curvature += orders[j] * rates[j] * rates[j];
        width = 1 / Math.Sqrt(curvature);
        for (int j = 0; j < rates.Length; j++)
        {
            double a = rates[j] *= width;
            (drift, magnitude, skew) = (drift + (orders[j] * a), magnitude + (orders[j] * Math.Abs(a)), skew + (orders[j] * a * a * a));
        }

        // At x = 0 the path runs far out, where a drift made of rounding alone would bend it.
        if (Math.Abs(drift) <= 2e-13 + (2e-15 * magnitude))
            drift = 0;
    }

    /// <summary>log(1 + x) to full precision, which the framework's LogP1 is not.</summary>
    public static double Log1p(double x)
    {
        double sum = 1 + x;
        return sum == 1 ? x : Math.Log(sum) * (x / (sum - 1));
    }

    public double Integrate(double tolerance)
    {
        // Halving the step raises the error to about the power 1.6, so the coarser sum need not meet the tolerance.
        double agreement = Math.Pow(tolerance, 0.75), negligible = tolerance / 100;
        for (double step = tolerance < 1e-8 ? 0.125 : 0.25; step > 1e-3; step /= 2)
        {
            var point = new Point(0, Complex.Zero, Complex.ImaginaryOne, -2 * skew / 3);
            double fine = 0.5, coarse = 0.5;
            for (int k = 1; k * step < 36; k++)
            {
                point = Advance(point, k * step, depth: 0);
                double height = Math.Exp(-point.U * point.U / 2);
                fine += height * point.Velocity.Imaginary;
                coarse += k % 2 == 0 ? height * point.Velocity.Imaginary : 0;
                if (height * Size(point.Velocity) < negligible)
                    break;
            }

            if (Math.Abs(fine - (2 * coarse)) <= agreement * fine)
                return width * step * fine / Math.PI;
        }

        throw new ConvergenceException("The distribution of the weighted chi-square sum did not converge.");
    }

    private static double Size(Complex z) => Math.Abs(z.Real) + Math.Abs(z.Imaginary);

    /// <summary>Follows the path to u: a Taylor step, then Halley's method on φ(ζ) = −u²/2, in halves if that strays.</summary>
    private Point Advance(Point from, double u, int depth)
    {
        double h = u - from.U;
        Complex zeta = from.Zeta + (h * (from.Velocity + (h / 2 * from.Acceleration)));
        for (int iteration = 0; iteration < 6 && zeta.Imaginary > 0; iteration++)
        {
            (Complex phi, Complex first, Complex second, Complex third) = Evaluate(zeta);
            Complex newton = -(phi + (u * u / 2)) / first, bend = newton * second / first;
            Complex move = newton / (1 + (bend / 2));
            zeta += move;
            if (Size(bend) < 1e-4 && Size(newton * newton * third / first) < 1e-8)
            {
                first += move * (second + (move * third / 2));
                Complex velocity = -u / first;
                return new Point(u, zeta, velocity, -(1 + (second * velocity * velocity)) / first);
            }
        }

        if (depth == 12)
            throw new ConvergenceException("The path of steepest descent of the weighted chi-square sum was lost.");
        return Advance(Advance(from, u - (h / 2), depth + 1), u, depth + 1);
    }

    /// <summary>φ and its first three derivatives.</summary>
    private (Complex, Complex, Complex, Complex) Evaluate(Complex zeta)
    {
        Complex phi = drift * zeta, first = drift, second = 0, third = 0;
        for (int j = 0; j < rates.Length; j++)
        {
            double a = rates[j], k = orders[j], p = a * zeta.Real, q = a * zeta.Imaginary;
            double squared = ((1 + p) * (1 + p)) + (q * q);
            double logarithm = k > 50 && squared > 0.5 ? Log1p((p * (2 + p)) + (q * q)) : Math.Log(squared);
            phi -= new Complex(k * logarithm / 2, k * Math.Atan2(q, 1 + p));
            Complex pole = new Complex(1 + p, -q) * (a / squared), term = k * pole;
            first -= term;
            second += term *= pole;
            third -= 2 * term * pole;
        }

        return (phi, first, second, third);
    }

    private readonly record struct Point(double U, Complex Zeta, Complex Velocity, Complex Acceleration);
}
