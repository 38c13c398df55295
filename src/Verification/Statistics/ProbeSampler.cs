using System.Runtime.CompilerServices;

namespace NormBound.Verification;

/// <summary>
/// Draws what a Gaussian probe x shows of a matrix of norm 1, from its spectrum alone. The share of x in a singular space
/// of dimension m has a χ²(m) squared length, so a draw costs the same whatever the multiplicities.
/// </summary>
internal sealed class ProbeSampler(Spectrum spectrum, Generator generator)
{
    private readonly double[] lambdas = spectrum.Lambdas;
    private readonly double[] squaredLambdas = Array.ConvertAll(spectrum.Lambdas, lambda => lambda * lambda);
    private readonly long[] degrees = spectrum.Degrees;
    private readonly int[] repeated = [.. Enumerable.Range(0, spectrum.Degrees.Length).Where(j => spectrum.Degrees[j] > 1)];
    private Generator generator = generator;

    /// <summary>The squared length of the last probe in each singular space.</summary>
    public double[] Shares { get; } = new double[spectrum.Lambdas.Length];

    /// <summary>The ratio ‖AᵀAx‖/‖Ax‖ of the last probe, given its ‖Ax‖.</summary>
    public double Ratio(double image) => Math.Sqrt(Vectors.Dot(squaredLambdas, Shares)) / image;

    /// <summary>Draws a probe and returns ‖Ax‖.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double NextImage()
    {
        if (repeated.Length < Shares.Length)
        {
            generator.FillNormal(Shares);
            Vectors.Multiply(Shares, Shares, Shares);
        }

        foreach (int j in repeated)
            Shares[j] = NextChiSquare(degrees[j]);
        return Math.Sqrt(Vectors.Dot(lambdas, Shares));
    }

    /// <summary>Draws a three-product statistic, without its θ.</summary>
    public double NextStatistic(Method method)
    {
        double first = NextImage();
        return method == Method.Vanilla
            ? Math.Max(first, Math.Max(NextImage(), NextImage()))
            : ProbeMethods.Statistic(method, first, Ratio(first), NextImage());
    }

    /// <summary>χ² by Marsaglia and Tsang's method for the gamma distribution, which needs two degrees of freedom.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double NextChiSquare(long degreesOfFreedom)
    {
        if (degreesOfFreedom < 2)
            return degreesOfFreedom == 0 ? 0 : Math.Pow(generator.NextNormal(), 2);
        double d = (degreesOfFreedom / 2.0) - (1.0 / 3), c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            double x = generator.NextNormal(), root = 1 + (c * x), v = root * root * root, u = generator.NextUniform();
            if (v > 0 && (u < 1 - (0.0331 * x * x * x * x) || Math.Log(u) < (x * x / 2) + (d * (1 - v + Math.Log(v)))))
                return 2 * d * v;
        }
    }
}
