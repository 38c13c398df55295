using NormBound.Verification.Experiments;

namespace NormBound.Cli.Report;

/// <summary>results.csv: a row for each matrix, method and calibration. No cell needs quoting.</summary>
internal static class ResultsCsv
{
    private const int SignificantDigits = 9;

    private static readonly (string Name, Func<Comparison, object?> Value)[] Columns =
    [
        ("matrix", row => row.Matrix.Id),
        ("method", row => row.Contender.Method.Word()),
        ("calibration", row => CalibrationOf(row.Contender)),
        ("guaranteed", row => row.Contender != Contender.Published),
        ("delta", _ => Contender.Delta),
        ("theta", row => row.Contender.Theta),
        ("effective_rank", row => row.Matrix.Spectrum.EffectiveRank),
        ("samples", row => row.FromSpectrum.Draws),
        ("risk", row => row.FromSpectrum.Failures.Rate),
        ("risk_standard_error", row => row.FromSpectrum.Failures.StandardError),
        ("exact_risk", row => row.ExactRisk),
        ("paper_risk", row => row.PaperRisk?.Printed),
        ("paper_risk_agrees", row => AgreesWith(row.PaperRisk)),
        ("mean_relative_error", row => row.FromSpectrum.MeanError),
        ("mean_relative_error_standard_error", row => row.FromSpectrum.MeanErrorStandardError),
        ("paper_mean_relative_error", row => row.PaperMeanError?.Printed),
        ("paper_mean_relative_error_agrees", row => AgreesWith(row.PaperMeanError)),
        ("operator_samples", row => row.FromOperator.Draws),
        ("operator_risk", row => row.FromOperator.Failures.Rate),
        ("operator_mean_relative_error", row => row.FromOperator.MeanError),
        ("operator_agrees", row => row.OperatorAgrees),
    ];

    public static string Write(Reproduction results)
    {
        string header = Line(Columns.Select(column => column.Name));
        return header + string.Concat(results.Comparisons.Select(LineOf));
    }

    private static string CalibrationOf(Contender contender) => contender.Method switch
    {
        Method.Counterbalance => contender.Calibration.Word(),
        Method.Deflated => Calibration.Sharp.Word(),
        Method.Lanczos => "none",
        _ => "formula",
    };

    /// <summary>Null, and so an empty cell, where the paper has no figure.</summary>
    private static bool? AgreesWith(ReportedValue? figure)
    {
        if (figure is null)
            return null;
        return figure.Disagreement is null;
    }

    private static string LineOf(Comparison row) => Line(Columns.Select(column => Cell(column.Value(row))));

    private static string Line(IEnumerable<string> cells) => string.Join(',', cells) + "\n";

    private static string Cell(object? value) => value switch
    {
        double number => Digits.Nearest(number, SignificantDigits),
        true => "true",
        false => "false",
        _ => $"{value}",
    };
}
