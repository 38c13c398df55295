namespace NormBound;

/// <summary>An interval around a singular value.</summary>
/// <param name="Lower">Its lower end.</param>
/// <param name="Upper">Its upper end.</param>
public readonly record struct SingularValueBounds(double Lower, double Upper);
