using NormBound.Verification.Experiments;

namespace NormBound.Cli.Report;

/// <summary>results.csv: a row for each matrix, method and calibration. No cell needs quoting.</summary>
internal static class ResultsCsv
{
    private static readonly (string Name, Func<Comparison, object?> Value)[] Columns =
    [
        ("matrix", row => row.Matrix.Id),
        ("method", row => row.Contender.Method.Word()),
        ("calibration", row => row.Contender.Method switch { Method.Counterbalance => row.Contender.Calibration.Word(), Method.Lanczos => "none", _ => "formula" }),
        ("guaranteed", row => row.Contender != Contender.Published),
        ("delta", _ => Contender.Delta),
        ("theta", row => row.Contender.Theta),
        ("effective_rank", row => row.Matrix.Spectrum.EffectiveRank),
        ("samples", row => row.FromSpectrum.Draws),
        ("risk", row => row.FromSpectrum.Failures.Rate),
        ("risk_standard_error", row => row.FromSpectrum.Failures.StandardError),
        ("exact_risk", row => row.ExactRisk),
        ("paper_risk", row => row.PaperRisk?.Printed),
        ("paper_risk_agrees", row => row.PaperRisk is { } figure ? figure.Disagreement is null : null),
        ("mean_relative_error", row => row.FromSpectrum.MeanError),
        ("mean_relative_error_standard_error", row => row.FromSpectrum.MeanErrorStandardError),
        ("paper_mean_relative_error", row => row.PaperMeanError?.Printed),
        ("paper_mean_relative_error_agrees", row => row.PaperMeanError is { } figure ? figure.Disagreement is null : null),
        ("operator_samples", row => row.FromOperator.Draws),
        ("operator_risk", row => row.FromOperator.Failures.Rate),
        ("operator_mean_relative_error", row => row.FromOperator.MeanError),
        ("operator_agrees", row => row.OperatorAgrees),
    ];

    public static string Write(Reproduction results) =>
        Line(Columns.Select(column => column.Name)) + string.Concat(results.Comparisons.Select(row => Line(Columns.Select(column => Cell(column.Value(row))))));

    private static string Line(IEnumerable<string> cells) => string.Join(',', cells) + "\n";

    private static string Cell(object? value) => value switch
    {
        double number => Digits.Nearest(number, 9),
        bool flag => flag ? "true" : "false",
        _ => $"{value}",
    };
}
