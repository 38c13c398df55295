namespace NormBound.Bench;

/// <summary>Times us and a peer in turn, checks every answer, and prints a row of a Markdown table.</summary>
internal static class Race
{
    // OpenBLAS's threads spin for a while after a call, and would take a core from whoever runs next.
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(150);

    public static void PrintHead() => Markdown.Head("work", "ours", "against", "theirs", "ratio");

    /// <summary>A peer that can do the work in several ways is credited with its fastest. Returns our median.</summary>
    public static double Run(
        string work,
        string against,
        int repeats,
        Func<double> ours,
        Func<double, double, bool> agree,
        params Func<Timing>[] theirs) => Run(work, against, repeats, () => Timing.Of(ours), agree, theirs);

    /// <summary>The same where our side runs in another process, and times itself.</summary>
    public static double Run(
        string work,
        string against,
        int repeats,
        Func<Timing> ours,
        Func<double, double, bool> agree,
        params Func<Timing>[] theirs)
    {
        List<double> ourSeconds = [];
        List<double>[] theirSeconds = [.. theirs.Select(_ => new List<double>())];
        for (int round = 0; round <= repeats; round++)
        {
            Timing ourTiming = AfterRest(ours);
            Timing[] theirTimings = [.. theirs.Select(AfterRest)];
            foreach (Timing theirTiming in theirTimings)
            {
                if (!agree(ourTiming.Answer, theirTiming.Answer))
                    throw Disagreement(work, against, ourTiming, theirTiming);
            }

            // The first round only warms everything up.
            if (round == 0)
                continue;
            ourSeconds.Add(ourTiming.Seconds);
            for (int way = 0; way < theirs.Length; way++)
                theirSeconds[way].Add(theirTimings[way].Seconds);
        }

        List<double> theirBest = theirSeconds.MinBy(Median)!;
        double speedUp = Median(theirBest) / Median(ourSeconds);
        Markdown.Row(work, Describe(ourSeconds), against, Describe(theirBest), DescribeSpeedUp(speedUp));
        return Median(ourSeconds);
    }

    /// <summary>The median, with the least and the most.</summary>
    public static string Describe(List<double> seconds)
    {
        double median = Median(seconds);
        (double unit, string unitName) = median switch
        {
            < 1e-3 => (1e-6, "µs"),
            < 1 => (1e-3, "ms"),
            _ => (1, "s"),
        };
        string threeDigits = (median / unit) switch
        {
            < 10 => "F2",
            < 100 => "F1",
            _ => "F0",
        };
        return $"{Show(median)} {unitName} ({Show(seconds.Min())}–{Show(seconds.Max())})";

        string Show(double value) => (value / unit).ToString(threeDigits, null);
    }

    private static string DescribeSpeedUp(double speedUp) => speedUp switch
    {
        >= 10 => $"{speedUp:F0}× faster",
        >= 1 => $"{speedUp:F2}× faster",
        _ => $"{1 / speedUp:F2}× as long",
    };

    private static double Median(List<double> values) => values.Order().ElementAt(values.Count / 2);

    private static Timing AfterRest(Func<Timing> runner)
    {
        Thread.Sleep(Rest);
        return runner();
    }

    private static InvalidOperationException Disagreement(string work, string against, Timing ours, Timing theirs) =>
        new($"{work}: we got {ours.Answer}, and {against} got {theirs.Answer}.");
}
