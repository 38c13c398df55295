using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace NormBound;

/// <summary>
/// Approximate top singular vectors, with the interval that they belong to. Only their gain is promised: where the
/// largest singular values are close, the vectors are a mixture of theirs. For a complex matrix, real and imaginary
/// parts alternate in them.
/// </summary>
public sealed class SingularPair
{
    internal SingularPair(NormEstimate estimate, double[] right, double[] left)
    {
        Estimate = estimate;
        Right = ImmutableCollectionsMarshal.AsImmutableArray(right);
        Left = ImmutableCollectionsMarshal.AsImmutableArray(left);
    }

    /// <summary>The interval around the norm.</summary>
    public NormEstimate Estimate { get; }

    /// <summary>A unit vector x with ‖Ax‖ ≥ <see cref="NormEstimate.Lower"/>.</summary>
    public ImmutableArray<double> Right { get; }

    /// <summary>Ax/‖Ax‖, or the first axis if Ax is zero.</summary>
    public ImmutableArray<double> Left { get; }

    /// <inheritdoc/>
    public override string ToString() => $"vectors of {Right.Length} and {Left.Length} entries for {Estimate}";
}
