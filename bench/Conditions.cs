using MathNet.Numerics.LinearAlgebra;
using NormBound.Formats;
using NormBound.Verification;

namespace NormBound.Bench;

/// <summary>Condition numbers to 1%: their times beside NumPy and SciPy, and how far 1% reaches.</summary>
internal sealed class Conditions(Peer peer)
{
    // The peers' values are themselves inexact.
    private const double ErrorOfPeer = 0.01;

    public void Times()
    {
        string dense = peer.Input("dense-2000.npy", "write_dense", 2000, 2000);
        string laplacian = peer.Input("laplacian-300.npz", "write_laplacian", 300);
        string small = peer.Input("dense-60.npy", "write_dense", 60, 60);
        Run("κ, dense 2000×2000", "NumPy's `cond`", dense, Bound, () => peer.Ask("dense_condition", dense));
        Run(
            "κ, Laplacian of a 300×300 grid", "`splu` and two `svds`", laplacian, Bound,
            () => peer.Ask("sparse_condition", laplacian, "COLAMD", 0.0));
        Run(
            "the same", "those, ordered for symmetry and with `tol=0.1`", laplacian, Bound,
            () => peer.Ask("sparse_condition", laplacian, "MMD_AT_PLUS_A", 0.1));
        Run("of exp, dense 60×60", "`expm_cond`", small, OfExponential, () => peer.Ask("exp_condition", small));
    }

    /// <summary>The singular values fall geometrically, between random orthogonal factors.</summary>
    public static void Widths()
    {
        int[] orders = [10, 100, 1000];
        Markdown.Head(["κ", .. orders.Select(order => $"upper / lower at order {order}")]);
        for (int digits = 10; digits <= 15; digits++)
            Markdown.Row([$"1e{digits}", .. orders.Select(order => Width(order, digits))]);
    }

    private static string Width(int order, int digits)
    {
        var spectrum = Spectrum.Of(Enumerable.Range(0, order).Select(i => Math.Pow(10, -digits * i / (order - 1.0))));
        Matrix<double> matrix = spectrum.ToMatrix(order, order, seed: 1);
        ConditionEstimate estimate = ConditionNumber.Bound(matrix, new ConditionOptions { Seed = 1 });
        return double.IsFinite(estimate.Upper) ? $"{estimate.Upper / estimate.Lower:G4}" : "no upper end";
    }

    private static ConditionInterval Bound(LinearOperator matrix) => ConditionNumber.Bound(matrix);

    private static ConditionInterval OfExponential(LinearOperator matrix) => ConditionNumber.OfExponential(matrix);

    private static void Run(
        string work, string against, string path, Func<LinearOperator, ConditionInterval> bound, Func<Timing> theirs)
    {
        LinearOperator matrix = MatrixFile.Read(path).Operator;
        Race.Run(work, against, repeats: 5, Upper, Agree, theirs);

        static bool Agree(double upper, double value) => upper / value is > 1 - ErrorOfPeer and < 1.01 + ErrorOfPeer;

        double Upper() => bound(matrix) is { Converged: true } interval ? interval.Upper : double.NaN;
    }
}
