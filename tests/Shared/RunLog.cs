using System.Runtime.CompilerServices;
using System.Text.Json;

namespace NormBound.Tests;

/// <summary>
/// Keeps artifacts/gate.md up to date. The projects run as separate processes, and none is told when the run ends, so
/// each adds its news to one tally on disk, and rewrites the summary from that.
/// </summary>
internal static class RunLog
{
    private const int MostAttempts = 2000;

    private static readonly TimeSpan BetweenAttempts = TimeSpan.FromMilliseconds(5);
    private static readonly string Folder = Path.Combine(Reference.Repository, "artifacts");
    private static readonly Lock Writing = new();
    private static readonly HashSet<Spectrum> Spectra = [];
    private static readonly HashSet<(Method, string)> Confirmed = [];
    private static readonly ConditionalWeakTable<object, object?> Matrices = [];

    // What the tally on disk does not have yet.
    private static RunTally news = new();

    /// <summary>Counts a spectrum or a matrix once, however often it is tried.</summary>
    public static void Tried(object subject, long draws)
    {
        lock (Writing)
        {
            news.Draws += draws;
            if (subject is Spectrum spectrum)
                news.Spectra += Spectra.Add(spectrum) ? 1 : 0;
            else
                news.Matrices += Matrices.TryAdd(subject, null) ? 1 : 0;
        }
    }

    /// <summary>
    /// Adds a sentence about a method to the summary, at the end of a test that has shown it in the cases that it ran.
    /// </summary>
    public static void Confirm(Method method, string sentence)
    {
        lock (Writing)
        {
            if (!Confirmed.Add((method, sentence)))
                return;
            news.Confirm(method.ToString(), sentence);
            Save();
        }
    }

    /// <summary>Writes out what has been tried, with a comparison if there is one.</summary>
    public static void Save(Finding? finding = null)
    {
        lock (Writing)
        {
            if (finding is null && news is { Spectra: 0, Matrices: 0, Draws: 0, Confirmed.Count: 0 })
                return;

            using FileStream file = OpenAlone();
            RunTally tally = Read(file);
            tally.Spectra += news.Spectra;
            tally.Matrices += news.Matrices;
            tally.Draws += news.Draws;
            foreach ((string method, SortedSet<string> sentences) in news.Confirmed)
                tally.Confirm(method, [.. sentences]);
            news = new RunTally();
            if (finding is not null)
                tally.Add(finding);

            file.Position = 0;
            JsonSerializer.Serialize(file, tally);
            file.SetLength(file.Position);
            File.WriteAllText(Path.Combine(Folder, "gate.md"), tally.ToMarkdown());
        }
    }

    /// <summary>`dotnet test` deletes the last run's tally. Other runners may leave one, even a broken one.</summary>
    private static RunTally Read(FileStream file)
    {
        var fresh = new RunTally { Seed = Gate.Seed, Scale = Gate.Scale };
        try
        {
            RunTally? found = file.Length == 0 ? null : JsonSerializer.Deserialize<RunTally>(file);
            return found?.Seed == Gate.Seed && found.Scale == Gate.Scale ? found : fresh;
        }
        catch (JsonException)
        {
            return fresh;
        }
    }

    private static FileStream OpenAlone()
    {
        Directory.CreateDirectory(Folder);
        string path = Path.Combine(Folder, "gate.json");
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException) when (attempt < MostAttempts)
            {
                Thread.Sleep(BetweenAttempts);
            }
        }
    }
}
