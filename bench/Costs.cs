using System.Globalization;
using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using NormBound.Verification;

namespace NormBound.Bench;

/// <summary>What has no peer: single calls, start-up, and how time and memory grow.</summary>
internal sealed class Costs(Peer peer)
{
    public static void Calls()
    {
        Console.WriteLine("\n| call | time |\n| --- | --- |");
        var random = new RandomSource(1);
        Time("θ for a new δ below 0.1", () => Theta.For(Method.Counterbalance, Math.Pow(10, -1 - (11 * random.NextDouble()))));
        Time("θ for a new δ from 0.2 to 0.29", () => Theta.For(Method.Counterbalance, 0.2 + (0.09 * random.NextDouble())));
        Time("exact risk on `1,0.0002x1000000`", () => Risk.Exact(Method.Counterbalance, 2.46, Spectrum.Parse("1,0.0002x1000000")));
        Time("exact risk on 100 values 1/i²", () => Risk.Exact(Method.Counterbalance, 1.6, Spectrum.Of([.. Enumerable.Range(1, 100).Select(i => 1.0 / (i * i))])));

        // This tolerance is just above the rounding margin, so the run cannot stop early.
        LinearOperator crowded = LinearOperator.From(CreateMatrix.Dense(100, 100, (i, j) => i == j ? Math.Cos(i * Math.PI / 200) : 0).ToArray());
        double[] x = random.NextNormals(100), y = new double[100];
        Time("10,000 bare products, dense 100×100", () =>
        {
            for (int i = 0; i < 5000; i++)
            {
                crowded.Apply(x, y);
                crowded.ApplyTranspose(x, y);
            }

            return y[0];
        });
        LinearOperator diagonal = LinearOperator.Diagonal([.. Enumerable.Range(0, 12_000).Select(i => Math.Cos(i * Math.PI / 24_000))]);
        Time("10,000 Lanczos products, diagonal of order 12,000", () => SpectralNorm.Lanczos(diagonal, 0.01, 1e-10).Products == 10_000 ? 0 : throw new InvalidOperationException("It stopped early."));
        Time("10,000 Lanczos products in full runs to 1e-7, dense 100×100", () =>
        {
            int products = 0;
            while (products < 10_000)
                products += SpectralNorm.Lanczos(crowded, tolerance: 1e-7, products: 10_000 - products).Products;
            return products;
        });

        LinearOperator frechet = Verification.Experiments.TestMatrix.All(random).Single(matrix => matrix.Id == "frechet").Operator;
        double[] direction = random.NextNormals(frechet.Columns);
        Time("one product with the 10⁴×10⁴ Fréchet derivative", () => frechet.Apply(direction)[0]);
        LinearOperator layer = LinearOperator.Convolution(new double[64, 64, 3, 3], 32, 32, padding: 1);
        double[] image = random.NextNormals(layer.Columns);
        Time("one product with a 64×64×3×3 convolution on 32×32", () => layer.Apply(image)[0]);
    }

    public void Sizes()
    {
        Console.WriteLine("\n| `normbound estimate` on | file | matrix in memory | time | peak memory | products | passes |\n| --- | --- | --- | --- | --- | --- | --- |");
        Estimate("2×2 `.npy` (start-up)", peer.Input("tiny.npy", "write_dense", 2, 2), 0, repeats: 15);
        foreach (string format in (string[])["mtx", "csv", "npy"])
        {
            foreach (int rows in (int[])[1000, 10_000])
                Estimate($"{rows * 1000:N0} entries, `.{format}`", peer.Input($"{rows}.{format}", "write_dense", rows, 1000), rows * (format == "mtx" ? 12.4e-3 : 8e-3));
        }

        foreach (int side in (int[])[1000, 3162])
            Estimate($"Laplacian of {side * side:N0} rows, `.npz`", peer.Input($"{side}.npz", "write_laplacian", side), side * side * 64e-6);
        Estimate("dense 8000×8000", peer.Input("dense.npy", "write_dense", 8000, 8000), 512);
        Estimate("dense 25,300×25,300", peer.Input("large.npy", "write_dense", 25_300, 25_300), 5121, repeats: 1);

        string path = peer.Input("2GB.npy", "write_dense", 16_000, 16_000);
        foreach (string method in (string[])["counterbalance", "lanczos"])
        {
            double held = Estimate($"dense 16,000×16,000, {method}", path, 2048, 1, "--method", method);
            double streamed = Estimate("the same with `--stream`, under a 256 MB heap", path, 0, 1, "--method", method, "--stream");
            if (Math.Abs((streamed / held) - 1) > 1e-9)
                throw new InvalidOperationException($"Streaming gave {streamed}, and holding {held}.");
        }
    }

    private static void Time(string call, Func<double> work)
    {
        for (DateTime warm = DateTime.UtcNow.AddSeconds(0.6); DateTime.UtcNow < warm;)
            work();
        Console.WriteLine($"| {call} | {Race.Describe([.. Enumerable.Range(0, 9).Select(_ => Timing.Of(work).Seconds)])} |");
    }

    private static double Estimate(string what, string path, double megabytes, int repeats = 3, params string[] options)
    {
        (string Output, string Errors) run = ("", "");
        List<double> seconds = [.. Enumerable.Range(0, repeats).Select(_ => Timing.Of(() =>
        {
            run = Peer.Execute("/usr/bin/time", ["-f", "%M", Peer.Tool, "estimate", path, "--seed", "1", "--json", .. options], options.Contains("--stream") ? 256 << 20 : null);
            return 0;
        }).Seconds)];
        JsonElement result = JsonDocument.Parse(run.Output).RootElement;
        double peak = double.Parse(run.Errors.Trim().Split('\n')[^1], CultureInfo.InvariantCulture) * 1024e-6;
        Console.WriteLine(
            $"| {what} | {new FileInfo(path).Length / 1e6:F0} MB | {megabytes:F0} MB | {Race.Describe(seconds)} | {peak:F0} MB | {result.GetProperty("products")} | {result.GetProperty("passes")} |");
        return result.GetProperty("upper").GetDouble();
    }
}
