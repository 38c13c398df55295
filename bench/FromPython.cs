using NormBound.Formats;

namespace NormBound.Bench;

/// <summary>The Python package beside SciPy on the same objects, and beside .NET with the same seed.</summary>
internal sealed class FromPython(Peer peer)
{
    // That of wheel_calls.py.
    private const long Seed = 1;

    public void Run()
    {
        (string Name, string Path, int Repeats)[] stored =
        [
            ("Laplacian of 10⁶ rows", peer.Laplacian, 21),
            ("10⁶ rows of 10 scattered entries", peer.Scattered, 7),
            ("dense float32 4096×4096", peer.Single, 21),
            ("dense 4096×4096", peer.Input("medium.npy", "write_dense", 4096, 4096), 21),
        ];
        foreach ((string name, string path, int repeats) in stored)
            RaceStored(name, path, repeats);
        Race.Run(
            "the Laplacian as a `LinearOperator`", Intervals.Svds, repeats: 3,
            ours: () => peer.Ask("bound_products", peer.Laplacian),
            agree: Intervals.IsJustAbove,
            theirs: () => peer.Ask("top_value", peer.Laplacian));
        Race.Run(
            "a float32 Jacobian of order 202,800", Intervals.Svds, repeats: 3,
            ours: () => peer.Ask("bound_jacobian"),
            agree: Intervals.IsJustAbove,
            theirs: () => peer.Ask("svds_of_jacobian"));

        Markdown.Head("from Python", "measured");
        Markdown.Row("a callback, beyond the function's own time", Repeat("seconds_around_a_callback"));
        foreach ((string name, string path, _) in stored)
            Markdown.Row($"memory added by a call: {name}", $"{peer.Ask("added_megabytes", path).Answer:F0} MB");
        Markdown.Row("from Ctrl-C to its exception, on the scattered rows", Repeat("seconds_to_stop", peer.Scattered));
    }

    private void RaceStored(string name, string path, int repeats)
    {
        Race.Run(
            name, Intervals.Svds, repeats: 5,
            ours: () => peer.Ask("bound_stored", path),
            agree: Intervals.IsJustAbove,
            theirs: () => peer.Ask("top_value", path));
        LinearOperator matrix = MatrixFile.Read(path).Operator;
        if (matrix is SparseOperator sparse)
            RaceDotNet("`FromCsr` and `Bound` in .NET", FromItsArrays(sparse));
        RaceDotNet("`Bound` in .NET, on an operator used before", () => matrix);

        void RaceDotNet(string against, Func<LinearOperator> make) => Race.Run(
            "the same", against, repeats,
            ours: () => peer.Ask("bound_stored", path),
            agree: (python, dotnet) => python == dotnet,
            theirs: () => Timing.Of(() => SpectralNorm.Bound(make(), seed: Seed).Upper));
    }

    /// <summary>Python has only the arrays, so each of its calls checks their indices again.</summary>
    private static Func<LinearOperator> FromItsArrays(SparseOperator sparse)
    {
        int[] starts = new int[sparse.Rows + 1];
        foreach ((int row, _, _) in sparse.Entries())
            starts[row + 1]++;
        for (int row = 0; row < sparse.Rows; row++)
            starts[row + 1] += starts[row];
        int[] indices = [.. sparse.Entries().Select(entry => entry.Column)];
        double[] values = [.. sparse.Entries().Select(entry => entry.Value)];
        return () => LinearOperator.FromCsr(sparse.Rows, sparse.Columns, starts, indices, values);
    }

    /// <summary>For a request whose answer is a time.</summary>
    private string Repeat(string request, params object[] arguments)
    {
        const int Repeats = 11;
        return Race.Describe([.. Enumerable.Range(0, Repeats).Select(_ => peer.Ask(request, arguments).Answer)]);
    }
}
