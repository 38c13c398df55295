namespace NormBound.Methods;

/// <summary>
/// The Counterbalance estimator, for independent probes x₁, x₂ ~ N(0, I) and θ ≥ 1:
/// <code>
///     T = θ·√( (‖AᵀAx₁‖/‖Ax₁‖)² + ‖Ax₂‖² )        P(T &lt; ‖A‖₂) ≤ g(θ, ρ)
/// </code>
/// Cost: three products, two of them in sequence.
/// Reference: Naumov, Rakhuba, Ryapolov and Samsonov, arXiv 2506.15660, section 4 and its Theorem 1.
/// g is <see cref="TheoremBound.G"/>. The default θ comes from the tighter <see cref="SharpBound"/>.
/// </summary>
internal sealed class Counterbalance : ProbeEstimator
{
    // (3/π)/0.7, rounded up; see docs/why/rounding.md.
    private const double LostDirection = 1.4;

    public override Method Method => Method.Counterbalance;

    public override bool UsesTranspose => true;

    public override bool DependsOnDirection => true;

    public override double Statistic(double firstImage, double ratio, double secondImage) =>
        double.Hypot(ratio, secondImage);

    public override double? RiskBound(double theta, double effectiveRank) =>
        theta >= 1 ? TheoremBound.G(theta, effectiveRank) : null;

    /// <summary>Two errors are the products'. The rest pays for the chance that errors turn Ax₁ aside.</summary>
    public override double ErrorFactor(double theta, double riskOfEach) =>
        2 + (LostDirection / (theta * theta * riskOfEach));

    protected override Plan Calibrate(double delta, Calibration calibration, int products)
    {
        int repeats = products / ProductsPerRepeat;
        if (calibration == Calibration.PublishedUnsafe)
            return new Plan(repeats, PublishedTable.Row(delta, products).Counterbalance);

        if (repeats > 1)
        {
            // Once θ has fallen to 1, more repeats would only raise the maximum.
            double riskAtOne = CounterbalanceTheta.RiskAtOne(calibration);
            double usefulRepeats = Math.Ceiling(Math.Log(delta) / Math.Log(riskAtOne));
            repeats = (int)Math.Min(repeats, usefulRepeats);
        }

        return new Plan(repeats, CounterbalanceTheta.For(calibration, RiskOfEach(delta, repeats)));
    }
}
