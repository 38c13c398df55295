using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace NormBound.Bench;

/// <summary>The Python process that runs NumPy and SciPy, and times them itself.</summary>
internal sealed class Peer : IDisposable
{
    private readonly Process process = StartPython();
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("normbound-bench");

    public Peer() => Versions = ReadLine();

    public static string Python => Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3";

    public static string Script => Path.Combine(AppContext.BaseDirectory, "peers.py");

    public static string Tool => Path.Combine(AppContext.BaseDirectory, "normbound");

    public string Versions { get; }

    /// <summary>The file of the Laplacian of a 1000×1000 grid.</summary>
    public string Laplacian => Input("laplacian.npz", "write_laplacian", 1000);

    /// <summary>The file of a million rows with ten Gaussian entries each, in random places.</summary>
    public string Scattered => Input("scattered10.npz", "write_scattered", 1_000_000, 10);

    /// <summary>The file of a dense Gaussian matrix of order 4096 in single precision.</summary>
    public string Single => Input("single.npy", "write_single", 4096);

    /// <summary>Reads a file that <c>write_dense</c> wrote.</summary>
    public static double[,] ReadSquareArray(string npyPath, int order)
    {
        const int HeaderBytes = 128;
        double[,] entries = new double[order, order];
        Span<double> flat = MemoryMarshal.CreateSpan(ref entries[0, 0], entries.Length);
        using FileStream file = File.OpenRead(npyPath);
        file.Position = HeaderBytes;
        file.ReadExactly(MemoryMarshal.AsBytes(flat));
        return entries;
    }

    /// <summary>Runs a whole process, and returns what it printed.</summary>
    public static (string Output, string Errors) Execute(string program, string[] arguments, long? heapLimit = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        if (heapLimit is long limit)
            start.Environment["DOTNET_GCHeapHardLimit"] = $"0x{limit:x}";

        using Process child = Process.Start(start)!;
        string output = child.StandardOutput.ReadToEnd();
        string errors = child.StandardError.ReadToEnd();
        child.WaitForExit();
        if (child.ExitCode != 0)
            throw new InvalidOperationException($"{program} failed: {errors}");
        return (output, errors);
    }

    /// <summary>The path of a temporary file, which a request writes if it is not there yet.</summary>
    public string Input(string name, string request, params object[] arguments)
    {
        string path = Path.Combine(folder.FullName, name);
        if (!File.Exists(path))
            Ask(request, [path, .. arguments]);
        return path;
    }

    /// <summary>Has peers.py call its function of this name.</summary>
    public Timing Ask(string request, params object[] arguments)
    {
        process.StandardInput.WriteLine(string.Join('\t', [request, .. arguments]));
        string[] reply = ReadLine().Split(' ');
        double seconds = double.Parse(reply[0], CultureInfo.InvariantCulture);
        double answer = double.Parse(reply[1], CultureInfo.InvariantCulture);
        return new Timing(seconds, answer);
    }

    public void Dispose()
    {
        process.StandardInput.Close();
        process.WaitForExit();
        process.Dispose();
        folder.Delete(recursive: true);
    }

    private static Process StartPython()
    {
        var start = new ProcessStartInfo(Python, [Script])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        return Process.Start(start)!;
    }

    private string ReadLine() => process.StandardOutput.ReadLine() ?? throw PythonStopped();

    private static InvalidOperationException PythonStopped() =>
        new($"{Python} stopped. It needs NumPy and SciPy; see bench/run.");
}
