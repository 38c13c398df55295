using System.Globalization;

namespace NormBound.Verification.Experiments;

/// <summary>
/// The risks and mean errors in Tables 2 and 3 of Naumov et al. (arXiv 2506.15660), and how ours compare.
/// </summary>
internal static class ReportedValues
{
    private const double PaperDraws = 1e6;

    // The standard errors by which figures may differ.
    private const double Leeway = 3;

    // The places of a method's two figures.
    private const int RiskColumn = 0;
    private const int MeanErrorColumn = 1;

    private const string UnknownKernel =
        "A different matrix. The paper does not give its kernel, so this column matches in kind only.";

    private const string SamplingError =
        "The sampling error of the paper's million draws can explain this gap, if it truncated its digits.";

    private const string Unexplained =
        "The paper's figure does not follow from its stated θ on this matrix. "
        + "The gap is beyond sampling error, and its cause is not known.";

    // For Counterbalance, Vanilla and Dixon in turn: the risk, then the mean error.
    // Zeros are padded to the digits of their row.
    private static readonly Dictionary<string, string> Printed = new()
    {
        ["hilbert"] = "0.034 1.01 0.011 2.04 0.019 1.65",
        ["rank-2"] = "0.031 1.06 0.019 1.98 0.029 1.60",
        ["dominant-0.1"] = "0.048 0.97 0.016 1.97 0.031 1.60",
        ["dominant-0.5"] = "0.0001 1.99 0.000 3.77 0.000 3.26",
        ["frechet"] = "0.000 8.65 0.000 13.46 0.000 13.44",
        ["resnet"] = "0.000 25.82 0.000 36.78 0.000 38.60",
    };

    public static ReportedValue? Risk(TestMatrix matrix, Contender contender, double exact)
    {
        double paperError = Math.Sqrt(exact * (1 - exact) / PaperDraws);
        return Compare(matrix, contender, RiskColumn, exact, ourError: 0, paperError);
    }

    public static ReportedValue? MeanError(TestMatrix matrix, Contender contender, Tally ours)
    {
        double paperError = ours.ErrorDeviation / Math.Sqrt(PaperDraws);
        return Compare(matrix, contender, MeanErrorColumn, ours.MeanError, ours.MeanErrorStandardError, paperError);
    }

    /// <summary>
    /// They agree if ours, give or take three standard errors, rounds or truncates to the paper's digits.
    /// </summary>
    private static ReportedValue? Compare(
        TestMatrix matrix, Contender contender, int column, double ours, double ourError, double paperError)
    {
        if (contender == Contender.Sharp || contender.Method is Method.Lanczos or Method.Deflated)
            return null;

        string[] figures = Printed[matrix.Id].Split(' ');
        string printed = figures[(2 * (int)contender.Method) + column];
        double gap = Gap(printed, ours);
        if (gap <= Leeway * ourError)
            return new ReportedValue(printed, Disagreement: null);

        bool withinSampling = gap <= Leeway * double.Hypot(ourError, paperError);
        return new ReportedValue(printed, Cause(matrix, withinSampling));
    }

    /// <summary>How far ours lies outside the numbers that round or truncate to the printed digits.</summary>
    private static double Gap(string printed, double ours)
    {
        double theirs = double.Parse(printed, CultureInfo.InvariantCulture);
        int decimals = printed.Length - printed.IndexOf('.') - 1;
        double unit = Math.Pow(10, -decimals);
        double below = theirs - (unit / 2) - ours;
        double above = ours - theirs - unit;
        return Math.Max(below, above);
    }

    private static string Cause(TestMatrix matrix, bool withinSampling) => matrix.Id switch
    {
        "frechet" => DifferentRank(matrix.Spectrum.EffectiveRank),
        "resnet" => UnknownKernel,
        _ => withinSampling ? SamplingError : Unexplained,
    };

    private static string DifferentRank(double effectiveRank) =>
        "A different matrix. The paper states an effective rank near 40, but its definition gives 9990.5 as printed, "
        + FormattableString.Invariant($"and {effectiveRank:F1} with the usual scaling of a Laplacian, which we use. ")
        + "We found no reading that gives 40.";
}
