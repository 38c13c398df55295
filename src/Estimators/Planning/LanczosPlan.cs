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

    /// <summary>Whether a user's functions are checked at the witness even if the run shows nothing wrong.</summary>
    public bool ChecksFunctions { get; init; }

    /// <summary>Whether the runs keep their vectors for a witness.</summary>
    public bool KeepsSteps { get; init; }

    /// <summary>A plan to try first, with the same starts and faster products that may be too inexact.</summary>
    public LanczosPlan? Shortcut { get; init; }

    /// <summary>Whether only the certain bound may be the upper end, and the runs serve the lower end alone.</summary>
    public bool NeedsCertainty => Request.Delta == 0;

    /// <summary>
    /// The starts xᵢ ~ N(0, I), whose entries keep their full resolution near zero, where the bad event lies. Each
    /// enumeration draws the same ones anew.
    /// </summary>
    public IEnumerable<double[]> DrawStarts()
    {
        var generator = Generator.ForProbes(Request.Seed, Request.Stream);
        for (int i = 0; i < Starts; i++)
        {
            double[] start = HugePages.Zeros<double>(Errors.Operator.Columns);
            generator.FillNormal(start);
            yield return start;
        }
    }
}
