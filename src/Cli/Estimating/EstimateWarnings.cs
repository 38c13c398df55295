using NormBound.Methods;

namespace NormBound.Cli;

/// <summary>Why an estimate is less than was asked for, and what would help.</summary>
internal static class EstimateWarnings
{
    private const string Unsafe =
        "the paper's published theta is unsafe: on some matrices the bound is too low more often than delta. "
        + "'normbound verify --calibration published' shows it.";

    private const string Unproved =
        "the upper bound is not guaranteed: the rounding errors are too large for a proof at this delta.";

    private const string StillValid = "Both bounds still hold";

    private const double NotableWidening = 2;

    private const string WidenedByRounding =
        "the bound holds, but allowing for rounding errors has made it much larger. Raise --delta, or drop --method.";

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
                "the work reached its limit while the value of --at-most was still between the bounds. "
                + $"Raise {budget} to decide.",
            StopReason.Budget =>
                $"the work reached its limit before the bounds were as close as --tolerance asks. {StillValid}; "
                + $"raise {budget} to tighten them.",
            StopReason.Precision when decides =>
                "the norm is so near the value of --at-most that rounding errors hide which is larger. "
                + "Change that value, or raise --delta or --starts.",
            StopReason.Precision =>
                $"rounding errors keep the bounds further apart than --tolerance asks. {StillValid}; "
                + "raise --delta or --tolerance.",
            StopReason.Stalled =>
                "--delta 0 bounds the norm from the absolute values of the entries, and that bound stopped falling"
                + $"{AtRatio(estimate)}. {StillValid}; a delta above 0, such as 1e-12, brings them close.",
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
        return $"the norm equals the value of --at-most to {digits} digits, and rounding hides which is larger. "
            + $"If equal is good enough, leave some room: --at-most {nearby}.";
    }

    private static string AtRatio(NormEstimate estimate)
    {
        const int RatioDigits = 4;
        double ratio = estimate.Upper / estimate.Lower;
        return double.IsFinite(ratio) ? $" at {Digits.Up(ratio, RatioDigits)} times the lower bound" : "";
    }
}
