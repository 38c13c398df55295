using System.Globalization;
using System.Runtime.CompilerServices;
using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;

namespace NormBound.Tests;

/// <summary>
/// The gate's seed and its statistics. Each comparison is wrong by chance with probability at most 1e-10, and each of the five
/// test projects may make 2,000 of them, so a correct build fails a whole run with probability at most 1e-6.
/// </summary>
internal static class Gate
{
    public const double FalseAlarmRate = 1e-10;

    /// <summary>The chance of overlooking the effect that a test's sample size is derived from.</summary>
    public const double MissRate = 1e-3;

    private const int MostComparisons = 2000;

    private static int comparisons;

    public static long Seed { get; } = long.Parse(Environment.GetEnvironmentVariable("NORMBOUND_SEED") ?? "1", CultureInfo.InvariantCulture);

    /// <summary>Multiplies the sample sizes, and the cases of the properties that sample nothing.</summary>
    public static double Scale { get; } = Math.Max(1, double.Parse(Environment.GetEnvironmentVariable("NORMBOUND_SCALE") ?? "1", CultureInfo.InvariantCulture));

    public static string Replay => $"(NORMBOUND_SEED={Seed})";

    /// <summary>A seed of the test's own, so that tests neither share draws nor depend on their order.</summary>
    public static long SeedFor(object? detail = null, [CallerMemberName] string test = "") =>
        new RandomSource(Seed, $"{test} {detail}".Aggregate(17L, (hash, letter) => (hash * 1_000_003) + letter)).NextSeed();

    /// <summary>The draws that tell a probability from <paramref name="actual"/>, missing it with chance <see cref="MissRate"/>.</summary>
    public static long Draws(double claimed, double actual) => (long)(Scale * BinomialTest.SampleSize(claimed, actual, FalseAlarmRate / 2, MissRate));

    /// <summary>For a control that must be rejected, a miss is a false alarm of the run, and must be as rare.</summary>
    public static long DrawsToReject(double claimed, double actual) => (long)(Scale * BinomialTest.SampleSize(claimed, actual, FalseAlarmRate, FalseAlarmRate));

    /// <summary>Counts a comparison against the budget, and gives its false-alarm rate.</summary>
    public static double Spend()
    {
        Assert.True(Interlocked.Increment(ref comparisons) <= MostComparisons, "The gate made more comparisons than its false-alarm rate allows.");
        return FalseAlarmRate;
    }

    public static void NotAbove(Frequency seen, double bound, string what) =>
        Assert.False(BinomialTest.IsAbove(seen, Math.Min(1, bound), Spend()), $"{what}: {seen} is significantly above {bound} {Replay}");

    public static void Agrees(Frequency seen, double probability, string what) =>
        Assert.True(BinomialTest.Agrees(seen, probability, Spend()), $"{what}: {seen} is significantly off {probability} {Replay}");

    public static void Rejects(Frequency seen, double bound, string what) =>
        Assert.True(BinomialTest.IsAbove(seen, bound, Spend()), $"{what} got through the gate: {seen} against {bound} {Replay}");

    /// <summary>Checks a property on cases from a generator that the test has chosen.</summary>
    public static void ForAll<T>(Arbitrary<T> cases, int count, Action<T> property, object? detail = null, [CallerMemberName] string test = "") =>
        Prop.ForAll(cases, property).Label(Replay).Check(
            Config.QuickThrowOnFailure.WithQuietOnSuccess(true).WithMaxTest(count).WithReplay((ulong)SeedFor(detail, test), GatePropertyAttribute.Gamma));
}

/// <summary>An FsCheck property under the gate's seed. FsCheck prints that seed first in its report of a failure.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class GatePropertyAttribute : PropertyAttribute
{
    internal const ulong Gamma = 0x9E3779B97F4A7C15;

    public GatePropertyAttribute(int cases = 100)
    {
        Cases = cases;
        (Replay, MaxTest, QuietOnSuccess) = ($"{Gate.Seed},{Gamma}", (int)(cases * Gate.Scale), true);
        Arbitrary = [typeof(Seeded)];
    }

    public int Cases { get; }
}

/// <summary>A property's source of matrices and other bulky data, which would not shrink usefully.</summary>
public sealed record Seeded(long Seed)
{
    public static Arbitrary<Seeded> Cases() => Gen.Choose(0, int.MaxValue - 1).Select(seed => new Seeded(seed)).ToArbitrary();

    public RandomSource Random() => new(Seed);

    public override string ToString() => $"case {Seed} {Gate.Replay}";
}
