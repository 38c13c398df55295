namespace NormBound;

/// <summary>Overwrites each solution with about A⁻¹, or its transpose, times its right side.</summary>
internal delegate void Solver(ReadOnlySpan<double[]> rightSides, ReadOnlySpan<double[]> solutions, bool transposed);
