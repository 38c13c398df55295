namespace NormBound.Methods;

/// <summary>
/// The Lanczos interval. Run Golub–Kahan from b independent starts xᵢ ~ N(0, I). If ‖A‖₂ were some σ above the lower
/// end, run i would have found it, unless its start had at most a known share of the top singular vector. So:
/// <code>
///     upper = the least σ with Σᵢ ‖xᵢ‖²·shareᵢ(σ)² ≤ Q        P(χ²(b) ≤ Q) = δ
/// </code>
/// The share includes the errors of the products. The one bad event does not depend on the step, so the run may stop at
/// any. <see cref="Planner"/> makes the plan, <see cref="LanczosLoop"/> the steps, <see cref="Inspection"/> the checks
/// after them, and <see cref="LanczosResult"/> the answer. <see cref="RunErrors"/> holds the error E of a step.
/// <see cref="PooledInterval"/> has the formula of the upper end, and <see cref="LowerEnd"/> that of the lower.
/// Cost: 2b products a round, and O(b·(rows + columns)) memory. A shortcut also keeps b vectors a round.
/// Reference: docs/why/lanczos.md, after van Dorsselaer, Hochstenbach and van der Vorst (1999) and Hochstenbach (2013).
/// </summary>
internal static class Lanczos
{
    /// <summary>A shortcut has the same starts, and so the same bad event. Trying it spends no more of δ.</summary>
    public static LanczosResult Run(LanczosPlan plan)
    {
        if (plan.Shortcut is LanczosPlan shortcut)
        {
            LanczosResult quick = Run(shortcut, plan.DrawStarts());
            if (quick.Findings.StopReason == StopReason.Tolerance)
                return quick;
            plan.Budget.SpendRounds(shortcut.Budget.Products, shortcut.Budget.Rounds);
        }

        return Run(plan, plan.DrawStarts());
    }

    /// <summary>Each enumeration of the starts must give new copies of the same vectors, none of them zero.</summary>
    public static LanczosResult Run(LanczosPlan plan, IEnumerable<double[]> starts)
    {
        var loop = new LanczosLoop(plan, starts);
        var inspection = new Inspection(plan, loop);
        loop.Run();
        while (inspection.Run())
            loop.Resume();
        return LanczosResult.Of(plan, loop);
    }
}
