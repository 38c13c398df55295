namespace NormBound.Networks;

/// <summary>One curve, applied to each entry. Any division into channels is valid for it.</summary>
internal sealed record Elementwise(Curve Curve, int[] ChannelsOfArgument)
    : Activation(Curve.Slopes.Centre, Curve.Slopes.Radius, ChannelsOfArgument, ChannelsOfArgument)
{
    public override double[] Evaluate(double[] argument) => Array.ConvertAll(argument, Curve.Value.Invoke);

    public override LinearOperator Derivative(double[] argument) =>
        Maps.Diagonal(Array.ConvertAll(argument, Curve.Slope.Invoke));

    public override int Kinks(double[] argument, bool isActivated) => argument.Count(Curve.HasKinkAt);
}
