namespace NormBound.Cli;

/// <summary>The word for a method, a verdict or the like on the command line and in results.</summary>
internal static class Words
{
    public static string Word(this Method method) => method.ToString().ToLowerInvariant();

    public static string Word(this Verdict verdict) =>
        verdict == Verdict.AtMost ? "at-most" : verdict.ToString().ToLowerInvariant();

    public static string Word(this Guarantee guarantee) => guarantee.ToString().ToLowerInvariant();

    public static string Word(this Calibration calibration) =>
        calibration == Calibration.PublishedUnsafe ? "published" : calibration.ToString().ToLowerInvariant();
}
