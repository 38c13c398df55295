using NormBound.Methods;

namespace NormBound.Cli;

/// <summary>Why an estimate is less than was asked for, and what would help.</summary>
internal static class EstimateWarnings
{
    private const string Unsafe =
        "the published theta is unsafe: on some matrices the bound is too low more often than delta. "
        + "'normbound verify --calibration published' shows it.";

    private const string Unproved =
        "the upper bound is not guaranteed: the products' rounding leaves no proved one at this delta.";

    private const string StillValid = "The interval is still valid";

    private const double NotableWidening = 2;

    private const string WidenedByRounding =
        "the bound is valid, but rounding has made it much larger than its statistic. Raise --delta, or drop --method.";

    // An interval that pins the norm to this many digits is too narrow for other settings to be likely to decide.
    private const int DigitsOfEquality = 4;

    // Another seed may give an interval that is wider by this many digits.
    private const int DigitsOfRoom = 2;

    public static IEnumerable<string> For(NormEstimate estimate, ChosenEstimator chosen)
    {
        if (chosen.IsUnsafe)
            yield return Unsafe;
        if (estimate is { IsGuaranteed: false, StopReason: StopReason.Precision })
            yield return $"{Unproved} {RemedyForUnproved(chosen)}";
        else if (estimate.Method == Method.Lanczos && Shortfall(estimate, chosen) is string shortfall)
            yield return shortfall;
        else if (estimate.Method == Method.Deflated && estimate.Upper > NotableWidening * estimate.Statistic)
            yield return WidenedByRounding;
    }

    private static string RemedyForUnproved(ChosenEstimator chosen) =>
        chosen.Method == Method.Lanczos ? "Raise --delta or --starts." : "Raise --delta, or use --method lanczos.";

    private static string? Shortfall(NormEstimate estimate, ChosenEstimator chosen)
    {
        bool cannotNarrow = estimate.StopReason is StopReason.Precision or StopReason.Stalled;
        if (chosen.Limit is double limit && cannotNarrow && KnownDigits(estimate) >= DigitsOfEquality)
            return EqualsLimit(limit, KnownDigits(estimate));

        bool decides = chosen.Limit is not null;
        string budget = estimate.Rounds >= chosen.Rounds ? "--rounds" : "--products";
        return estimate.StopReason switch
        {
            StopReason.Budget when decides =>
                $"the budget ran out with the limit inside the interval. Raise {budget} to decide.",
            StopReason.Budget =>
                $"the budget ran out before the tolerance was met. {StillValid}; raise {budget} to tighten it.",
            StopReason.Precision when decides =>
                "the norm is within the rounding margin of the limit. Move the limit, or raise --delta or --starts.",
            StopReason.Precision =>
                $"the rounding margin alone exceeds the tolerance. {StillValid}; raise --delta or --tolerance.",
            StopReason.Stalled =>
                $"the certain bound stalled{AtRatio(estimate)}, so the interval is wide. {StillValid}; "
                + "a delta above 0, such as 1e-12, gives a tight one.",
            _ => null,
        };
    }

    private static int KnownDigits(NormEstimate estimate)
    {
        double relativeWidth = (estimate.Upper - estimate.Lower) / estimate.Upper;
        return (int)Math.Min(Math.Floor(-Math.Log10(relativeWidth)), Digits.MostReliable);
    }

    private static string EqualsLimit(double limit, int digits)
    {
        int keptDigits = digits - DigitsOfRoom;
        string nearby = Digits.Nearest(limit * (1 + Math.Pow(10, -keptDigits)), keptDigits + 1);
        return $"the norm equals the limit to {digits} digits, and rounding hides which is larger. "
            + $"If equal is good enough, leave some room: --at-most {nearby}.";
    }

    private static string AtRatio(NormEstimate estimate)
    {
        const int RatioDigits = 4;
        double ratio = estimate.Upper / estimate.Lower;
        return double.IsFinite(ratio) ? $" at {Digits.Up(ratio, RatioDigits)} times the lower bound" : "";
    }
}
