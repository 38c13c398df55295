namespace NormBound.Verification;

/// <summary>
/// Hunts for the spectrum on which an estimator fails most often: random spectra first, then a climb from the best of
/// them.
/// </summary>
public static class WorstCaseSearch
{
    private const int DrawsPerFamily = 16;
    private const int Starts = 3;
    private const long MostConfirmingDraws = 30_000_000;

    // The largest multiplicities that are tried. At a small δ, Deflated's risk nears its limit only as their 4th root.
    private const long MostRepeats = 1_000_000;
    private const long MostRepeatsOfDeflated = 250_000_000;

    // These numbers of failures give standard errors of 10% and of 1%.
    private const int FewestFailures = 100;
    private const int AmpleFailures = 10_000;

    // The chance that a sample sized to show a violation does not show it.
    private const double MissRate = 1e-6;

    // Deflated has no exact risk. Spectra are ranked on common draws, and the worst is then measured on fresh ones.
    private const int RankingDraws = 1000;
    private const int MeasuringDraws = 200_000;
    private const double RankingError = 1e-3;

    // The fractions done that are reported.
    private const double DoneAfterDrawing = 0.4;
    private const double DoneAfterClimbing = 0.8;

    /// <summary>Searches, and confirms the worst case by sampling where that can resolve it.</summary>
    /// <param name="method">Counterbalance, Deflated, Vanilla or Dixon.</param>
    /// <param name="theta">The factor under test, from 1e-30 to 1e30.</param>
    /// <param name="delta">The risk claimed for it, from 1e-12 and below 1.</param>
    /// <param name="seed">From 0 to 2⁵³ − 1; fresh if omitted.</param>
    /// <param name="progress">Is told the fraction done.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    public static WorstCase Run(
        Method method,
        double theta,
        double delta,
        long? seed = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
    {
        Risk.Check(method, theta);
        Theta.CheckDelta(delta);
        var random = new RandomSource(seed);
        long mostRepeats = method == Method.Deflated ? MostRepeatsOfDeflated : MostRepeats;
        Spectrum[] drawn = SpectrumFamilies.DrawFromEach(DrawsPerFamily, theta, mostRepeats, random);
        long? rankingSeed = method == Method.Deflated ? random.NextSeed() : null;
        double[] risks = Batches.Map(drawn, Measure, cancellationToken);
        progress?.Report(DoneAfterDrawing);

        IEnumerable<Climb> possible = drawn.Zip(risks, (start, risk) => new Climb(start, risk, Measure, mostRepeats));
        Climb[] climbs = [.. possible.OrderByDescending(climb => climb.Risk).Take(Starts)];
        Batches.Map(climbs, climb => climb.Run(), cancellationToken);
        progress?.Report(DoneAfterClimbing);

        Spectrum worst = climbs.MaxBy(climb => climb.Risk)!.Best;
        SampledRisk? conditional = null;
        if (rankingSeed is not null)
            conditional = DeflatedRisk.Sample(theta, worst, MeasuringDraws, random.NextSeed(), cancellationToken);
        double probability = conditional?.Probability ?? Risk.Exact(method, theta, worst, cancellationToken);
        long draws = ConfirmingDraws(probability, delta);
        Frequency? sampled = null;
        if (draws > 0)
            sampled = Sampling.Underestimates(method, theta, worst, draws, random.NextSeed(), null, cancellationToken);
        progress?.Report(1);

        int tried = drawn.Length + climbs.Sum(climb => climb.Steps);
        return new WorstCase(method, delta, theta, worst, probability, tried, random.Seed)
        {
            Sampled = sampled,
            Conditional = conditional,
        };

        double Measure(Spectrum spectrum)
        {
            double risk = rankingSeed is long common
                ? DeflatedRisk.Sample(theta, spectrum, RankingDraws, common, cancellationToken).Probability
                : Risk.Compute(method, theta, spectrum, Risk.RoughTolerance, cancellationToken);

            // Of two spectra that the search cannot tell apart, the shorter makes the better witness.
            double penalty = (rankingSeed is null ? Risk.RoughTolerance : RankingError) * spectrum.Levels.Count;
            return risk * (1 - penalty);
        }
    }

    /// <summary>
    /// Enough draws to show a violation by themselves, if that is affordable; else enough for a standard error of
    /// 1 to 10%; else none.
    /// </summary>
    private static long ConfirmingDraws(double probability, double delta)
    {
        if (probability * MostConfirmingDraws < FewestFailures)
            return 0;

        double draws = Math.Round(AmpleFailures / probability);
        if (probability > delta)
        {
            double toRefute = BinomialTest.ApproximateSize(delta, probability, WorstCase.FalseAlarmRate, MissRate);
            if (toRefute <= MostConfirmingDraws)
                draws = Math.Max(toRefute, draws);
        }

        return (long)Math.Min(MostConfirmingDraws, draws);
    }
}
