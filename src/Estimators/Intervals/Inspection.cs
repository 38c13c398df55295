namespace NormBound.Methods;

/// <summary>
/// What follows the steps: a witness, if the lower end needs one, and a check of a user's functions near the top
/// singular vectors, where their errors do harm. Both take only what the run has left of the budget.
/// </summary>
internal sealed class Inspection(LanczosPlan plan, LanczosLoop loop)
{
    // A vector with this share of the Ritz value for its gain is near enough the top for a check.
    private const double GainForCheck = 0.98;

    private readonly RunErrors errors = plan.Errors;
    private bool owesCheck = plan.ChecksFunctions;

    /// <summary>Says whether the interval has changed, so that the runs may have to go on.</summary>
    public bool Run()
    {
        if (errors.HasAlarm)
        {
            TryCheck(witness: null);
            errors.AnswerAlarm();
            return true;
        }

        double[]? witness = loop.Lower.WitnessAim() is double aim ? loop.Witness.Make(aim) : null;
        if (!errors.IsChecked)
            return witness is not null;

        ErrorBound before = errors.OfLowerEnd;
        if (owesCheck)
            TryCheck(witness);
        owesCheck = false;
        return errors.HasAlarm || errors.Revise(UpperBound()) || errors.OfLowerEnd != before || witness is not null;
    }

    /// <summary>E grows with the norm, so only at an upper bound can it be refuted.</summary>
    private double UpperBound()
    {
        double upper = loop.Interval.Upper(errors.Current);
        return double.IsFinite(upper) ? upper : loop.Interval.Upper(error: default);
    }

    private void TryCheck(double[]? witness)
    {
        Budget budget = plan.Budget;
        if (!budget.Allows(Defects.Products, moreRounds: 1) || loop.Interval.RoughRitz == 0)
            return;

        double aim = GainForCheck * loop.Interval.Ritz().Low;
        double[] x = witness ?? loop.Witness.Approach(aim, budget, productsKept: Defects.Products);
        plan.Request.Cancellation.ThrowIfCancellationRequested();
        var generator = Generator.ForProbes(plan.Request.Seed, Streams.CheckAtWitness);
        Defects defects = Defects.At(errors.Operator, x, generator);
        budget.SpendRounds(Defects.Products, moreRounds: 1);
        errors.Observe(defects);
        plan.Request.Progress?.Report(budget.Products);
    }
}
