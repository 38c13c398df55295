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
    private readonly double[] normals = new double[spectrum.Lambdas.Length];
    private readonly (int Level, Gamma Law)[] repeated =
        [.. spectrum.Degrees.Select((degrees, level) => (level, degrees)).Where(each => each.degrees > 1).Select(each => (each.level, new Gamma(each.degrees)))];

    private readonly double[] uniforms = new double[spectrum.Degrees.Count(degrees => degrees > 1)];
    private Generator generator = generator;

    /// <summary>The squared length of the last probe in each singular space.</summary>
    public double[] Shares { get; } = new double[spectrum.Lambdas.Length];

    /// <summary>The ratio ‖AᵀAx‖/‖Ax‖ of the last probe, given its ‖Ax‖.</summary>
    public double Ratio(double image) => Math.Sqrt(Vectors.Dot(squaredLambdas, Shares)) / image;

    /// <summary>Draws a probe and returns ‖Ax‖.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double NextImage()
    {
        generator.FillNormal(normals);
        generator.FillUniform(uniforms);
        Vectors.Multiply(normals, normals, Shares);
        for (int k = 0; (k = AcceptWhileEasy(k)) < repeated.Length; k++)
        {
            (int level, Gamma law) = repeated[k];
            Shares[level] = law.Accepts(normals[level], uniforms[k], out double value) ? value : Next(law);
        }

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

    public double NextChiSquare(long degrees) => degrees == 0 ? 0 : degrees == 1 ? Math.Pow(generator.NextNormal(), 2) : Next(new Gamma(degrees));

    /// <summary>Stops at the first draw that needs a logarithm. With no call in it, the loop stays in registers.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private int AcceptWhileEasy(int k)
    {
        (double[] shares, double[] drawn, double[] chances, (int Level, Gamma Law)[] levels) = (Shares, normals, uniforms, repeated);
        while (k < levels.Length && levels[k].Law.SurelyAccepts(drawn[levels[k].Level], chances[k], out shares[levels[k].Level]))
            k++;
        return k;
    }

    private double Next(Gamma law)
    {
        double value;
        while (!law.Accepts(generator.NextNormal(), generator.NextUniform(), out value))
            continue;
        return value;
    }

    /// <summary>Marsaglia and Tsang's rejection method, for χ² with two degrees of freedom or more: 2d(1 + t)³, where t is a normal over √(9d).</summary>
    private readonly struct Gamma(long degrees)
    {
        private readonly double d = (degrees / 2.0) - (1.0 / 3);
        private readonly double c = 1 / Math.Sqrt((4.5 * degrees) - 3);

        /// <summary>The chance to accept is exp(3d·(log(1 + t) − t + t²/2 − t³/3)).</summary>
        public bool Accepts(double normal, double uniform, out double value)
        {
            double t = c * normal;
            return SurelyAccepts(normal, uniform, out value) || (t > -1 && Math.Log(uniform) < 3 * d * (Math.Log(1 + t) - t + (t * t / 2) - (t * t * t / 3)));
        }

        /// <summary>For t &gt; −½ that chance is at least 1 − 1.5·d·t⁴.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool SurelyAccepts(double normal, double uniform, out double value)
        {
            double t = c * normal, square = t * t;
            value = 2 * d * (1 + t) * (1 + t) * (1 + t);
            return t > -0.5 && uniform < 1 - (1.5 * d * square * square);
        }
    }
}
