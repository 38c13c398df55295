using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using NormBound.Formats;
using NormBound.Verification;
using Lane = System.Numerics.Vector<double>;

namespace NormBound.Bench;

/// <summary>NormBound beside NumPy, SciPy and Math.NET, on the same matrices.</summary>
internal sealed class Comparisons(Peer peer)
{
    // Products are timed several in a row, as an iteration makes them. One alone mostly times the waking of an idle core.
    private const int Burst = 10;

    private string Laplacian => peer.Input("laplacian.npz", "write_laplacian", 1000);

    public void Dense()
    {
        const int Order = 8000;
        string path = peer.Input("dense.npy", "write_dense", Order, Order);
        double[,] entries = new double[Order, Order];
        using (FileStream file = File.OpenRead(path))
        {
            file.Position = 128;
            file.ReadExactly(MemoryMarshal.AsBytes(MemoryMarshal.CreateSpan(ref entries[0, 0], entries.Length)));
        }

        LinearOperator a = entries;
        double expected = peer.Ask("gram", path, "view", Burst).Answer, total = a.Apply([.. Enumerable.Repeat(1.0, Order)]).Sum();
        Race.Run("10 × Aᵀ(Ax), dense 8000×8000", "10 threaded reads", 15, Gram(a), (ours, sum) => Near(ours, expected) && Near(sum, total), () => Timing.Of(() => Enumerable.Range(0, Burst).Average(_ => Read(entries))));
        Race.Run("the same", "NumPy", 9, Gram(a), Near, () => peer.Ask("gram", path, "view", Burst));

        // The probes differ, and on this matrix the statistic varies by about 1%.
        Race.Run(
            "Counterbalance on it", "NumPy", 15, () => SpectralNorm.Counterbalance(a).Statistic / Theta.For(Method.Counterbalance, 0.05), (ours, theirs) => Math.Abs((ours / theirs) - 1) < 0.1,
            () => peer.Ask("counterbalance", path, "each"), () => peer.Ask("counterbalance", path, "block"));
    }

    public void Sparse()
    {
        LinearOperator a = MatrixFile.Read(Laplacian).Operator;
        double norm = 4 + (4 * Math.Cos(Math.PI / 1001));
        Race.Run("10 × Aᵀ(Ax), Laplacian of 10⁶ rows in CSR", "SciPy", 15, Gram(a), Near, () => peer.Ask("gram", Laplacian, "view", Burst), () => peer.Ask("gram", Laplacian, "copy", Burst));
        string scattered = peer.Input("scattered.npz", "write_scattered", 1_000_000);
        Race.Run(
            "the same size with random places", "SciPy", 5, Gram(MatrixFile.Read(scattered).Operator), Near, () => peer.Ask("gram", scattered, "view", Burst), () => peer.Ask("gram", scattered, "copy", Burst));
        Race.Run("1% interval on the Laplacian, δ = 1e-6", "`svds(k=1, tol=0.1)`", 7, () => SpectralNorm.Lanczos(a).Upper, Brackets, () => peer.Ask("top_value", Laplacian));
        Race.Run(
            "the same as a process, from `.npz`", "Python with `svds`", 7,
            () => JsonDocument.Parse(Peer.Execute(Peer.Tool, ["estimate", Laplacian, "--json"]).Output).RootElement.GetProperty("upper").GetDouble(), Brackets,
            () => Timing.Of(() => double.Parse(Peer.Execute(Peer.Python, [Peer.Script, Laplacian]).Output, CultureInfo.InvariantCulture)));

        bool Brackets(double upper, double estimate) => upper >= norm && upper <= 1.01 * norm && estimate <= norm && estimate > 0.9 * norm;
    }

    public static void Small()
    {
        Matrix<double> matrix = CreateMatrix.Dense(1000, 1000, new RandomSource(1).NextNormals(1_000_000));
        Race.Run(
            "1% interval, dense 1000×1000", "Math.NET's `L2Norm`", 5, () => SpectralNorm.Lanczos(matrix).Upper, (upper, norm) => upper >= norm && upper <= 1.01 * norm,
            () => Timing.Of(matrix.L2Norm));
    }

    public void Sampler()
    {
        const int Draws = 200_000;
        var spectrum = Spectrum.Of([.. Enumerable.Range(1, 100).Select(i => 1.0 / (i * i))]);
        double risk = Risk.Exact(Method.Counterbalance, 1.6, spectrum);
        Race.Run(
            "200,000 draws of Counterbalance on 100 values", "vectorised NumPy", 7,
            () => Sampling.Underestimates(Method.Counterbalance, 1.6, spectrum, Draws, Random.Shared.Next()).Rate, (ours, theirs) => Fits(ours) && Fits(theirs),
            () => peer.Ask("sample", 1.6, Draws));

        bool Fits(double rate) => BinomialTest.Agrees(new Frequency((long)Math.Round(rate * Draws), Draws), risk, 1e-9);
    }

    public void Reading()
    {
        foreach ((string kind, string path) in new[]
        {
            ("17-digit values in random order", peer.Input("random.mtx", "write_dense", 3000, 1000)),
            ("the Laplacian, in short lines", peer.Input("laplacian.mtx", "write_market", Laplacian)),
        })
        {
            double megabytes = new FileInfo(path).Length / 1e6;
            double[] x = Probe(MatrixFile.Read(path).Columns);
            double seconds = Race.Run(
                $"reading {megabytes:F0} MB of Matrix Market, {kind}", "SciPy's `mmread`", 5, () => MatrixFile.Read(path).Operator.Apply(x)[1], Near, () => peer.Ask("read_market", path));
            Console.WriteLine($"| the same as a rate | {megabytes / seconds:F0} MB/s | | | |");
        }
    }

    private static bool Near(double a, double b) => Math.Abs(a - b) <= 1e-9 * Math.Abs(b);

    private static double[] Probe(int length) => [.. Enumerable.Range(0, length).Select(i => Math.Cos(i))];

    /// <summary>The sweep that every estimator makes.</summary>
    private static Func<double> Gram(LinearOperator a)
    {
        var sweep = new Sweep([Probe(a.Columns)], [new double[a.Rows]], [new double[a.Columns]]);
        return () =>
        {
            for (int i = 0; i < Burst; i++)
                a.Run(sweep);
            return sweep.Returns[0][1] * sweep.ReturnScales[0] * sweep.ImageNorms[0];
        };
    }

    /// <summary>Sums the entries on all cores. Four streams on each core read faster than one.</summary>
    private static double Read(double[,] entries)
    {
        int parts = Environment.ProcessorCount, rows = entries.GetLength(0);
        double[] sums = new double[parts];
        Parallel.For(0, parts, part =>
        {
            int first = rows * part / parts, end = rows * (part + 1) / parts;
            sums[part] = Sum(MemoryMarshal.Cast<double, Lane>(MemoryMarshal.CreateSpan(ref entries[first, 0], (end - first) * entries.GetLength(1))));
        });
        return sums.Sum();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Sum(ReadOnlySpan<Lane> lanes)
    {
        Lane a = default, b = default, c = default, d = default;
        int quarter = lanes.Length / 4;
        for (int i = 0; i < quarter; i++)
            (a, b, c, d) = (a + lanes[i], b + lanes[quarter + i], c + lanes[(2 * quarter) + i], d + lanes[(3 * quarter) + i]);
        return Vector.Sum(a + b + c + d);
    }
}
