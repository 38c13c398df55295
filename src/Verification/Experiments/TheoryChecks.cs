namespace NormBound.Verification.Experiments;

/// <summary>One θ for Counterbalance, with the bracket around its worst risk over all matrices.</summary>
/// <param name="Delta">The promised risk.</param>
/// <param name="Rule">published, theorem, sharp or floor.</param>
/// <param name="Theta">The factor.</param>
/// <param name="WorstRisk">The greatest exact risk on one large value over a million equal small ones.</param>
/// <param name="ProvedRisk">The proved bound on the risk of every matrix.</param>
internal sealed record ThetaRow(double Delta, string Rule, double Theta, double WorstRisk, double ProvedRisk);

/// <summary>The theorem's bound at one θ, in its three ranges of ρ, and the exact risks of random spectra.</summary>
internal sealed record TheoremPlot(double Theta, (double X, double Y)[][] Bound, (double X, double Y)[] Risks)
{
    public int Violations => Risks.Count(point => point.Y > TheoremBound.G(Theta, point.X));
}

/// <summary>The risk on one singular value of 1 and a hundred of x, against x.</summary>
internal sealed record Counterexample(double Delta, (double X, double Y)[] Published, (double X, double Y)[] Sharp);

/// <summary>The parts of the report that are computed exactly, with no sampling.</summary>
internal static class TheoryChecks
{
    public const int CounterexampleRepeats = 100;

    private const int SpectraPerFamily = 18;

    public static ThetaRow[] ThetaTable(CancellationToken cancellationToken)
    {
        (double Delta, string Rule, double Theta)[] rows = [.. Theta.PublishedDeltas.SelectMany(delta => new[]
        {
            (delta, "published", Theta.For(Method.Counterbalance, delta, Calibration.PublishedUnsafe)),
            (delta, "floor", Theta.Floor(delta)),
            (delta, "sharp", Theta.For(Method.Counterbalance, delta)),
            (delta, "theorem", Theta.For(Method.Counterbalance, delta, Calibration.Theorem)),
        })];
        return Batches.Map(rows, row =>
        {
            double s = 1 / (row.Theta * row.Theta);
            double worst = Maximiser.Peak(mass => RoughRisk(row.Theta, Math.Sqrt(mass / 1e6), 1_000_000, cancellationToken), 0.15 * s, 0.45 * s, 2e-3).Y;
            return new ThetaRow(row.Delta, row.Rule, row.Theta, worst, SharpBound.At(s, SharpBound.BestTilt(s) / s));
        }, cancellationToken);
    }

    public static TheoremPlot TheoremAt(double theta, RandomSource random, CancellationToken cancellationToken)
    {
        const double Least = 1e-3, Most = 12;
        double s = 1 / (theta * theta);
        Spectrum[] spectra =
        [
            .. Enum.GetValues<SpectrumFamily>()
                .SelectMany(family => Enumerable.Range(0, SpectraPerFamily).Select(_ => SpectrumFamilies.Draw(family, theta, 1000, random)))
                .Where(spectrum => spectrum.EffectiveRank - 1 is > Least and < Most).Distinct(),
        ];
        (double, double)[] risks = Batches.Map(
            spectra, spectrum => (spectrum.EffectiveRank, Risk.Compute(Method.Counterbalance, theta, spectrum, Risk.RoughTolerance, cancellationToken)), cancellationToken);
        return new TheoremPlot(theta, [Range(Least, s * (1 - 1e-9)), Range(s * (1 + 1e-9), 6 - 1e-9), Range(6 + 1e-9, Most)], risks);

        (double, double)[] Range(double from, double to) =>
            [.. Enumerable.Range(0, 41).Select(i => 1 + (from * Math.Pow(to / from, i / 40.0))).Select(rho => (rho, TheoremBound.G(theta, rho)))];
    }

    public static Counterexample CounterexampleAt(double delta, CancellationToken cancellationToken)
    {
        double published = Theta.For(Method.Counterbalance, delta, Calibration.PublishedUnsafe), sharp = Theta.For(Method.Counterbalance, delta);
        double[] values = [.. Enumerable.Range(0, 37).Select(i => i / 36.0 / published / Math.Sqrt(CounterexampleRepeats))];
        return new Counterexample(delta, Curve(published), Curve(sharp));

        (double, double)[] Curve(double theta) => Batches.Map(values, x => (x, RoughRisk(theta, x, CounterexampleRepeats, cancellationToken)), cancellationToken);
    }

    private static double RoughRisk(double theta, double value, long repeats, CancellationToken cancellationToken) =>
        Risk.Compute(Method.Counterbalance, theta, new Spectrum([(1, 1), (value, repeats)]), Risk.RoughTolerance, cancellationToken);
}
