namespace NormBound.Methods;

/// <summary>
/// A proved lower end. Errors can lift the Ritz value above the norm, so it is only a candidate. The pivot test tries a
/// σ below it, from d = σ, same = 1 and other = 0, with each γ in turn until d ≤ 0:
/// <code>
///     l = γ/d,    d ← σ − γ·l,    (same, other) ← (1 + l·other, l·same)
///     ‖A‖₂ > σ  if then  d + 2·E(σ)·same·other &lt; 0
/// </code>
/// That costs no product, and loses up to about k²E in k steps. Where that is too much, a <see cref="Witness"/> loses
/// only about E. docs/why/lanczos.md has both proofs.
/// </summary>
internal sealed class LowerEnd(LanczosPlan plan, PooledInterval interval, Witness witness)
{
    // The test is not monotone in σ, so the candidates lie at growing distances, up to this many times σ.
    private const double DistanceGrowth = 1.5;
    private const double MostDistance = 1000;

    // A witness is made if it gains this share of the tolerance. It may give up the smaller share, to take fewer steps.
    private const double WorthwhileShare = 1.0 / 4;
    private const double YieldedShare = 1.0 / 16;

    // A witness aims this many errors below the Ritz value, lest it chase what the errors have added to that.
    private const double ErrorsBelowRitz = 2;

    private readonly Goal goal = plan.Request.Goal;
    private readonly double lengthError = interval.LengthError;

    // The stopping rule, the inspection and the result all ask for the same one.
    private (int Steps, ErrorBound Error, double Lower)? lastSearch;

    private ErrorBound Error => plan.Errors.OfLowerEnd;

    /// <summary>The lower end as things stand.</summary>
    public double Proved()
    {
        double witnessed = FromGain(witness.Gain, Error.At(witness.Gain));
        return plan.Request.WantsWitness ? witnessed : Math.Max(witnessed, ByPivots());
    }

    /// <summary>
    /// The lower end to report. One that comes with a vector must not exceed that vector's true gain, whose error grows
    /// with the norm itself.
    /// </summary>
    public double Reported(double upper) =>
        plan.Request.WantsWitness ? FromGain(witness.Gain, Error.At(Math.Max(upper, witness.Gain))) : Proved();

    /// <summary>The lower end that stopping now should give, with a witness if one would then be made.</summary>
    public double Expected() => WitnessAim() is double aim ? Promise(aim) : Proved();

    /// <summary>A quick guess at the least that <see cref="Expected"/> can be for this Ritz value.</summary>
    public double WorstCase(double ritz)
    {
        const double Allowance = 4;
        double steps = interval.Steps + 1;
        double loss = Allowance * ((steps * steps * Error.At(ritz)) + (lengthError * ritz));
        return Math.Max(ritz - loss, 0);
    }

    /// <summary>The gain that a witness should reach, if one is yet to be made, of use, and affordable.</summary>
    public double? WitnessAim()
    {
        if (witness.Right is not null)
            return null;

        double ritz = interval.Ritz().Low;
        bool mayYield = goal.Limit is null && !plan.Request.WantsWitness;
        double yielded = mayYield ? YieldedShare * Math.Min(goal.Tolerance, 1) * ritz : 0;
        double aim = Math.Max(ritz - yielded - (ErrorsBelowRitz * Error.At(ritz)), ritz / 2);
        if (plan.Request.WantsWitness)
            return aim;

        double proved = ByPivots();
        double wanted = goal.Limit ?? proved * (1 + (WorthwhileShare * goal.Tolerance));
        return proved <= wanted && Promise(aim) > wanted && witness.CanReach(aim) ? aim : null;
    }

    /// <summary>What a witness with this aim should prove, if the error of its product lowers its gain.</summary>
    private double Promise(double aim) => FromGain(aim - Error.At(aim), Error.At(aim));

    /// <summary>If the norm were below the computed gain, the product would err by E at that gain at most.</summary>
    private double FromGain(double gain, double error)
    {
        double lower = (gain * (1 - (2 * lengthError))) - Upward.Plus(error, 2 * double.Epsilon);
        return lower > 0 ? lower : 0;
    }

    private double ByPivots()
    {
        if (lastSearch?.Steps != interval.Steps || lastSearch.Value.Error != Error)
            lastSearch = (interval.Steps, Error, SearchCandidates());
        return lastSearch.Value.Lower;
    }

    private double SearchCandidates()
    {
        double ritz = interval.Ritz().Low;
        double distance = lengthError + (Error.At(ritz) / ritz / 2);
        while (distance < MostDistance)
        {
            double sigma = ritz / (1 + distance);
            if (sigma > 0 && AnyRunProves(sigma))
                return sigma;
            distance *= DistanceGrowth;
        }

        return 0;
    }

    private bool AnyRunProves(double sigma)
    {
        double error = Error.At(sigma);
        foreach (Tridiagonal run in interval.Runs)
        {
            if (run.ProvesNormAbove(sigma, error, lengthError))
                return true;
        }

        return false;
    }
}
