namespace NormBound.Methods;

/// <summary>What a budget buys: θ times the largest of this many independent statistics.</summary>
internal readonly record struct Plan(int Repeats, double Theta)
{
    /// <summary>The share of δ that θ leaves over for <see cref="DeflatedWidening"/>.</summary>
    public double Sliver { get; init; }
}
