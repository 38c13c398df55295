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
        LanczosResult result = Lanczos.Run(Plan(a, starts.Length, delta, steps), starts.Select(Enumerable.ToArray));
        return new NormEstimate(result.Findings);
    }

    public static LanczosPlan Plan(LinearOperator a, int starts, double delta, int steps)
    {
        var request = new IntervalRequest(delta, new Goal(Tolerance), steps * starts, Seed: 0)
        {
            IsMatrixFree = true,
            Rounds = (steps + 1) / 2,
        };
        return new LanczosPlan(request, new RunErrors(a), request.NewBudget(), starts, delta);
    }
}
