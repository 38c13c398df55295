using System.Runtime.CompilerServices;

namespace NormBound.Verification;

/// <summary>
/// Draws an <see cref="ImagePair"/> from a spectrum alone. In a singular space of dimension m, the second probe has one
/// normal coordinate along the first, and m − 1 more of which only the squared length matters.
/// </summary>
internal sealed class PairSampler
{
    private readonly double[] lambdas;
    private readonly double[] coordinates;
    private readonly ProbeSampler first;
    private readonly ProbeSampler restOfSecond;
    private Generator generator;

    public PairSampler(double[] lambdas, long[] degrees, long seed)
    {
        this.lambdas = lambdas;
        coordinates = new double[lambdas.Length];
        generator = new Generator(seed);
        first = new ProbeSampler(lambdas, degrees, new Generator(seed, stream: 1));
        (double[] repeatedLambdas, long[] fewerDegrees) = WithOneLess(lambdas, degrees, levels: lambdas.Length);
        restOfSecond = new ProbeSampler(repeatedLambdas, fewerDegrees, new Generator(seed, stream: 2));
    }

    /// <summary>The spectrum with one value less at each of its first levels.</summary>
    public static (double[] Lambdas, long[] Degrees) WithOneLess(double[] lambdas, long[] degrees, int levels)
    {
        long[] fewer = [.. degrees.Select((count, level) => level < levels ? count - 1 : count)];
        return ([.. lambdas.Where((_, level) => fewer[level] > 0)], Array.FindAll(fewer, count => count > 0));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ImagePair Next()
    {
        double length = first.NextImage();
        generator.FillNormal(coordinates);
        double[] shares = first.Shares;
        double overlap = 0;
        double squares = 0;
        for (int level = 0; level < lambdas.Length; level++)
        {
            double weighted = lambdas[level] * coordinates[level];
            overlap += weighted * Math.Sqrt(shares[level]);
            squares += weighted * coordinates[level];
        }

        double along = overlap / length;
        double rest = restOfSecond.NextImage();
        double squaredAcross = Math.Max(squares - (along * along), 0) + (rest * rest);
        return new ImagePair(length, first.Ratio(length), along, squaredAcross);
    }
}
