using System.Globalization;
using System.Runtime.CompilerServices;
using FsCheck;
using FsCheck.Fluent;

namespace NormBound.Tests;

/// <summary>
/// The gate's seed and its statistics. Each comparison is wrong by chance with probability at most 1e-10, and each of
/// the five test projects may make 2,000 of them, so a correct build fails a whole run with probability at most 1e-6.
/// </summary>
internal static class Gate
{
    public const double FalseAlarmRate = 1e-10;

    /// <summary>The chance of overlooking the effect that a test's sample size is derived from.</summary>
    public const double MissRate = 1e-3;

    private const int MostComparisons = 2000;

    private const int ConditionalDraws = 20_000;

    private static int comparisons;

    /// <summary>`dotnet test` has put a number in the place of "fresh"; see tests/Run.proj.</summary>
    public static long Seed { get; } = long.Parse(Setting("NORMBOUND_SEED"), CultureInfo.InvariantCulture);

    /// <summary>Multiplies the sample sizes, and the cases of the properties that sample nothing.</summary>
    public static double Scale { get; } =
        Math.Max(1, double.Parse(Setting("NORMBOUND_SCALE"), CultureInfo.InvariantCulture));

    public static string Replay => $"(NORMBOUND_SEED={Seed})";

    /// <summary>
    /// A seed of the test's own, so that tests neither share draws nor depend on their order. It comes from the name
    /// of the calling method, so moving the call to another method changes the draws.
    /// </summary>
    public static long SeedFor(object? detail = null, [CallerMemberName] string test = "")
    {
        long stream = StableHash($"{test} {detail}");
        return new RandomSource(Seed, stream).NextSeed();
    }

    /// <summary>
    /// The draws that tell a probability from <paramref name="actual"/>, missing it with chance <see cref="MissRate"/>.
    /// </summary>
    public static long Draws(double claimed, double actual) =>
        (long)(Scale * BinomialTest.SampleSize(claimed, actual, FalseAlarmRate / 2, MissRate));

    /// <summary>For a control that must be rejected, a miss is a false alarm of the run, and must be as rare.</summary>
    public static long DrawsToReject(double claimed, double actual) =>
        (long)(Scale * BinomialTest.SampleSize(claimed, actual, FalseAlarmRate, FalseAlarmRate));

    /// <summary>Counts a comparison against the budget, and gives its false-alarm rate.</summary>
    public static double Spend()
    {
        int made = Interlocked.Increment(ref comparisons);
        Assert.True(made <= MostComparisons, "The gate made more comparisons than its false-alarm rate allows.");
        return FalseAlarmRate;
    }

    public static void NotAbove(string claim, Frequency seen, double bound, string what)
    {
        bound = Math.Min(1, bound);
        double chance = BinomialTest.AtLeast(seen.Events, seen.Trials, bound);
        bool holds = !BinomialTest.IsAbove(seen, bound, Spend());
        RunLog.Save(new Finding(FindingKind.AtMost, claim, what, seen.Events, seen.Trials, bound, chance, holds));
        Assert.True(holds, $"{claim}, {what}: {seen} is significantly above {bound} {Replay}");
    }

    /// <summary>
    /// The farthest <paramref name="among"/> many frequencies stands for them all, at one rate. A probability that is
    /// only a limit from below may be missed by the share <paramref name="shortfall"/>.
    /// </summary>
    public static void Agrees(
        string claim, Frequency seen, double probability, string what, long among = 1, double shortfall = 0)
    {
        double above = BinomialTest.AtLeast(seen.Events, seen.Trials, probability);
        double below = BinomialTest.AtMost(seen.Events, seen.Trials, probability * (1 - shortfall));
        double chance = Math.Min(1, 2 * Math.Min(above, below) * among);
        bool holds = chance > Spend();
        RunLog.Save(new Finding(FindingKind.Equal, claim, what, seen.Events, seen.Trials, probability, chance, holds));
        Assert.True(holds, $"{claim}, {what}: {seen} is significantly off {probability} {Replay}");
    }

    /// <summary>
    /// Against the method's risk on a spectrum. That of Deflated is itself sampled, and is allowed its own error.
    /// </summary>
    public static void HasRisk(Frequency seen, Method method, double theta, Spectrum spectrum, string what)
    {
        if (method != Method.Deflated)
        {
            Agrees(Claims.ExactRisk, seen, Risk.Exact(method, theta, spectrum), $"{method} on {what}");
            return;
        }

        // Draws of the chance 23/n or less may all have been missed.
        SampledRisk risk = DeflatedRisk.Sample(theta, spectrum, ConditionalDraws, SeedFor(what));
        double room = (SampledRisk.SignificantErrors * risk.StandardError) - (Math.Log(FalseAlarmRate) / risk.Draws);
        double nearest = Math.Clamp(seen.Rate, risk.Probability - room, risk.Probability + room);
        Agrees(Claims.ConditionalRisk, seen, nearest, what);
    }

    public static void Rejects(Frequency seen, double bound, string what)
    {
        double chance = BinomialTest.AtLeast(seen.Events, seen.Trials, bound);
        bool holds = BinomialTest.IsAbove(seen, bound, Spend());
        var finding = new Finding(
            FindingKind.Control, Claims.Controls, what, seen.Events, seen.Trials, bound, chance, holds);
        RunLog.Save(finding);
        Assert.True(holds, $"{what} got through the gate: {seen} against {bound} {Replay}");
    }

    /// <summary>Samples how often an estimator fails on a matrix, and counts both for the summary.</summary>
    public static Frequency Sample(object matrix, Func<RandomSource, bool> fails, long draws, long seed)
    {
        RunLog.Tried(matrix, draws);
        return Sampling.Count(fails, draws, seed);
    }

    /// <summary>The same from a spectrum alone.</summary>
    public static Frequency Sample(Method method, double theta, Spectrum spectrum, long draws, long seed)
    {
        RunLog.Tried(spectrum, draws);
        return Sampling.Underestimates(method, theta, spectrum, draws, seed);
    }

    /// <summary>
    /// Checks a property on cases from a generator that the test has chosen, seeded as by <see cref="SeedFor"/>.
    /// </summary>
    public static void ForAll<T>(
        Arbitrary<T> cases,
        int count,
        Action<T> property,
        object? detail = null,
        [CallerMemberName] string test = "")
    {
        ulong seed = (ulong)SeedFor(detail, test);
        Config config = Config.QuickThrowOnFailure
            .WithQuietOnSuccess(true)
            .WithMaxTest(count)
            .WithReplay(seed, GatePropertyAttribute.Gamma);
        Prop.ForAll(cases, property).Label(Replay).Check(config);
        RunLog.Save();
    }

    /// <summary>The seed and the scale are both 1 unless they are set.</summary>
    private static string Setting(string variable) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : "1";

    /// <summary>The framework's hash of a string differs from one process to the next.</summary>
    private static long StableHash(string text)
    {
        long hash = 17;
        foreach (char letter in text)
            hash = (hash * 1_000_003) + letter;
        return hash;
    }
}
