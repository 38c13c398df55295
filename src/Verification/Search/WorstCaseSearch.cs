namespace NormBound.Verification;

/// <summary>Hunts for the spectrum on which an estimator fails most often: random spectra first, then a climb from the best of them.</summary>
public static class WorstCaseSearch
{
    private const int DrawsPerFamily = 16;
    private const int Starts = 3;
    private const int StepsPerClimb = 120;
    private const long MostRepeats = 1_000_000;
    private const long MostConfirmingDraws = 30_000_000;

    /// <summary>Searches, and confirms the worst case by sampling where that can resolve it.</summary>
    /// <param name="method">Counterbalance, Vanilla or Dixon.</param>
    /// <param name="theta">The factor under test, from 1e-30 to 1e30.</param>
    /// <param name="delta">The risk claimed for it, from 1e-12 and below 1.</param>
    /// <param name="seed">From 0 to 2⁵³ − 1; fresh if omitted.</param>
    /// <param name="progress">Is told the fraction done.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    public static WorstCase Run(
        Method method, double theta, double delta, long? seed = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        Risk.Check(method, theta);
        Theta.CheckDelta(delta);
        var random = new RandomSource(seed);
        Spectrum[] drawn =
        [
            .. Enum.GetValues<SpectrumFamily>()
                .SelectMany(family => Enumerable.Range(0, DrawsPerFamily).Select(_ => SpectrumFamilies.Draw(family, theta, MostRepeats, random)))
                .Distinct(),
        ];
        double[] risks = Batches.Map(drawn, Measure, cancellationToken);
        progress?.Report(0.4);

        Climb[] climbs = [.. drawn.Zip(risks).OrderByDescending(start => start.Second).Take(Starts).Select(start => new Climb(start.First, start.Second, Measure))];
        Batches.Map(climbs, climb => climb.Run(), cancellationToken);
        progress?.Report(0.8);

        Spectrum worst = climbs.MaxBy(climb => climb.Risk)!.Best;
        double probability = Risk.Exact(method, theta, worst, cancellationToken);
        long draws = ConfirmingDraws(probability, delta);
        Frequency? sampled = draws == 0 ? null : Sampling.Underestimates(method, theta, worst, draws, random.NextSeed(), null, cancellationToken);
        progress?.Report(1);
        return new WorstCase(method, delta, theta, worst, probability, drawn.Length + climbs.Sum(climb => climb.Steps), random.Seed) { Sampled = sampled };

        // Of two spectra that the search cannot tell apart, the shorter makes the better witness.
        double Measure(Spectrum spectrum) =>
            Risk.Compute(method, theta, spectrum, Risk.RoughTolerance, cancellationToken) * (1 - (Risk.RoughTolerance * spectrum.Levels.Count));
    }

    /// <summary>Enough draws to show a violation by themselves, if that is affordable; else enough for a standard error of 1 to 10%; else none.</summary>
    private static long ConfirmingDraws(double probability, double delta)
    {
        if (probability * MostConfirmingDraws < 100)
            return 0;
        double toRefute = probability > delta ? BinomialTest.ApproximateSize(delta, probability, WorstCase.FalseAlarmRate, 1e-6) : 0;
        return (long)Math.Min(MostConfirmingDraws, Math.Max(toRefute <= MostConfirmingDraws ? toRefute : 0, Math.Round(10_000 / probability)));
    }

    /// <summary>
    /// A compass search over each lower level's mass, the sum of its squares, and its multiplicity, both by factors.
    /// Multiplicities are whole numbers, which rules out Math.NET's smooth minimisers.
    /// </summary>
    private sealed class Climb(Spectrum start, double risk, Func<Spectrum, double> measure)
    {
        private readonly HashSet<Spectrum> tried = [start];

        public Spectrum Best { get; private set; } = start;

        public double Risk { get; private set; } = risk;

        public int Steps => tried.Count - 1;

        public double Run()
        {
            for (double step = 0.5; step > 1e-3 && Steps < StepsPerClimb;)
            {
                if (!Neighbours(Best, step).Any(Improves))
                    step /= 3;
            }

            return Risk;
        }

        private static IEnumerable<Spectrum> Neighbours(Spectrum centre, double step)
        {
            // The first value stays, and its repeats become a level like any other.
            List<(double Value, long Multiplicity)> levels = [.. centre.Levels];
            levels[0] = (1, levels[0].Multiplicity - 1);
            levels.RemoveAll(level => level.Multiplicity == 0);
            for (int j = 0; j < levels.Count; j++)
            {
                List<(double, long)> others = [(1, 1), .. levels.Where((_, k) => k != j)];
                (double value, long repeats) = levels[j];
                double mass = value * value * repeats;
                yield return new Spectrum(others);
                foreach (int sign in (int[])[1, -1])
                {
                    long changed = (long)Math.Clamp(Math.Round(repeats * Math.Exp(sign * 6 * step)), 1, MostRepeats);
                    yield return new Spectrum([.. others, SpectrumFamilies.Level(mass, changed)]);
                    yield return new Spectrum([.. others, SpectrumFamilies.Level(mass * Math.Exp(sign * step), repeats)]);
                }
            }
        }

        private bool Improves(Spectrum candidate)
        {
            double found = tried.Add(candidate) ? measure(candidate) : 0;
            if (found <= Risk)
                return false;
            (Best, Risk) = (candidate, found);
            return true;
        }
    }
}
