using NormBound.Verification.Experiments;

namespace NormBound.Cli.Report;

/// <summary>The sentences that open the report. Each verdict in them is decided by the results.</summary>
internal static class Findings
{
    public static IEnumerable<(string Claim, string Evidence)> Of(Reproduction results)
    {
        TheoremPlot theorem = results.Theorem;
        yield return (
            theorem.Violations == 0 ? "The paper's theorem holds." : "The paper's theorem fails here.",
            $"{theorem.Risks.Length - theorem.Violations} of {theorem.Risks.Length} random spectra have an exact risk within its bound.");

        ThetaRow[] published = Rule("published"), sharp = Rule("sharp");
        int broken = published.Count(row => row.WorstRisk > row.Delta);
        yield return (
            broken > 0 ? "Its table of θ is unsafe." : "Its table of θ holds.",
            $"{broken} of the {published.Length} published values break their promise: the worst risk is {Span(published.Select(row => 100 * ((row.WorstRisk / row.Delta) - 1)), "F0")}% above δ. "
            + $"The sharp θ is {Span(sharp.Zip(published, (ours, theirs) => 100 * ((ours.Theta / theirs.Theta) - 1)), "F0")}% larger, "
            + $"and keeps {sharp.Count(row => row.ProvedRisk <= row.Delta)} of {sharp.Length} on every matrix.");

        double[] savings = [.. results.Matrices.Select(matrix => 100 * (1 - (Error(matrix, Method.Counterbalance) / Math.Min(Error(matrix, Method.Vanilla), Error(matrix, Method.Dixon)))))];
        yield return (
            savings.Min() > 0 ? "Counterbalance still beats its baselines." : "Counterbalance does not always beat its baselines.",
            $"With the sharp θ its mean error is the lower on {savings.Count(saving => saving > 0)} of {savings.Length} matrices, by {Span(savings, "F0")}% against the better of Vanilla and Dixon.");

        double[] factors = [.. results.Matrices.Select(matrix => Error(matrix, Method.Counterbalance) / Error(matrix, Method.Lanczos))];
        yield return (
            factors.Min() > 1 ? "Lanczos does better, if its products can run in sequence." : "Lanczos is not always better.",
            $"With the same three products and the same δ, Counterbalance's mean error is {Span(factors, "F1")} times that of Lanczos.");

        PaperFigure[] printed = [.. results.Comparisons.SelectMany(row => new[] { row.PaperRisk, row.PaperMeanError }).OfType<PaperFigure>()];
        yield return (
            $"We reproduce {printed.Count(figure => figure.Disagreement is null)} of the paper's {printed.Length} risks and mean errors.",
            "The others are marked below, with what is known of the cause.");

        ThetaRow[] Rule(string rule) => [.. results.ThetaTable.Where(row => row.Rule == rule)];

        double Error(TestMatrix matrix, Method method) => results.Of(matrix, new Contender(method)).FromSpectrum.MeanError;
    }

    private static string Span(IEnumerable<double> values, string format) => $"{values.Min().ToString(format, null)} to {values.Max().ToString(format, null)}";
}
