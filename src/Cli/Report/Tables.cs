using NormBound.Verification.Experiments;
using OxyPlot;

namespace NormBound.Cli.Report;

/// <summary>The report's tables, as HTML. They hold only our own words and numbers.</summary>
internal static class Tables
{
    private const string NoValue = "–";

    // An exact risk is known only to within this much.
    private const double LeastShownRisk = 1e-16;

    private const int MostDecimals = 9;

    public static string Thetas(Reproduction results)
    {
        var table = new HtmlTable("rule", "θ", "worst risk found", "proved at most", "keeps δ?");
        foreach (IGrouping<double, ThetaRow> rows in results.ThetaTable.GroupBy(row => row.Delta))
            table.AddGroup($"δ = {rows.Key}", rows.Select(ThetaCells));
        return table.ToHtml();
    }

    /// <summary>Our figures beside the paper's, and then a numbered list of the causes of disagreement.</summary>
    public static string Comparisons(Reproduction results)
    {
        List<string> causes = [];
        var table = new HtmlTable("method", "risk: paper", "sampled", "exact", "mean error: paper", "ours");
        foreach (Comparison[] rows in ByMatrix(results))
        {
            string title = GroupTitle(rows[0].Matrix, rows[0].FromSpectrum);
            table.AddGroup(title, rows.Select(row => ComparisonCells(row, causes)));
        }

        string footnotes = string.Concat(causes.Select(cause => $"<li>{cause}</li>"));
        return $"{table.ToHtml()}<ol class=\"causes\">{footnotes}</ol>\n";
    }

    public static string RealOperators(Reproduction results)
    {
        var table = new HtmlTable("method", "risk", "mean error", "gap, in standard errors", "agrees?");
        foreach (Comparison[] rows in ByMatrix(results))
        {
            string title = GroupTitle(rows[0].Matrix, rows[0].FromOperator);
            table.AddGroup(title, rows.Select(OperatorCells));
        }

        return table.ToHtml();
    }

    /// <summary>Deflated's mean error over Counterbalance's, marked where it is clearly the larger.</summary>
    public static string DeflatedOverCounterbalance(Reproduction results)
    {
        var table = new HtmlTable(["matrix", .. VariantErrors.Deltas.Select(delta => $"δ = {Digits.Exact(delta)}")]);
        IEnumerable<string[]> rows = results.Variants.Select(Cells);
        table.AddGroup("Mean error of Deflated / mean error of Counterbalance", rows);
        return table.ToHtml();

        static string[] Cells(VariantErrors row) =>
        [
            row.Matrix.Title,
            .. row.Ratios.Select(ratio => ratio > Findings.LeastLoss ? $"<mark>{ratio:F2}</mark>" : $"{ratio:F2}"),
        ];
    }

    public static string OneVector(Reproduction results)
    {
        var table = new HtmlTable("matrix", "one vector", "Dixon, two products");
        table.AddGroup($"Mean errors at δ = {Contender.Delta}", results.Variants.Select(Cells));
        return table.ToHtml();

        static string[] Cells(VariantErrors row) =>
            [row.Matrix.Title, MeanError(row.WithOneVector), MeanError(row.DixonOfTwo)];
    }

    private static string[] ThetaCells(ThetaRow row) =>
    [
        RuleName(row),
        RoundedTheta(row),
        Digits.Nearest(row.WorstRisk, 5),
        Digits.Up(row.ProvedRisk, 5),
        KeepsDelta(row),
    ];

    private static string RuleName(ThetaRow row) => row.Rule switch
    {
        "published" => "published (unsafe)",
        "floor" or "deflated floor" => $"{row.Rule} (for comparison)",
        _ => row.Rule,
    };

    private static string RoundedTheta(ThetaRow row) => row.Rule switch
    {
        "published" => $"{row.Theta:F2}",
        "floor" or "deflated floor" => Digits.Down(row.Theta, Digits.OfTheta),
        _ => Digits.Up(row.Theta, Digits.OfTheta),
    };

    private static string KeepsDelta(ThetaRow row)
    {
        if (row.Rule is "floor" or "deflated floor")
            return "not proved";
        if (row.ProvedRisk <= row.Delta)
            return "yes";
        if (row.WorstRisk > row.Delta)
            return $"<mark>no, {Findings.PercentOverDelta(row):F0}% over</mark>";
        return "not proved";
    }

    private static string[] ComparisonCells(Comparison row, List<string> causes)
    {
        string riskWarning = row.RiskAgrees == false ? " <mark>off the exact risk</mark>" : "";
        return
        [
            Name(row.Contender),
            FromPaper(row.PaperRisk, causes),
            CountedRisk(row.FromSpectrum) + riskWarning,
            ExactRisk(row.ExactRisk),
            FromPaper(row.PaperMeanError, causes),
            MeanError(row.FromSpectrum),
        ];
    }

    private static string[] OperatorCells(Comparison row) =>
    [
        Name(row.Contender),
        CountedRisk(row.FromOperator),
        MeanError(row.FromOperator),
        $"{row.OperatorGap:+0.0;−0.0;0.0}",
        row.OperatorAgrees ? "yes" : "<mark>no</mark>",
    ];

    /// <summary>A figure that differs from ours is marked with the number of its cause, which joins the list.</summary>
    private static string FromPaper(ReportedValue? figure, List<string> causes)
    {
        if (figure is null)
            return NoValue;
        if (figure.Disagreement is null)
            return figure.Printed;

        if (!causes.Contains(figure.Disagreement))
            causes.Add(figure.Disagreement);
        int footnote = causes.IndexOf(figure.Disagreement) + 1;
        return $"<mark>{figure.Printed}</mark><sup>{footnote}</sup>";
    }

    private static IEnumerable<Comparison[]> ByMatrix(Reproduction results) =>
        results.Comparisons.GroupBy(row => row.Matrix.Title).Select(rows => rows.ToArray());

    private static string GroupTitle(TestMatrix matrix, Tally tally) =>
        $"{matrix.Title} <span>{tally.Draws:N0} draws</span>";

    /// <summary>The contender's name, after a dot of the colour that it has in the figures.</summary>
    private static string Name(Contender contender)
    {
        OxyColor colour = Chart.ColourOf(contender.Method);
        string dot = $"<i style=\"background:#{colour.R:x2}{colour.G:x2}{colour.B:x2}\"></i>";
        string name = $"{dot}{contender.Method}";
        if (contender == Contender.Published)
            return $"{name}, published (unsafe)";
        if (contender == Contender.Sharp)
            return $"{name}, sharp";
        return name;
    }

    private static string ExactRisk(double? risk) => risk switch
    {
        null => NoValue,
        < LeastShownRisk => $"&lt; {Digits.Exact(LeastShownRisk)}",
        _ => Digits.Nearest(risk.Value, 4),
    };

    private static string CountedRisk(Tally tally) =>
        tally.Failures.Events == 0 ? "0" : WithError(tally.Failures.Rate, tally.Failures.StandardError);

    private static string MeanError(Tally tally) => WithError(tally.MeanError, tally.MeanErrorStandardError);

    /// <summary>Shows the digits that the standard error supports.</summary>
    private static string WithError(double value, double error)
    {
        double firstPlaceOfError = Math.Ceiling(-Math.Log10(error));
        int decimals = (int)Math.Clamp(firstPlaceOfError, 1, MostDecimals);
        string format = $"F{decimals}";
        return $"{value.ToString(format, null)} <span>± {error.ToString(format, null)}</span>";
    }
}
