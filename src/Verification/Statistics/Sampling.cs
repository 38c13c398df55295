namespace NormBound.Verification;

/// <summary>
/// Counts random events on all cores. The same seed gives the same count, whatever the number of threads.
/// </summary>
public static class Sampling
{
    // Each batch has its own random stream, so another size would change the count that a seed gives.
    private const int BatchSize = 4096;
    private const long MostDraws = 100_000_000_000;

    /// <summary>
    /// How often a three-product statistic falls below the norm. It is drawn from the spectrum, which is exact in
    /// distribution.
    /// </summary>
    /// <param name="method">Counterbalance, Deflated, Vanilla or Dixon.</param>
    /// <param name="theta">The factor θ, from 1e-30 to 1e30.</param>
    /// <param name="spectrum">The matrix's singular values.</param>
    /// <param name="draws">From 1 to 10¹¹.</param>
    /// <param name="seed">From 0 to 2⁵³ − 1.</param>
    /// <param name="progress">Is told the fraction done, from any thread.</param>
    /// <param name="cancellationToken">Stops the sampling.</param>
    public static Frequency Underestimates(
        Method method,
        double theta,
        Spectrum spectrum,
        long draws,
        long seed,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
    {
        Risk.Check(method, theta);
        ArgumentNullException.ThrowIfNull(spectrum);
        return CountInBatches(draws, seed, TrialOfBatch, progress, cancellationToken);

        Func<bool> TrialOfBatch(int batch)
        {
            var sampler = new ProbeSampler(spectrum, new Generator(seed, batch));
            return () => theta * sampler.NextStatistic(method) < 1;
        }
    }

    /// <summary>How often <paramref name="trial"/> returns true.</summary>
    /// <param name="trial">
    /// Takes all its randomness from its argument, and may be called from several threads at once.
    /// </param>
    /// <param name="draws">From 1 to 10¹¹.</param>
    /// <param name="seed">From 0 to 2⁵³ − 1.</param>
    /// <param name="progress">Is told the fraction done, from any thread.</param>
    /// <param name="cancellationToken">Stops the sampling.</param>
    public static Frequency Count(
        Func<RandomSource, bool> trial,
        long draws,
        long seed,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(trial);
        return CountInBatches(draws, seed, TrialOfBatch, progress, cancellationToken);

        Func<bool> TrialOfBatch(int batch)
        {
            var random = new RandomSource(seed, batch);
            return () => trial(random);
        }
    }

    internal static Frequency CountInBatches(
        long draws,
        long seed,
        Func<int, Func<bool>> trialOfBatch,
        IProgress<double>? progress,
        CancellationToken cancellationToken)
    {
        Guard.Range(draws, draws is >= 1 and <= MostDraws, "from 1 to 1e11");

        // With a seed given, this only checks its range.
        Seeds.Resolve(seed);
        long[] events = Batches.Map(draws, BatchSize, CountBatch, progress, cancellationToken);
        return new Frequency(events.Sum(), draws);

        long CountBatch(int batch, int count)
        {
            Func<bool> trial = trialOfBatch(batch);
            long happened = 0;
            for (int i = 0; i < count && !cancellationToken.IsCancellationRequested; i++)
                happened += trial() ? 1 : 0;
            cancellationToken.ThrowIfCancellationRequested();
            return happened;
        }
    }
}
