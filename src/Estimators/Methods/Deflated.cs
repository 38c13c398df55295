namespace NormBound.Methods;

/// <summary>
/// The deflated estimator, for independent probes x₁, x₂ ~ N(0, I) and θ ≥ 1:
/// <code>
///     R = ‖AᵀAx₁‖/‖Ax₁‖        D = ‖Ax₂ less its part along Ax₁‖²        T = θ·∛( R·(R² + 3D) )
/// </code>
/// R has already measured the direction of Ax₁, which <see cref="Counterbalance"/> counts again in ‖Ax₂‖.
/// P(T &lt; ‖A‖₂) is at most <see cref="DeflatedBound"/>, and <see cref="DeflatedWidening"/> allows for rounding.
/// Cost: three products, two of them in sequence.
/// Reference: docs/why/deflated.md. The estimator is ours, and not the paper's.
/// </summary>
internal sealed class Deflated : ProbeEstimator
{
    // A bound within this factor of the statistic is not worth a pass over the entries.
    private const double TolerableWidening = 1.01;

    private static readonly double RootOfThree = Math.Sqrt(3);

    public override Method Method => Method.Deflated;

    public override bool UsesTranspose => true;

    /// <summary>T without θ, from R and √D. The roots come first, so that no power can overflow.</summary>
    public static double Of(double ratio, double across)
    {
        double root = Math.Cbrt(double.Hypot(ratio, RootOfThree * across));
        return Math.Cbrt(ratio) * root * root;
    }

    public override double Statistic(double firstImage, double ratio, double secondImage) => Of(ratio, secondImage);

    /// <summary>√D. It overwrites both images.</summary>
    public override double SecondImage(Sweep sweep, int first, int second)
    {
        if (sweep.HoldsNoImages)
            return AcrossByDifference(sweep, first, second);

        double[] direction = sweep.Images[first];
        double[] image = sweep.Images[second];
        Vectors.Normalise(direction, sweep.ImageNorms[first], direction);
        Vectors.AddScaled(-Vectors.Dot(direction, image), direction, image);
        return Vectors.Norm(image);
    }

    public override double? RiskBound(double theta, double effectiveRank)
    {
        if (theta < 1)
            return null;
        return theta < DeflatedBound.LeastTheta ? 1 : Math.Min(1, DeflatedBound.At(theta));
    }

    protected override Plan Calibrate(double delta, Calibration calibration, int products)
    {
        const string OnlyThree = "3 for the deflated estimator; Bound, the tool's default, makes good use of more";
        Guard.Range(products, products == PaperProducts, OnlyThree);
        return PlanWith(delta, DeflatedWidening.LeastSliver);
    }

    protected override Plan AllowForErrors(Plan plan, double delta, RunErrors errors)
    {
        double error = errors.OfStep(ErrorUse.Forecast).Relative;
        return PlanWith(delta, DeflatedWidening.SliverFor(delta, plan.Theta, error, errors.Operator.Columns));
    }

    protected override double ProvedUpper(
        ProbeTally tally, ProbeWidening usual, Plan plan, double delta, RunErrors errors)
    {
        double lengthError = Vectors.LengthError((double)errors.Operator.Rows + errors.Operator.Columns);
        var widening = new DeflatedWidening(tally.Last, errors.OfStep(), lengthError);
        double upper = widening.Upper(plan.Theta, plan.Sliver * delta);
        if (upper <= TolerableWidening * plan.Theta * tally.LargestStatistic || errors.Operator.Traits.IsCounted)
            return upper;

        // The entries of a matrix in memory limit its errors better than the crude bound did.
        double size = errors.Expression.BestKnown.Error(ErrorUse.Term).Size;
        return Math.Min(upper, widening.UpperGiven(size, plan.Theta));
    }

    private static Plan PlanWith(double delta, double sliver)
    {
        double rest = delta * (1 - sliver - Survey.MeasuringShare);
        return new Plan(Repeats: 1, DeflatedTheta.For(rest)) { Sliver = sliver };
    }

    /// <summary>
    /// Images that lie on many machines cannot be projected here. But the part of Ax₂ along u = Ax₁/‖Ax₁‖ is
    /// ⟨x₂, Aᵀu⟩, and the sweep has returned Aᵀu.
    /// </summary>
    private static double AcrossByDifference(Sweep sweep, int first, int second)
    {
        double whole = sweep.ImageNorms[second];
        double along = Math.Abs(Vectors.Dot(sweep.Inputs[second], sweep.Returns[first])) * sweep.ReturnScales[first];
        if (!double.IsFinite(along))
            return whole;
        return along >= whole ? 0 : Math.Sqrt(whole - along) * Math.Sqrt(whole + along);
    }
}
