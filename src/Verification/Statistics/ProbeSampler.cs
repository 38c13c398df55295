using System.Runtime.CompilerServices;

namespace NormBound.Verification;

/// <summary>
/// Draws what a Gaussian probe x shows of a matrix of norm 1, from its spectrum alone. The share of x in a singular
/// space of dimension m has a χ²(m) squared length, so a draw costs the same whatever the multiplicities.
/// </summary>
internal sealed class ProbeSampler
{
    private readonly double[] lambdas;
    private readonly long[] degrees;
    private readonly double[] squaredLambdas;

    // The levels with a multiplicity above 1. The share of any other is the square of a normal.
    private readonly (int Level, ChiSquareSampler Law)[] repeated;

    // A draw takes a normal for every level, and a uniform for every repeated one.
    private readonly double[] normals;
    private readonly double[] uniforms;
    private Generator generator;
    private PairSampler? pairs;

    public ProbeSampler(Spectrum spectrum, Generator generator)
        : this(spectrum.Lambdas, spectrum.Degrees, generator)
    {
    }

    public ProbeSampler(double[] lambdas, long[] degrees, Generator generator)
    {
        this.generator = generator;
        this.lambdas = lambdas;
        this.degrees = degrees;
        squaredLambdas = Array.ConvertAll(lambdas, lambda => lambda * lambda);
        repeated = RepeatedLevels(degrees);
        normals = new double[lambdas.Length];
        uniforms = new double[repeated.Length];
        Shares = new double[lambdas.Length];
    }

    /// <summary>The squared length of the last probe in each singular space.</summary>
    public double[] Shares { get; }

    /// <summary>The ratio ‖AᵀAx‖/‖Ax‖ of the last probe, given its ‖Ax‖.</summary>
    public double Ratio(double image) => Math.Sqrt(Vectors.Dot(squaredLambdas, Shares)) / image;

    /// <summary>Draws a probe and returns ‖Ax‖.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double NextImage()
    {
        generator.FillNormal(normals);
        generator.FillUniform(uniforms);
        Vectors.Multiply(normals, normals, Shares);
        int k = AcceptWhileEasy(0);
        while (k < repeated.Length)
        {
            (int level, ChiSquareSampler law) = repeated[k];
            bool accepted = law.Accepts(normals[level], uniforms[k], out double value);
            Shares[level] = accepted ? value : Next(law);
            k = AcceptWhileEasy(k + 1);
        }

        return Math.Sqrt(Vectors.Dot(lambdas, Shares));
    }

    /// <summary>Draws a three-product statistic, without its θ.</summary>
    public double NextStatistic(Method method)
    {
        if (method == Method.Deflated)
        {
            pairs ??= new PairSampler(lambdas, degrees, generator.NextSeed());
            return pairs.Next().DeflatedStatistic;
        }

        var estimator = ProbeEstimator.For(method);
        double first = NextImage();
        if (!estimator.UsesTranspose)
        {
            double largest = Math.Max(first, Math.Max(NextImage(), NextImage()));
            return estimator.Statistic(largest, ratio: 0, secondImage: 0);
        }

        // The ratio belongs to the first probe, so it must be taken before the second is drawn.
        double ratio = Ratio(first);
        double second = NextImage();
        return estimator.Statistic(first, ratio, second);
    }

    public double NextChiSquare(long count) => count switch
    {
        0 => 0,
        1 => Math.Pow(generator.NextNormal(), 2),
        _ => Next(new ChiSquareSampler(count)),
    };

    private static (int Level, ChiSquareSampler Law)[] RepeatedLevels(long[] degrees)
    {
        List<(int, ChiSquareSampler)> levels = [];
        for (int level = 0; level < degrees.Length; level++)
        {
            if (degrees[level] > 1)
                levels.Add((level, new ChiSquareSampler(degrees[level])));
        }

        return [.. levels];
    }

    /// <summary>
    /// Sets the shares of the repeated levels from the k-th on, and returns the index of the first whose draw needs a
    /// logarithm. With no call in it, the loop stays in registers.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private int AcceptWhileEasy(int k)
    {
        double[] shares = Shares;
        double[] drawn = normals;
        double[] chances = uniforms;
        (int Level, ChiSquareSampler Law)[] levels = repeated;
        while (k < levels.Length)
        {
            int level = levels[k].Level;
            if (!levels[k].Law.SurelyAccepts(drawn[level], chances[k], out shares[level]))
                break;
            k++;
        }

        return k;
    }

    private double Next(ChiSquareSampler law)
    {
        while (true)
        {
            double normal = generator.NextNormal();
            double uniform = generator.NextUniform();
            if (law.Accepts(normal, uniform, out double value))
                return value;
        }
    }
}
