using System.Diagnostics;
using NormBound.Formats;

namespace NormBound.Bench;

/// <summary>The time of one round, and the rounds to 1%, as the number of starts grows.</summary>
internal sealed class Rounds(Peer peer)
{
    private const int Repeats = 5;

    public void Run()
    {
        Markdown.Head("matrix", "starts", "rounds to 1%", "one round");
        Measure("10⁶ rows of 10 scattered entries", peer.Scattered, [1, 2, 3, 4]);
        Measure("dense float32 4096×4096, sums in double", peer.Single, [3]);
        Measure("the same, sums in single", peer.Single, [null]);
    }

    private static void Measure(string name, string path, int?[] counts)
    {
        LinearOperator matrix = MatrixFile.Read(path).Operator;
        Clock[] clocks = Array.ConvertAll(counts, _ => new Clock());
        var results = new NormEstimate[counts.Length];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            for (int i = 0; i < counts.Length; i++)
                results[i] = SpectralNorm.Bound(matrix, starts: counts[i], seed: 1, progress: clocks[i].Restarted());
        }

        foreach ((NormEstimate result, Clock clock) in results.Zip(clocks))
            Markdown.Row(name, $"{result.Starts}", $"{result.Rounds}", Race.Describe(clock.Seconds));
    }

    /// <summary>The times between reports. The first round is left out, as it also tries the certain bound.</summary>
    private sealed class Clock : IProgress<int>
    {
        private long? last;

        public List<double> Seconds { get; } = [];

        public Clock Restarted()
        {
            last = null;
            return this;
        }

        public void Report(int value)
        {
            if (last is long before)
                Seconds.Add(Stopwatch.GetElapsedTime(before).TotalSeconds);
            last = Stopwatch.GetTimestamp();
        }
    }
}
