namespace NormBound.Cli;

/// <summary>The tool's exit statuses.</summary>
internal static class ExitCode
{
    public const int Success = 0;

    /// <summary>A claim is refuted: a θ breaks its δ, or the norm is above the limit.</summary>
    public const int Violation = 1;
    public const int BadInput = 2;
    public const int Undecided = 3;

    /// <summary>128 + SIGINT, as a shell reports it.</summary>
    public const int Interrupted = 130;

    public static int For(Verdict? verdict) => verdict switch
    {
        Verdict.Above => Violation,
        Verdict.Undecided => Undecided,
        _ => Success,
    };
}
