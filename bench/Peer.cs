using System.Diagnostics;
using System.Globalization;

namespace NormBound.Bench;

/// <summary>One timed run, with a number that shows whether it computed the right thing.</summary>
internal readonly record struct Timing(double Seconds, double Answer)
{
    public static Timing Of(Func<double> work)
    {
        long start = Stopwatch.GetTimestamp();
        double answer = work();
        return new Timing(Stopwatch.GetElapsedTime(start).TotalSeconds, answer);
    }
}

/// <summary>The Python process that runs NumPy and SciPy, and times them itself.</summary>
internal sealed class Peer : IDisposable
{
    private readonly Process process = Process.Start(new ProcessStartInfo(Python, [Script]) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("normbound-bench");

    public Peer() => Versions = ReadLine();

    public static string Python => Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3";

    public static string Script => Path.Combine(AppContext.BaseDirectory, "peers.py");

    public static string Tool => Path.Combine(AppContext.BaseDirectory, "normbound");

    public string Versions { get; }

    /// <summary>Runs a whole process, and returns what it printed.</summary>
    public static (string Output, string Errors) Execute(string program, string[] arguments, long? heapLimit = null)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        if (heapLimit is long limit)
            start.Environment["DOTNET_GCHeapHardLimit"] = $"0x{limit:x}";
        using Process child = Process.Start(start)!;
        (string output, string errors) = (child.StandardOutput.ReadToEnd(), child.StandardError.ReadToEnd());
        child.WaitForExit();
        return child.ExitCode == 0 ? (output, errors) : throw new InvalidOperationException($"{program} failed: {errors}");
    }

    /// <summary>The path of a temporary file, which a request writes if it is not there yet.</summary>
    public string Input(string name, string request, params object[] arguments)
    {
        string path = Path.Combine(folder.FullName, name);
        if (!File.Exists(path))
            Ask(request, [path, .. arguments]);
        return path;
    }

    public Timing Ask(string request, params object[] arguments)
    {
        process.StandardInput.WriteLine(string.Join('\t', [request, .. arguments]));
        double[] answer = [.. ReadLine().Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        return new Timing(answer[0], answer[1]);
    }

    public void Dispose()
    {
        process.StandardInput.Close();
        process.WaitForExit();
        process.Dispose();
        folder.Delete(recursive: true);
    }

    private string ReadLine() => process.StandardOutput.ReadLine() ?? throw new InvalidOperationException($"{Python} stopped. It needs NumPy and SciPy; see bench/run.");
}
