namespace NormBound.Bench;

/// <summary>Times us and a peer in turn, checks every answer, and prints a row of a Markdown table.</summary>
internal static class Race
{
    public const string Head = "| work | ours | against | theirs | ratio |\n| --- | --- | --- | --- | --- |";

    /// <summary>A peer that can do the work in several ways is credited with its fastest. Returns our median.</summary>
    public static double Run(string work, string against, int repeats, Func<double> ours, Func<double, double, bool> agree, params Func<Timing>[] theirs)
    {
        Func<Timing>[] runners = [() => Timing.Of(ours), .. theirs];
        List<double>[] seconds = [.. runners.Select(_ => new List<double>())];

        // The first round warms everything up.
        for (int round = 0; round <= repeats; round++)
        {
            Timing[] timings = [.. runners.Select(Rested)];
            for (int i = 0; i < runners.Length; i++)
            {
                if (i > 0 && !agree(timings[0].Answer, timings[i].Answer))
                    throw new InvalidOperationException($"{work}: we got {timings[0].Answer}, and {against} got {timings[i].Answer}.");
                if (round > 0)
                    seconds[i].Add(timings[i].Seconds);
            }
        }

        List<double> best = seconds.Skip(1).MinBy(Median)!;
        double ratio = Median(best) / Median(seconds[0]);
        Console.WriteLine($"| {work} | {Describe(seconds[0])} | {against} | {Describe(best)} | {(ratio >= 1 ? $"{ratio.ToString(ratio < 10 ? "F2" : "F0", null)}× faster" : $"{1 / ratio:F2}× as long")} |");
        return Median(seconds[0]);
    }

    public static double Median(List<double> values) => values.Order().ElementAt(values.Count / 2);

    /// <summary>The median, with the least and the most.</summary>
    public static string Describe(List<double> seconds)
    {
        (double unit, string name) = Median(seconds) switch { < 1e-3 => (1e-6, "µs"), < 1 => (1e-3, "ms"), _ => (1, "s") };
        string format = Median(seconds) / unit < 10 ? "F2" : Median(seconds) / unit < 100 ? "F1" : "F0";
        return $"{Show(Median(seconds))} {name} ({Show(seconds.Min())}–{Show(seconds.Max())})";

        string Show(double value) => (value / unit).ToString(format, null);
    }

    // OpenBLAS's threads spin for a while after a call, and would take a core from whoever runs next.
    private static Timing Rested(Func<Timing> runner)
    {
        Thread.Sleep(150);
        return runner();
    }
}
