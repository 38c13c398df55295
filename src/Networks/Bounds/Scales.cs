namespace NormBound.Networks;

/// <summary>The free numbers of the small-gain bound. Any positive ones are valid.</summary>
/// <param name="OfChannels">For each step, D for each of its channels; none if it is no activation.</param>
/// <param name="OfOutput">t.</param>
internal sealed record Scales(double[][] OfChannels, double OfOutput)
{
    // Within this, neither a scale's reciprocal nor the square of a vector's length leaves the range of a double.
    private const double Most = 1e120;

    public bool AreUsable =>
        OfChannels.SelectMany(scales => scales).Append(OfOutput).All(scale => scale is > 1 / Most and < Most);
}
