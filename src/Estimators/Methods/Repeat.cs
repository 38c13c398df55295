namespace NormBound.Methods;

/// <summary>The computed lengths that one repeat of a <see cref="ProbeEstimator"/> has found.</summary>
/// <param name="FirstImage">‖Ax₁‖.</param>
/// <param name="Ratio">‖AᵀAx₁‖/‖Ax₁‖.</param>
/// <param name="SecondImage">As much of Ax₂ as the statistic uses.</param>
/// <param name="WholeSecondImage">‖Ax₂‖.</param>
/// <param name="LongestProbe">The longest of the probes so far.</param>
/// <param name="IsWithoutImages">Whether the operator kept the images, and gave only their lengths.</param>
internal readonly record struct Repeat(
    double FirstImage, double Ratio, double SecondImage, double WholeSecondImage, double LongestProbe,
    bool IsWithoutImages);
