using NormBound.Methods;

namespace NormBound.Tests;

/// <summary>Runs the Lanczos interval from starts that the test has chosen, so that nothing is sampled.</summary>
internal static class ChosenStarts
{
    // Too small to end a run before its steps do.
    private const double Tolerance = 1e-300;

    /// <summary>Takes this many steps from a copy of each start, by products alone.</summary>
    public static NormEstimate Run(LinearOperator a, double[][] starts, double delta, int steps)
    {
        var request = new IntervalRequest(delta, new Goal(Tolerance), steps * starts.Length, Seed: 0)
        {
            IsMatrixFree = true,
            Rounds = (steps + 1) / 2,
        };
        var budget = new Budget(request.Products, request.Rounds);
        var plan = new LanczosPlan(request, new RunErrors(a), budget, starts.Length, delta);
        double[][] copies = Array.ConvertAll(starts, start => start.ToArray());
        return new NormEstimate(Lanczos.Run(plan, copies));
    }
}
