namespace NormBound.Verification.Experiments;

/// <summary>The parts of the report that are computed exactly, with no sampling.</summary>
internal static class TheoryChecks
{
    public const int CounterexampleRepeats = 100;

    private const int CounterexampleSteps = 36;

    // The worst risk is sought over one large value and this many small ones, whose squares sum to about θ⁻²/3.
    private const long WorstRepeats = 1_000_000;
    private const double LeastMassShare = 0.15;
    private const double MostMassShare = 0.45;
    private const double MassTolerance = 2e-3;

    // The theorem's plot shows this range of c = ρ − 1.
    private const double LeastC = 1e-3;
    private const double MostC = 12;
    private const int SpectraPerFamily = 18;
    private const long MostPlottedRepeats = 1000;
    private const int StepsPerBranch = 40;

    // g jumps at c = θ⁻² and at c = 6. Each branch stops just short, so that it is drawn with its own formula.
    private const double SecondJump = 6;
    private const double Clearance = 1e-9;

    public static ThetaRow[] ThetaTable(CancellationToken cancellationToken)
    {
        List<(double Delta, string Rule, double Theta)> rows = [];
        foreach (double delta in Theta.PublishedDeltas)
        {
            rows.Add((delta, "published", Theta.For(Method.Counterbalance, delta, Calibration.PublishedUnsafe)));
            rows.Add((delta, "floor", Theta.Floor(delta)));
            rows.Add((delta, "sharp", Theta.For(Method.Counterbalance, delta)));
            rows.Add((delta, "theorem", Theta.For(Method.Counterbalance, delta, Calibration.Theorem)));
            rows.Add((delta, "deflated floor", DeflatedTheta.Floor(delta)));
            rows.Add((delta, "deflated", Theta.For(Method.Deflated, delta)));
        }

        return Batches.Map(rows, row => Bracket(row.Delta, row.Rule, row.Theta, cancellationToken), cancellationToken);
    }

    public static TheoremPlot TheoremAt(double theta, RandomSource random, CancellationToken cancellationToken)
    {
        Spectrum[] drawn = SpectrumFamilies.DrawFromEach(SpectraPerFamily, theta, MostPlottedRepeats, random);
        Spectrum[] shown = [.. drawn.Where(spectrum => spectrum.EffectiveRank - 1 is > LeastC and < MostC)];
        (double, double)[] risks = Batches.Map(shown, RiskPoint, cancellationToken);

        double s = 1 / (theta * theta);
        (double, double)[][] branches =
        [
            Branch(theta, LeastC, s * (1 - Clearance)),
            Branch(theta, s * (1 + Clearance), SecondJump - Clearance),
            Branch(theta, SecondJump + Clearance, MostC),
        ];
        return new TheoremPlot(theta, branches, risks);

        (double, double) RiskPoint(Spectrum spectrum) =>
            (spectrum.EffectiveRank, RoughRisk(theta, spectrum, cancellationToken));
    }

    public static Counterexample CounterexampleAt(double delta, CancellationToken cancellationToken)
    {
        double published = Theta.For(Method.Counterbalance, delta, Calibration.PublishedUnsafe);
        double sharp = Theta.For(Method.Counterbalance, delta);

        // The small values grow until their squares sum to the published θ⁻².
        double[] values = new double[CounterexampleSteps + 1];
        for (int i = 0; i < values.Length; i++)
        {
            double fraction = (double)i / CounterexampleSteps;
            values[i] = fraction / published / Math.Sqrt(CounterexampleRepeats);
        }

        return new Counterexample(delta, Curve(published), Curve(sharp));

        (double, double)[] Curve(double theta) => Batches.Map(values, x => RiskPoint(theta, x), cancellationToken);

        (double, double) RiskPoint(double theta, double x) =>
            (x, RoughRisk(theta, OneOverMany(x, CounterexampleRepeats), cancellationToken));
    }

    /// <summary>Brackets the worst risk of a θ between a risk that occurs and one that is proved.</summary>
    private static ThetaRow Bracket(double delta, string rule, double theta, CancellationToken cancellationToken)
    {
        if (rule.StartsWith("deflated", StringComparison.Ordinal))
            return new ThetaRow(delta, rule, theta, DeflatedBound.Floor(theta), DeflatedBound.At(theta));

        double s = 1 / (theta * theta);
        double worst = Maximiser.Peak(RiskAtMass, LeastMassShare * s, MostMassShare * s, MassTolerance).Y;
        double proved = SharpBound.At(s, SharpBound.BestTilt(s) / s);
        return new ThetaRow(delta, rule, theta, worst, proved);

        double RiskAtMass(double mass)
        {
            double value = Math.Sqrt(mass / WorstRepeats);
            return RoughRisk(theta, OneOverMany(value, WorstRepeats), cancellationToken);
        }
    }

    /// <summary>Points (ρ, g), evenly spaced in the logarithm of c = ρ − 1.</summary>
    private static (double, double)[] Branch(double theta, double firstC, double lastC)
    {
        var points = new (double, double)[StepsPerBranch + 1];
        for (int i = 0; i < points.Length; i++)
        {
            double fraction = (double)i / StepsPerBranch;
            double rho = 1 + (firstC * Math.Pow(lastC / firstC, fraction));
            points[i] = (rho, TheoremBound.G(theta, rho));
        }

        return points;
    }

    private static Spectrum OneOverMany(double value, long repeats) => new([(1, 1), (value, repeats)]);

    private static double RoughRisk(double theta, Spectrum spectrum, CancellationToken cancellationToken) =>
        Risk.Compute(Method.Counterbalance, theta, spectrum, Risk.RoughTolerance, cancellationToken);
}
