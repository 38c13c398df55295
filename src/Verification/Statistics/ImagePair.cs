namespace NormBound.Verification;

/// <summary>The images p = Ax₁ and q = Ax₂ of two probes, as far as the deflated estimator depends on them.</summary>
/// <param name="Length">‖p‖.</param>
/// <param name="Ratio">‖Aᵀp‖/‖p‖.</param>
/// <param name="Along">The part of q along p.</param>
/// <param name="SquaredAcross">The squared length of the rest of q.</param>
internal readonly record struct ImagePair(double Length, double Ratio, double Along, double SquaredAcross)
{
    public double DeflatedStatistic => Deflated.Of(Ratio, Math.Sqrt(SquaredAcross));
}
