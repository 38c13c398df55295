using System.Runtime.InteropServices;
using System.Text.Unicode;

namespace NormBound.Native;

/// <summary><c>nb_result</c>, which normbound.h describes.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NbResult
{
    public const int MessageBytes = 512;

    public nuint Size;
    public double Lower;
    public double Upper;
    public double Delta;
    public long Seed;
    public long Products;
    public long Rounds;
    public Guarantee Guarantee;
    public StopReason Stop;
    public int Converged;
    public Verdict Verdict;
    public double LargestLower;
    public double LargestUpper;
    public double SmallestLower;
    public double SmallestUpper;
    public fixed byte Message[MessageBytes];

    /// <summary>Every interval is from 0 to infinity, which is true even for a caller who ignores the status.</summary>
    private static NbResult Unknown => new()
    {
        Upper = double.PositiveInfinity,
        LargestUpper = double.PositiveInfinity,
        SmallestUpper = double.PositiveInfinity,
    };

    public static NbResult Of(NormEstimate estimate, Verdict? verdict) => Unknown with
    {
        Lower = estimate.Lower,
        Upper = estimate.Upper,
        Delta = estimate.Delta,
        Seed = estimate.Seed,
        Products = estimate.Products,
        Rounds = estimate.Rounds,
        Guarantee = estimate.Guarantee,
        Stop = estimate.StopReason,
        Converged = estimate.Converged ? 1 : 0,
        Verdict = verdict ?? Verdict.Undecided,
    };

    public static NbResult Of(ConditionEstimate estimate) => new()
    {
        Lower = estimate.Lower,
        Upper = estimate.Upper,
        Delta = estimate.Delta,
        Seed = estimate.Seed,
        Products = estimate.Solves,
        Guarantee = estimate.Guarantee,
        Stop = estimate.StopReason,
        Converged = estimate.Converged ? 1 : 0,
        LargestLower = estimate.Largest.Lower,
        LargestUpper = estimate.Largest.Upper,
        SmallestLower = estimate.Smallest.Lower,
        SmallestUpper = estimate.Smallest.Upper,
    };

    /// <summary>It allocates nothing. A long message is cut between two characters.</summary>
    public static NbResult OfFailure(string message)
    {
        NbResult result = Unknown;
        Utf8.FromUtf16(message, new Span<byte>(result.Message, MessageBytes - 1), out _, out _);
        return result;
    }
}
