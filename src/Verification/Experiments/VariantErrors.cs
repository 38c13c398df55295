namespace NormBound.Verification.Experiments;

/// <summary>The mean errors, on one matrix, of the two variants of Counterbalance and of their rivals.</summary>
/// <param name="Matrix">The matrix.</param>
/// <param name="Counterbalance">With the sharp θ, at each of the <see cref="Deltas"/>.</param>
/// <param name="Deflated">At each of them.</param>
/// <param name="WithOneVector">At <see cref="Contender.Delta"/>.</param>
/// <param name="DixonOfTwo">Dixon's bound from the same two products, at the same δ.</param>
internal sealed record VariantErrors(
    TestMatrix Matrix, Tally[] Counterbalance, Tally[] Deflated, Tally WithOneVector, Tally DixonOfTwo)
{
    public const long WorstRepeats = 1_000_000;

    // The samples of the main experiment for each draw here.
    private const int SmallCost = 2;
    private const int LargeCost = 100;
    private const int FewestDraws = 100;

    public static double[] Deltas { get; } = [.. Theta.PublishedDeltas, 1e-6];

    /// <summary>The deflated estimator's mean error over that of Counterbalance, at each δ.</summary>
    public double[] Ratios => [.. Deflated.Zip(Counterbalance, (ours, theirs) => ours.MeanError / theirs.MeanError)];

    public static VariantErrors Of(
        TestMatrix matrix, long samples, RandomSource random, CancellationToken cancellationToken)
    {
        long draws = Math.Max(FewestDraws, samples / (matrix.IsLarge ? LargeCost : SmallCost));
        var probes = new ProbeSampler(matrix.Spectrum, new Generator(random.NextSeed()));
        double oneVectorTheta = OneVector.Theta(Contender.Delta);
        var withOneVector = new Tally();
        var dixon = new Tally();
        for (long draw = 0; draw < draws; draw++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            double image = probes.NextImage();
            double ratio = probes.Ratio(image);
            withOneVector.Add(oneVectorTheta * OneVector.Statistic(image, ratio));
            dixon.Add(oneVectorTheta * OneVector.DixonStatistic(image, ratio));
        }

        return new(matrix, AtEachDelta(Method.Counterbalance), AtEachDelta(Method.Deflated), withOneVector, dixon);

        Tally[] AtEachDelta(Method method)
        {
            double[] thetas = Array.ConvertAll(Deltas, delta => Theta.For(method, delta));
            Tally[] tallies = Array.ConvertAll(Deltas, _ => new Tally());
            for (long draw = 0; draw < draws; draw++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                double statistic = probes.NextStatistic(method);
                for (int i = 0; i < thetas.Length; i++)
                    tallies[i].Add(thetas[i] * statistic);
            }

            return tallies;
        }
    }

    public static Frequency SampleWorstOfOneVector(long draws, long seed, CancellationToken cancellationToken)
    {
        double theta = OneVector.Theta(Contender.Delta);
        return OneVector.Underestimates(
            theta, OneVector.WorstSpectrum(theta, WorstRepeats), draws, seed, cancellationToken);
    }
}
