namespace NormBound.Cli;

/// <summary>The words for a method, a verdict or the like on the command line and in results.</summary>
internal static class Words
{
    public static string Word(this Method method) => method.ToString().ToLowerInvariant();

    public static string Word(this Verdict verdict) =>
        verdict == Verdict.AtMost ? "at-most" : verdict.ToString().ToLowerInvariant();

    public static string Word(this Guarantee guarantee) => guarantee.ToString().ToLowerInvariant();

    public static string Word(this Calibration calibration) =>
        calibration == Calibration.PublishedUnsafe ? "published" : calibration.ToString().ToLowerInvariant();

    public static string Word(this StopReason reason) => reason.ToString().ToLowerInvariant();

    public static string Phrase(this StopReason reason, double tolerance) => reason switch
    {
        StopReason.Tolerance => $"stopped when upper was within {Percent(tolerance)} of lower",
        StopReason.Budget => "stopped at the limit on its work",
        StopReason.Decided => "stopped as soon as the verdict was known",
        StopReason.Stalled => "stopped when the certain upper bound no longer fell",
        _ => "stopped because rounding errors allow no closer bounds",
    };

    /// <summary>What a bound rests on, given the way in which it could be wrong.</summary>
    public static string Promise(this Guarantee guarantee, string failure, double delta) => guarantee switch
    {
        Guarantee.Certain => "certain",
        Guarantee.None => "NOT GUARANTEED",
        _ => $"{failure} with probability at most {Digits.Exact(delta)}",
    };

    public static string Sentence(this Verdict verdict, string quantity, double limit) => verdict switch
    {
        Verdict.AtMost => $"{quantity} is at most {Digits.Exact(limit)}",
        Verdict.Above => $"{quantity} is above {Digits.Exact(limit)}",
        _ => $"undecided whether {quantity} is at most {Digits.Exact(limit)}",
    };

    public static string Count(long count, string one, string many) => $"{count} {(count == 1 ? one : many)}";

    public static string Products(long count) => Count(count, "matrix-vector product", "matrix-vector products");

    private static string Percent(double fraction) => $"{Digits.Nearest(100 * fraction, Digits.MostReliable)}%";
}
