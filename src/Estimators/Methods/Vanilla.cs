namespace NormBound.Methods;

/// <summary>
/// The Vanilla estimator, for k independent probes xᵢ ~ N(0, I):
/// <code>
///     T = θ·max ‖Axᵢ‖        P(T &lt; ‖A‖₂) ≤ (√(2/π)/θ)ᵏ
/// </code>
/// Cost: k products, none of which waits for another or needs the transpose.
/// Reference: Halko, Martinsson and Tropp (2011), Lemma 4.1, as in Naumov et al., arXiv 2506.15660, section 4.
/// </summary>
internal sealed class Vanilla : ProbeEstimator
{
    private static readonly double RiskAtOne = Math.Sqrt(2 / Math.PI);

    public override Method Method => Method.Vanilla;

    public override bool UsesTranspose => false;

    public override double Statistic(double firstImage, double ratio, double secondImage) => firstImage;

    public override double? RiskBound(double theta, double effectiveRank) =>
        Math.Min(1, Math.Pow(RiskAtOne / theta, PaperProducts));

    protected override Plan Calibrate(double delta, Calibration calibration, int products)
    {
        if (calibration == Calibration.PublishedUnsafe)
            return new Plan(products, PublishedTable.Row(delta, products).Vanilla);

        double theta = RiskAtOne / RiskOfEach(delta, products);
        return new Plan(products, theta * RoundingUp);
    }
}
