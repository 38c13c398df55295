using System.Globalization;
using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using NormBound.Formats;
using NormBound.Methods;

namespace NormBound.Bench;

/// <summary>A guaranteed 1% interval at δ = 1e-6, beside the peers' estimates, which guarantee nothing.</summary>
internal sealed class Intervals(Peer peer)
{
    public const string Svds = "`svds(k=1, tol=0.1)`";
    private const int LargeOrder = 8000;

    /// <summary>The peer's estimate lies below the norm, by a tenth at most.</summary>
    public static bool IsJustAbove(double upper, double estimate) => estimate <= upper && estimate > 0.9 * upper;

    public void Sparse()
    {
        RaceSvds("Laplacian of 10⁶ rows", peer.Laplacian, repeats: 9);
        Race.Run(
            "the same as a process, from `.npz`", against: "Python with `svds`", repeats: 7,
            ours: () => UpperByTool(peer.Laplacian),
            agree: IsJustAbove,
            theirs: () => Timing.Of(() => EstimateByPython(peer.Laplacian)));
        RaceSvds("10⁶ rows of 10 scattered Gaussian entries", peer.Scattered, repeats: 5);
    }

    public void Dense()
    {
        RaceSvds("dense float32 4096×4096", peer.Single, repeats: 15);
        LinearOperator single = MatrixFile.Read(peer.Single).Operator;
        Race.Run(
            "the same", against: "sums in double, from 3 starts", repeats: 41,
            ours: () => Upper(SpectralNorm.Bound(single)),
            agree: AreWithinOnePercent,
            theirs: () => Timing.Of(() => Upper(SpectralNorm.Bound(single, starts: 3))));

        const int Order = 1000;
        string path = peer.Input("small.npy", "write_dense", Order, Order);
        Matrix<double> matrix = CreateMatrix.DenseOfArray(Peer.ReadSquareArray(path, Order));
        Race.Run(
            "dense 1000×1000", against: "Math.NET's `L2Norm`", repeats: 5,
            ours: () => Upper(SpectralNorm.Bound(matrix)),
            agree: IsBoundWithinOnePercent,
            theirs: () => Timing.Of(matrix.L2Norm));
        Race.Run(
            "the same", against: "NumPy's `norm(A, 2)`", repeats: 9,
            ours: () => Upper(SpectralNorm.Bound(matrix)),
            agree: IsBoundWithinOnePercent,
            theirs: () => peer.Ask("exact_norm", path));
        RaceSvds("the same", path, repeats: 15);
        RaceWithoutCertainBound();
    }

    public void Streamed()
    {
        string path = peer.Input("dense.npy", "write_dense", LargeOrder, LargeOrder);
        Race.Run(
            "dense 8000×8000, streamed", against: "one start", repeats: 5,
            ours: () => Upper(Stream(path, a => SpectralNorm.Bound(a)).Estimate),
            agree: AreWithinOnePercent,
            theirs: () => Timing.Of(() => Upper(Stream(path, a => SpectralNorm.Lanczos(a)).Estimate)));

        (NormEstimate tight, int passes) = Stream(path, a => SpectralNorm.Bound(a));
        int passesOfOne = Stream(path, a => SpectralNorm.Lanczos(a)).Passes;
        Markdown.Row("the same in passes", $"{passes}", "one start", $"{passesOfOne}", "");

        string ours = InOnePass(a => SpectralNorm.Bound(a, delta: 0.05, rounds: 1));
        string papers = InOnePass(a => SpectralNorm.Counterbalance(a));
        Markdown.Row("one pass over it at δ = 0.05, upper / norm", ours, "Counterbalance", papers, "");

        string InOnePass(Func<LinearOperator, NormEstimate> method)
        {
            (NormEstimate estimate, int made) = Stream(path, method);
            return made == 1 ? $"{estimate.Upper / tight.Lower:F1}" : throw Failed($"It took {made} passes.");
        }
    }

    private void RaceSvds(string work, string path, int repeats)
    {
        LinearOperator matrix = MatrixFile.Read(path).Operator;
        Race.Run(
            work, Svds, repeats,
            ours: () => Upper(SpectralNorm.Bound(matrix)),
            agree: IsJustAbove,
            theirs: () => peer.Ask("top_value", path));
    }

    /// <summary>On this matrix the certain bound cannot help, so trying it is pure cost.</summary>
    private void RaceWithoutCertainBound()
    {
        const int Order = 4096;
        const long Seed = 1;
        LinearOperator matrix = MatrixFile.Read(peer.Input("medium.npy", "write_dense", Order, Order)).Operator;
        NormEstimate usual = SpectralNorm.Bound(matrix, seed: Seed);
        var byProducts = new IntervalRequest(usual.Delta, new Goal(Tolerance: 0.01), Products: 10_000, Seed)
        {
            Starts = usual.Starts,
            IsMatrixFree = true,
        };
        Race.Run(
            "dense 4096×4096", against: "not trying the certain bound", repeats: 31,
            ours: () => Upper(SpectralNorm.Bound(matrix, seed: Seed)),
            agree: (ours, theirs) => ours == theirs,
            theirs: () => Timing.Of(() => Upper(SpectralNorm.Interval(matrix, byProducts))));
    }

    private static (NormEstimate Estimate, int Passes) Stream(string path, Func<LinearOperator, NormEstimate> method)
    {
        using MatrixFile file = MatrixFile.Read(path, new ReadOptions { Streaming = true });
        NormEstimate estimate = method(file.Operator);
        return (estimate, file.Passes);
    }

    private static double Upper(NormEstimate estimate) =>
        estimate.Converged ? estimate.Upper : throw Failed(estimate.ToString());

    private static double UpperByTool(string path)
    {
        string json = Peer.Execute(Peer.Tool, ["estimate", path, "--json"]).Output;
        return JsonDocument.Parse(json).RootElement.GetProperty("upper").GetDouble();
    }

    private static double EstimateByPython(string path)
    {
        string printed = Peer.Execute(Peer.Python, [Peer.Script, path]).Output;
        return double.Parse(printed, CultureInfo.InvariantCulture);
    }

    private static bool IsBoundWithinOnePercent(double upper, double norm) => upper >= norm && upper <= 1.01 * norm;

    private static bool AreWithinOnePercent(double a, double b) => Math.Max(a, b) <= 1.01 * Math.Min(a, b);

    private static InvalidOperationException Failed(string what) => new(what);
}
