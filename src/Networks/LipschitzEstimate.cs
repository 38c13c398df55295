namespace NormBound.Networks;

/// <summary>
/// Bounds on a network's Lipschitz constant. <see cref="Upper"/>, <see cref="Product"/> and the layers' upper bounds
/// all hold together, except with probability <see cref="Delta"/>.
/// </summary>
public sealed record LipschitzEstimate
{
    internal LipschitzEstimate()
    {
    }

    /// <summary>
    /// The steepest slope that a short search found: the norm of a Jacobian, checked by a difference quotient. It rests
    /// on the network's values in double precision, and is often far below <see cref="Upper"/>.
    /// </summary>
    public double Lower { get; internal init; }

    /// <summary>The upper bound. It is never above <see cref="Product"/>.</summary>
    public double Upper { get; internal init; }

    /// <summary>The usual bound: the norms multiplied along each path, and added where paths meet.</summary>
    public double Product { get; internal init; }

    /// <summary>The most that the chance of an upper bound being too low can be.</summary>
    public double Delta { get; internal init; }

    /// <summary>What <see cref="Upper"/> rests on.</summary>
    public Guarantee Guarantee { get; internal init; }

    /// <summary>The norm of each of <see cref="Network.Layers"/>, in their order.</summary>
    public IReadOnlyList<NormEstimate> Layers { get; internal init; } = [];

    /// <summary>Whether the constant is at most <see cref="LipschitzOptions.Limit"/>; null if none was set.</summary>
    public Verdict? Verdict { get; internal init; }

    /// <summary>The seed that repeats this result.</summary>
    public long Seed { get; internal init; }

    /// <inheritdoc/>
    public override string ToString()
    {
        string promise = Guarantee.Describe(Delta);
        return FormattableString.Invariant($"[{Lower}, {Upper}], {promise}, product {Product}, seed {Seed}");
    }
}
