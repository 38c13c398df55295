using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace NormBound.Verification;

/// <summary>
/// The deflated estimator's risk on one spectrum, which has no exact formula. Only the parts p and q of the two images
/// that lie below the top singular value are sampled. The top coordinates ξ and η are integrated over, which leaves far
/// less variance than counting failures. With τ = ξ/‖p‖, and R, h, ℓ and v as in <see cref="DeflatedBound"/>,
/// <code>
///     T &lt; ‖A‖₂  just when  (η − τ·⟨q, p⟩/‖p‖)² &lt; (1 + τ²)·(h(R(τ, ℓ)) − v)
/// </code>
/// </summary>
internal static class DeflatedRisk
{
    private const int BatchSize = 4096;

    // The integral over ξ takes this many evenly spaced points at a random offset, so that it has no bias.
    private const int Points = 8;

    // A normal is beyond this with a chance of 2e-19.
    private const double LargestNormal = 9;

    // A mean of fewer standard errors comes from about 25 draws or fewer.
    private const double LeastErrorsInMean = 5;

    // Below this width, a difference of two normal CDFs is better taken from the density.
    private const double NarrowInterval = 1e-5;

    /// <summary>The same seed gives the same value, whatever the number of threads.</summary>
    public static SampledRisk Sample(
        double theta, Spectrum spectrum, long draws, long seed, CancellationToken cancellationToken = default)
    {
        (double[] lambdas, long[] degrees) = PairSampler.WithOneLess(spectrum.Lambdas, spectrum.Degrees, levels: 1);

        // On a matrix of rank one, T is θ times the norm.
        if (lambdas.Length == 0)
            return new SampledRisk(theta < 1 ? 1 : 0, StandardError: 0, draws, seed);

        (double Sum, double Squares)[] batches = draws <= BatchSize
            ? [SampleBatch(batch: 0, (int)draws)]
            : Batches.Map(draws, BatchSize, SampleBatch, progress: null, cancellationToken);
        double mean = batches.Sum(batch => batch.Sum) / draws;
        double variance = Math.Max((batches.Sum(batch => batch.Squares) / draws) - (mean * mean), 0);

        // If no draw could fail, all that is known is that such draws are rare.
        double error = mean == 0 ? 1.0 / draws : Math.Sqrt(variance / (draws - 1));
        bool isResolved = mean > LeastErrorsInMean * error;
        return new SampledRisk(Math.Min(mean, 1), error, draws, seed) { IsResolved = isResolved };

        (double, double) SampleBatch(int batch, int count)
        {
            var generator = new Generator(seed, batch);
            var sampler = new PairSampler(lambdas, degrees, generator.NextSeed());
            double sum = 0;
            double squares = 0;
            for (int draw = 0; draw < count; draw++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                double risk = Given(theta, sampler.Next(), offset: generator.NextUniform());
                sum += risk;
                squares += risk * risk;
            }

            return (sum, squares);
        }
    }

    /// <summary>The risk given p and q, in the mean over an offset from 0 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Given(double theta, ImagePair tails, double offset)
    {
        double ell = tails.Ratio * tails.Ratio;
        double last = Math.Min(DeflatedBound.LastTau(theta, ell, tails.SquaredAcross), LargestNormal / tails.Length);
        double sum = 0;
        for (int point = 0; point < Points && last > 0; point++)
        {
            (double sine, double cosine) = Math.SinCos((point + offset) * Math.PI / 2 / Points);
            double tau = last * sine * sine;
            double room = (1 + (tau * tau)) * (DeflatedBound.H(theta, DeflatedBound.R(tau, ell)) - tails.SquaredAcross);
            if (room > 0)
                sum += Density(tau * tails.Length) * MassWithin(tau * tails.Along, Math.Sqrt(room)) * sine * cosine;
        }

        // ξ has two signs, and dξ = 2‖p‖·last·sin φ·cos φ·dφ up to φ = π/2.
        return 2 * Math.PI * tails.Length * last * sum / Points;
    }

    private static double Density(double x) => Constants.InvSqrt2Pi * Math.Exp(-x * x / 2);

    private static double MassWithin(double centre, double radius)
    {
        if (radius < NarrowInterval)
            return 2 * radius * Density(centre);
        double near = (Math.Abs(centre) - radius) * Constants.Sqrt1Over2;
        double far = (Math.Abs(centre) + radius) * Constants.Sqrt1Over2;
        return (SpecialFunctions.Erfc(near) - SpecialFunctions.Erfc(far)) / 2;
    }
}
