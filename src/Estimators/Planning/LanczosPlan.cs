namespace NormBound.Methods;

/// <summary>All that is settled before the starts are drawn. The proof needs it not to depend on them.</summary>
/// <param name="Request">What the caller wants.</param>
/// <param name="Errors">The operator to run, and E, the bound on the error of its steps.</param>
/// <param name="Budget">What the measurements have left.</param>
/// <param name="Starts">b, the number of starts.</param>
/// <param name="Delta">The part of δ that is left for the starts.</param>
internal sealed record LanczosPlan(IntervalRequest Request, RunErrors Errors, Budget Budget, int Starts, double Delta)
{
    /// <summary>Whether to try the certain bound, if the operator has entries.</summary>
    public bool TriesEntries { get; init; }

    /// <summary>Whether only the certain bound may be the upper end, so that the runs serve the lower end alone.</summary>
    public bool NeedsCertainty => Request.Delta == 0;

    public double[][] DrawStarts()
    {
        double[][] starts = Vectors.Block(Starts, Errors.Operator.Columns);
        var generator = Generator.ForProbes(Request.Seed, Request.Stream);
        foreach (double[] start in starts)
            generator.FillNormal(start);
        return starts;
    }
}
