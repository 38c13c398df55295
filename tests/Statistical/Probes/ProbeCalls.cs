namespace NormBound.Tests.Statistical;

/// <summary>Calls of the public estimators that reach every way in which probes are drawn, by name.</summary>
internal static class ProbeCalls
{
    private const double Delta = 0.05;

    // Counterbalance spends a large budget only at a small δ.
    private const double LeastDelta = 1e-12;

    private delegate NormEstimate Call(Recorder a, long seed);

    /// <summary>
    /// The vectors that one call hands to an operator of this shape. The name is a method and then its budget, or its
    /// starts.
    /// </summary>
    public static (List<double[]> Vectors, bool AreUnit) Record(string name, int rows, int columns, long seed)
    {
        Recorder a = name switch
        {
            "Lanczos in single precision" => new Recorder(rows, columns, precision: LinearOperator.SinglePrecision),
            "Bound in blocks" => new BlockRecorder(rows, columns),
            _ => new Recorder(rows, columns),
        };
        NormEstimate estimate = CallOf(name.Split(' '))(a, seed);

        // Lanczos also draws a pilot to measure the precision, and for an expression the probes that measure its parts.
        int perStart = estimate.Method is Method.Lanczos or Method.Vanilla ? 1 : 2;
        int pilots = estimate.Method == Method.Lanczos ? 1 : 0;
        int most = name == "Bound of an expression" ? int.MaxValue : (perStart * estimate.Starts) + pilots;
        Assert.InRange(a.Inputs.Count, perStart * estimate.Starts, most);

        // This pilot starts on the other side, and what comes back from there is no probe.
        if (name == "Bound by columns")
            a.Inputs.RemoveAt(0);
        return (a.Inputs, estimate.Method == Method.Lanczos);
    }

    private static Call CallOf(string[] words) => words switch
    {
        ["Counterbalance", "3"] => (a, seed) => SpectralNorm.Counterbalance(a, Delta, seed: seed),
        ["Counterbalance", string budget] =>
            (a, seed) => SpectralNorm.Counterbalance(a, LeastDelta, Whole(budget), seed: seed),
        ["Dixon", string budget] => (a, seed) => SpectralNorm.Dixon(a, Delta, Whole(budget), seed),
        ["Deflated"] => (a, seed) => SpectralNorm.Deflated(a, Delta, seed),
        ["Vanilla", string budget] => (a, seed) => SpectralNorm.Vanilla(a, Delta, Whole(budget), seed: seed),
        ["Lanczos", ..] => (a, seed) => SpectralNorm.Lanczos(a, seed: seed),
        ["Decide"] => (a, seed) => SpectralNorm.Decide(a, limit: 1, seed: seed).Estimate,
        ["Bound"] or ["Bound", "in", "blocks"] => (a, seed) => SpectralNorm.Bound(a, seed: seed),
        ["Bound", "in", "one", "round"] => (a, seed) => SpectralNorm.Bound(a, rounds: 1, seed: seed),
        ["Bound", "by", "columns"] => (a, seed) => SpectralNorm.Bound(ByColumns(a), starts: 3, seed: seed),
        ["Bound", "of", "an", "expression"] => (a, seed) => SpectralNorm.Bound(AsFactor(a), seed: seed),
        ["Bound", string starts] => (a, seed) => SpectralNorm.Bound(a, starts: Whole(starts), seed: seed),
        _ => throw new NotSupportedException($"The tests do not know {string.Join(' ', words)}."),
    };

    private static int Whole(string text) => (int)Reference.Number(text);

    /// <summary>The same matrix as the transpose of another, which is how storage by columns looks.</summary>
    private static LinearOperator ByColumns(Recorder a) => a.Transpose().WithoutEntries().Transpose();

    private static LinearOperator AsFactor(Recorder a) => LinearOperator.Diagonal(Enumerable.Repeat(2.0, a.Rows)) * a;
}
