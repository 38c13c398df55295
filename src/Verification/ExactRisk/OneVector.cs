namespace NormBound.Verification;

/// <summary>
/// The paper's open problem: Counterbalance with one probe x for both terms, from two products. With s = θ⁻²,
/// <code>
///     T = θ·√( (‖AᵀAx‖/‖Ax‖)² + ‖Ax‖² )        the worst risk is F₁(s²/4), for θ ≥ 1/√2
/// </code>
/// It is no public estimator, because Dixon's bound from the same two products is never larger. docs/why/deflated.md
/// has the proof.
/// </summary>
internal static class OneVector
{
    /// <summary>The θ whose worst risk is δ, rounded up.</summary>
    public static double Theta(double delta) => Math.Pow(4 * ChiSquareQuantile.Below(1, delta), -0.25);

    public static double WorstRisk(double theta) => ChiSquare.Cdf(1, 1 / (4 * Math.Pow(theta, 4)));

    /// <summary>One value over many small ones. Its risk tends to the worst as their number grows.</summary>
    public static Spectrum WorstSpectrum(double theta, long repeats)
    {
        double s = 1 / (theta * theta);
        double mass = (s / 2) - (s * s / 4);
        return new Spectrum([(1, 1), (Math.Sqrt(mass / repeats), repeats)]);
    }

    /// <summary>How often T falls below the norm.</summary>
    public static Frequency Underestimates(
        double theta, Spectrum spectrum, long draws, long seed, CancellationToken cancellationToken = default)
    {
        return Sampling.CountInBatches(draws, seed, TrialOfBatch, progress: null, cancellationToken);

        Func<bool> TrialOfBatch(int batch)
        {
            var probes = new ProbeSampler(spectrum, new Generator(seed, batch));
            return () =>
            {
                double image = probes.NextImage();
                return theta * Statistic(image, probes.Ratio(image)) < 1;
            };
        }
    }

    /// <summary>T without θ, from ‖Ax‖ and ‖AᵀAx‖/‖Ax‖.</summary>
    public static double Statistic(double image, double ratio) => double.Hypot(ratio, image);

    /// <summary>Dixon's √‖AᵀAx‖, scaled to have the same δ as <see cref="Statistic"/> at the same θ.</summary>
    public static double DixonStatistic(double image, double ratio) => Math.Sqrt(2 * image * ratio);
}
