using NormBound.Networks;

namespace NormBound.Bench;

/// <summary>The Lipschitz bounds of the ONNX files in a folder, and their times.</summary>
internal static class NetworkBounds
{
    private const int Repeats = 3;

    public static void Run()
    {
        string folder = Environment.GetEnvironmentVariable("NETWORKS") ?? "../tests/Regression/networks";
        Markdown.Head("network", "lower", "upper", "product", "time");
        foreach (string path in Directory.GetFiles(folder, "*.onnx").Order())
        {
            try
            {
                Row(Path.GetFileNameWithoutExtension(path), Network.Read(path));
            }
            catch (NetworkFileException refusal)
            {
                Console.Error.WriteLine(refusal.Message);
            }
        }
    }

    private static void Row(string name, Network network)
    {
        var options = new LipschitzOptions { Seed = 1 };
        LipschitzEstimate bound = network.Lipschitz(options);
        List<double> seconds =
            [.. Enumerable.Range(0, Repeats).Select(_ => Timing.Of(() => network.Lipschitz(options).Upper).Seconds)];
        Markdown.Row(name, $"{bound.Lower:G4}", $"{bound.Upper:G4}", $"{bound.Product:G4}", Race.Describe(seconds));
    }
}
