using NormBound.Verification.Experiments;

namespace NormBound.Cli.Report;

/// <summary>A verdict, and the numbers that support it.</summary>
internal sealed record Finding(string Claim, string Evidence);

/// <summary>The sentences that open the report. Each verdict in them is decided by the results.</summary>
internal static class Findings
{
    /// <summary>A ratio of mean errors above this is a loss, and one nearer to 1 a tie.</summary>
    public const double LeastLoss = 1.01;

    public static Finding[] Of(Reproduction results) =>
    [
        OnTheTheorem(results.Theorem),
        OnThePublishedThetas(results.ThetaTable),
        OnTheBaselines(results),
        OnDeflated(results),
        OnLanczos(results),
        OnThePapersFigures(results.Comparisons),
    ];

    /// <summary>By how many per cent the worst risk that was found exceeds δ.</summary>
    public static double PercentOverDelta(ThetaRow row) => PercentAbove(row.WorstRisk, row.Delta);

    private static Finding OnTheTheorem(TheoremPlot theorem)
    {
        int spectra = theorem.Risks.Length;
        int within = spectra - theorem.Violations;
        string claim = within == spectra ? "The paper's theorem holds." : "The paper's theorem fails here.";
        return new Finding(claim, $"{within} of {spectra} random spectra have an exact risk within its bound.");
    }

    private static Finding OnThePublishedThetas(ThetaRow[] table)
    {
        ThetaRow[] published = [.. table.Where(row => row.Rule == "published")];
        ThetaRow[] sharp = [.. table.Where(row => row.Rule == "sharp")];
        int broken = published.Count(row => row.WorstRisk > row.Delta);
        int kept = sharp.Count(row => row.ProvedRisk <= row.Delta);
        double[] excesses = [.. published.Select(PercentOverDelta)];
        double[] increases = [.. sharp.Zip(published, (ours, theirs) => PercentAbove(ours.Theta, theirs.Theta))];

        string claim = broken > 0 ? "Its table of θ is unsafe." : "Its table of θ holds.";
        string evidence =
            $"{broken} of the {published.Length} published values break their promise: "
            + $"the worst risk is {Range(excesses, "F0")}% above δ. "
            + $"The sharp θ is {Range(increases, "F0")}% larger, and keeps {kept} of {sharp.Length} on every matrix.";
        return new Finding(claim, evidence);
    }

    private static Finding OnTheBaselines(Reproduction results)
    {
        double[] savings = [.. results.Matrices.Select(matrix => PercentSaved(results, matrix))];
        int wins = savings.Count(saving => saving > 0);

        string claim = savings.Min() > 0
            ? "Counterbalance still beats its baselines."
            : "Counterbalance does not always beat its baselines.";
        string evidence =
            $"With the sharp θ its mean error is the lower on {wins} of {savings.Length} matrices, "
            + $"by {Range(savings, "F0")}% against the better of Vanilla and Dixon.";
        return new Finding(claim, evidence);
    }

    private static Finding OnDeflated(Reproduction results)
    {
        double[] savings = [.. results.Matrices.Select(PercentSavedByDeflating)];
        double[] ratios = [.. results.Variants.SelectMany(row => row.Ratios)];
        int losses = ratios.Count(ratio => ratio > LeastLoss);

        string claim = savings.Min() > 0
            ? "Our deflated estimator is tighter, from the same three products."
            : "Our deflated estimator is not always tighter.";
        string evidence =
            $"At δ = {Contender.Delta} its mean error is {Range(savings, "F0")}% below that of Counterbalance. "
            + $"Over five δ it loses in {losses} of {ratios.Length} cases";
        string worst = losses > 0 ? $", by up to {PercentAbove(ratios.Max(), 1):F0}%." : ".";
        return new Finding(claim, evidence + worst);

        double PercentSavedByDeflating(TestMatrix matrix) => -PercentAbove(
            MeanError(results, matrix, Method.Deflated), MeanError(results, matrix, Method.Counterbalance));
    }

    private static Finding OnLanczos(Reproduction results)
    {
        double[] factors = [.. results.Matrices.Select(matrix => ErrorOverLanczos(results, matrix))];

        string claim = factors.Min() > 1
            ? "Lanczos does better, if its products can run in sequence."
            : "Lanczos is not always better.";
        string evidence =
            "With the same three products and the same δ, "
            + $"Counterbalance's mean error is {Range(factors, "F1")} times that of Lanczos.";
        return new Finding(claim, evidence);
    }

    private static Finding OnThePapersFigures(Comparison[] comparisons)
    {
        ReportedValue[] printed = comparisons
            .SelectMany(row => new[] { row.PaperRisk, row.PaperMeanError })
            .OfType<ReportedValue>()
            .ToArray();
        int reproduced = printed.Count(figure => figure.Disagreement is null);
        return new Finding(
            $"We reproduce {reproduced} of the paper's {printed.Length} risks and mean errors.",
            "The others are marked below, with what is known of the cause.");
    }

    /// <summary>By how many per cent Counterbalance's mean error is below that of the better baseline.</summary>
    private static double PercentSaved(Reproduction results, TestMatrix matrix)
    {
        double counterbalance = MeanError(results, matrix, Method.Counterbalance);
        double vanilla = MeanError(results, matrix, Method.Vanilla);
        double dixon = MeanError(results, matrix, Method.Dixon);
        return 100 * (1 - (counterbalance / Math.Min(vanilla, dixon)));
    }

    private static double ErrorOverLanczos(Reproduction results, TestMatrix matrix) =>
        MeanError(results, matrix, Method.Counterbalance) / MeanError(results, matrix, Method.Lanczos);

    private static double MeanError(Reproduction results, TestMatrix matrix, Method method) =>
        results.Of(matrix, new Contender(method)).FromSpectrum.MeanError;

    private static double PercentAbove(double value, double reference) => 100 * ((value / reference) - 1);

    private static string Range(double[] values, string format) =>
        $"{values.Min().ToString(format, null)} to {values.Max().ToString(format, null)}";
}
