using System.Globalization;

namespace NormBound.Verification.Experiments;

/// <summary>A figure as the paper prints it, and if ours differs, why.</summary>
internal sealed record PaperFigure(string Printed, string? Disagreement);

/// <summary>The risks and mean errors that Naumov et al. report (arXiv 2506.15660), and how ours are compared with them.</summary>
internal static class PaperFigures
{
    private const double PaperDraws = 1e6;

    // For Counterbalance, Vanilla and Dixon in turn: the risk, then the mean error. Zeros are padded to the digits of their row.
    private static readonly Dictionary<string, string> Printed = new()
    {
        ["hilbert"] = "0.034 1.01 0.011 2.04 0.019 1.65",
        ["rank-2"] = "0.031 1.06 0.019 1.98 0.029 1.60",
        ["dominant-0.1"] = "0.048 0.97 0.016 1.97 0.031 1.60",
        ["dominant-0.5"] = "0.0001 1.99 0.000 3.77 0.000 3.26",
        ["frechet"] = "0.000 8.65 0.000 13.46 0.000 13.44",
        ["resnet"] = "0.000 25.82 0.000 36.78 0.000 38.60",
    };

    public static PaperFigure? Risk(TestMatrix matrix, Contender contender, double exact) =>
        Compare(matrix, contender, 0, exact, ourError: 0, paperError: Math.Sqrt(exact * (1 - exact) / PaperDraws));

    public static PaperFigure? MeanError(TestMatrix matrix, Contender contender, Tally ours) =>
        Compare(matrix, contender, 1, ours.MeanError, ours.MeanErrorStandardError, ours.ErrorDeviation / Math.Sqrt(PaperDraws));

    /// <summary>They agree if ours, give or take three standard errors, rounds or truncates to the paper's digits.</summary>
    private static PaperFigure? Compare(TestMatrix matrix, Contender contender, int column, double ours, double ourError, double paperError)
    {
        if (contender == Contender.Sharp || contender.Method == Method.Lanczos)
            return null;
        string printed = Printed[matrix.Id].Split(' ')[(2 * (int)contender.Method) + column];
        double theirs = double.Parse(printed, CultureInfo.InvariantCulture), unit = Math.Pow(10, printed.IndexOf('.') + 1 - printed.Length);
        double gap = Math.Max(theirs - (unit / 2) - ours, ours - theirs - unit);
        return new PaperFigure(printed, gap <= 3 * ourError ? null : Cause(matrix, withinSampling: gap <= 3 * double.Hypot(ourError, paperError)));
    }

    private static string Cause(TestMatrix matrix, bool withinSampling) => matrix.Id switch
    {
        "frechet" => FormattableString.Invariant(
            $"A different matrix. The paper states an effective rank near 40, but its definition gives 9990.5 as printed, and {matrix.Spectrum.EffectiveRank:F1} with the usual scaling of a Laplacian, which we use. We found no reading that gives 40."),
        "resnet" => "A different matrix. The paper does not give its kernel, so this column matches in kind only.",
        _ when withinSampling => "The sampling error of the paper's million draws can explain this gap, if it truncated its digits.",
        _ => "The paper's figure does not follow from its stated θ on this matrix. The gap is beyond sampling error, and its cause is not known.",
    };
}
