using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace NormBound.Verification;

/// <summary>One-sided exact binomial (Clopper–Pearson) tests, and their power.</summary>
public static class BinomialTest
{
    /// <summary>Whether the frequency shows that the true probability is above <paramref name="probability"/>.</summary>
    /// <param name="frequency">What was seen.</param>
    /// <param name="probability">The claim, from 0 to 1.</param>
    /// <param name="falseAlarmRate">The most that the chance can be of a yes when the claim holds.</param>
    public static bool IsAbove(Frequency frequency, double probability, double falseAlarmRate)
    {
        Check(frequency, probability, falseAlarmRate);
        return AtLeast(frequency.Events, frequency.Trials, probability) <= falseAlarmRate;
    }

    /// <summary>Whether the frequency shows that the true probability is below <paramref name="probability"/>.</summary>
    /// <param name="frequency">What was seen.</param>
    /// <param name="probability">The claim, from 0 to 1.</param>
    /// <param name="falseAlarmRate">The most that the chance can be of a yes when the claim holds.</param>
    public static bool IsBelow(Frequency frequency, double probability, double falseAlarmRate)
    {
        Check(frequency, probability, falseAlarmRate);
        return AtMost(frequency.Events, frequency.Trials, probability) <= falseAlarmRate;
    }

    /// <summary>A number of trials, close to the least, with which the one-sided test tells a claim from the truth.</summary>
    /// <param name="claimed">The probability under test.</param>
    /// <param name="actual">The probability to be detected, above or below it.</param>
    /// <param name="falseAlarmRate">The test's false-alarm rate.</param>
    /// <param name="missRate">The most that the chance can be of overlooking <paramref name="actual"/>.</param>
    public static long SampleSize(double claimed, double actual, double falseAlarmRate, double missRate)
    {
        Guard.Probability(claimed);
        Guard.Probability(actual);
        Guard.Probability(falseAlarmRate);
        Guard.Probability(missRate);
        if (actual < claimed)
            (claimed, actual) = (1 - claimed, 1 - actual);

        // The normal approximation gives a start, and the exact tails decide.
        double guess = ApproximateSize(claimed, actual, falseAlarmRate, missRate);
        Guard.Range(actual, guess < 1e11, "far enough from the claim to be told from it in 1e11 trials");
        long trials = (long)(0.9 * guess) + 1;
        while (AtMost(Critical(trials, claimed, falseAlarmRate) - 1, trials, actual) > missRate)
            trials += (trials / 100) + 1;
        return trials;
    }

    /// <summary>The least true probability that <see cref="IsAbove"/> detects with this many trials; 1 if it detects none.</summary>
    /// <param name="claimed">The probability under test.</param>
    /// <param name="trials">At least 1.</param>
    /// <param name="falseAlarmRate">The test's false-alarm rate.</param>
    /// <param name="missRate">The most that the chance can be of overlooking the result.</param>
    public static double Detectable(double claimed, long trials, double falseAlarmRate, double missRate)
    {
        Check(new Frequency(0, trials), claimed, falseAlarmRate);
        Guard.Probability(missRate);
        long critical = Critical(trials, claimed, falseAlarmRate);
        return ProbabilityWhere(p => AtMost(critical - 1, trials, p) <= missRate).High;
    }

    /// <summary>Whether neither one-sided test rejects the probability.</summary>
    internal static bool Agrees(Frequency frequency, double probability, double falseAlarmRate) =>
        !IsAbove(frequency, probability, falseAlarmRate / 2) && !IsBelow(frequency, probability, falseAlarmRate / 2);

    internal static double ApproximateSize(double claimed, double actual, double falseAlarmRate, double missRate)
    {
        double spread = Margin(falseAlarmRate, claimed) + Margin(missRate, actual);
        return Math.Pow(spread / (actual - claimed), 2);

        static double Margin(double rate, double p) => -Normal.InvCDF(0, 1, rate) * Math.Sqrt(p * (1 - p));
    }

    internal static double AtLeast(long events, long trials, double p) =>
        events <= 0 ? 1 : events > trials ? 0 : SpecialFunctions.BetaRegularized(events, trials - events + 1, p);

    internal static double AtMost(long events, long trials, double p) => AtLeast(trials - events, trials, 1 - p);

    /// <summary>Brackets the probability at which a condition turns from false to true.</summary>
    internal static (double Low, double High) ProbabilityWhere(Func<double, bool> holds)
    {
        double low = 0, high = 1;
        for (int i = 0; i < 100 && high - low > 1e-12 * high; i++)
            (low, high) = holds((low + high) / 2) ? (low, (low + high) / 2) : ((low + high) / 2, high);
        return (low, high);
    }

    /// <summary>The least count that the test rejects.</summary>
    private static long Critical(long trials, double p, double falseAlarmRate)
    {
        long accepted = 0, rejected = trials + 1;
        while (rejected - accepted > 1)
        {
            long middle = accepted + ((rejected - accepted) / 2);
            (accepted, rejected) = AtLeast(middle, trials, p) <= falseAlarmRate ? (accepted, middle) : (middle, rejected);
        }

        return rejected;
    }

    private static void Check(Frequency frequency, double probability, double falseAlarmRate)
    {
        ArgumentNullException.ThrowIfNull(frequency);
        Guard.Range(probability, probability is >= 0 and <= 1, "from 0 to 1");
        Guard.Probability(falseAlarmRate);
    }
}
