using NormBound.Verification.Experiments;

namespace NormBound.Cli.Report;

/// <summary>The report's tables, as HTML. They hold only our own words and numbers.</summary>
internal static class Tables
{
    public static string Thetas(Reproduction results) => Table(
        ["rule", "θ", "worst risk found", "proved at most", "keeps δ?"],
        results.ThetaTable.GroupBy(row => row.Delta).Select(group => ($"δ = {group.Key}", group.Select(row => new[]
        {
            row.Rule switch { "published" => "published (unsafe)", "floor" => "floor (for comparison)", _ => row.Rule },
            row.Rule == "published" ? $"{row.Theta:F2}" : row.Rule == "floor" ? Digits.Down(row.Theta, 7) : Digits.Up(row.Theta, 7),
            Digits.Nearest(row.WorstRisk, 5),
            Digits.Up(row.ProvedRisk, 5),
            row.Rule == "floor" ? "not proved" : row.ProvedRisk <= row.Delta ? "yes" : row.WorstRisk > row.Delta ? $"<mark>no, {100 * ((row.WorstRisk / row.Delta) - 1):F0}% over</mark>" : "not proved",
        }))));

    public static string Comparisons(Reproduction results)
    {
        List<string> causes = [];
        string table = Table(
            ["method", "risk: paper", "sampled", "exact", "mean error: paper", "ours"],
            ByMatrix(results, row => $"{row.FromSpectrum.Draws:N0} draws", row =>
            [
                Name(row.Contender),
                Paper(row.PaperRisk),
                Risk(row.FromSpectrum) + (row.RiskAgrees == false ? " <mark>off the exact risk</mark>" : ""),
                row.ExactRisk switch { null => "–", < 1e-16 => "&lt; 1e-16", double exact => Digits.Nearest(exact, 4) },
                Paper(row.PaperMeanError),
                MeanError(row.FromSpectrum),
            ]));
        return $"{table}<ol class=\"causes\">{string.Concat(causes.Select(cause => $"<li>{cause}</li>"))}</ol>\n";

        string Paper(PaperFigure? figure)
        {
            if (figure?.Disagreement is not string cause)
                return figure?.Printed ?? "–";
            if (!causes.Contains(cause))
                causes.Add(cause);
            return $"<mark>{figure.Printed}</mark><sup>{causes.IndexOf(cause) + 1}</sup>";
        }
    }

    public static string RealOperators(Reproduction results) => Table(
        ["method", "risk", "mean error", "gap, in standard errors", "agrees?"],
        ByMatrix(results, row => $"{row.FromOperator.Draws:N0} draws", row =>
            [Name(row.Contender), Risk(row.FromOperator), MeanError(row.FromOperator), $"{row.OperatorGap:+0.0;−0.0;0.0}", row.OperatorAgrees ? "yes" : "<mark>no</mark>"]));

    private static IEnumerable<(string, IEnumerable<string[]>)> ByMatrix(Reproduction results, Func<Comparison, string> draws, Func<Comparison, string[]> cells) =>
        results.Comparisons.GroupBy(row => row.Matrix.Title).Select(group => ($"{group.Key} <span>{draws(group.First())}</span>", group.Select(cells)));

    private static string Name(Contender contender)
    {
        OxyPlot.OxyColor colour = Chart.ColourOf(contender.Method);
        string rule = contender == Contender.Published ? ", published (unsafe)" : contender == Contender.Sharp ? ", sharp" : "";
        return $"<i style=\"background:#{colour.R:x2}{colour.G:x2}{colour.B:x2}\"></i>{contender.Method}{rule}";
    }

    private static string Risk(Tally tally) => tally.Failures.Events == 0 ? "0" : WithError(tally.Failures.Rate, tally.Failures.StandardError);

    private static string MeanError(Tally tally) => WithError(tally.MeanError, tally.MeanErrorStandardError);

    /// <summary>Shows the digits that the standard error supports.</summary>
    private static string WithError(double value, double error)
    {
        string format = $"F{(int)Math.Clamp(Math.Ceiling(-Math.Log10(error)), 1, 9)}";
        return $"{value.ToString(format, null)} <span>± {error.ToString(format, null)}</span>";
    }

    private static string Table(string[] heads, IEnumerable<(string Title, IEnumerable<string[]> Rows)> groups) =>
        $"<div class=\"table\" tabindex=\"0\"><table>\n<thead><tr>{string.Concat(heads.Select(head => $"<th scope=\"col\">{head}</th>"))}</tr></thead>\n"
        + string.Concat(groups.Select(group =>
            $"<tbody><tr><th scope=\"rowgroup\" colspan=\"{heads.Length}\">{group.Title}</th></tr>\n"
            + string.Concat(group.Rows.Select(row => $"<tr>{string.Concat(row.Select(cell => $"<td>{cell}</td>"))}</tr>\n")) + "</tbody>\n"))
        + "</table></div>\n";
}
