namespace NormBound.Networks;

/// <summary>
/// A step that is not affine. If its argument changes by z, its result changes by Centre·z + Radius·w, for some w that
/// is no longer than z in any channel.
/// </summary>
/// <param name="Centre">It is 0 unless the result is as long as the argument.</param>
/// <param name="Radius">It is rounded up.</param>
/// <param name="ChannelsOfArgument">The channel of each entry, from 0.</param>
/// <param name="ChannelsOfResult">The same.</param>
internal abstract record Activation(double Centre, double Radius, int[] ChannelsOfArgument, int[] ChannelsOfResult)
{
    public int Channels { get; } = ChannelsOfArgument.Max() + 1;

    public double Lipschitz => Upward.Plus(Math.Abs(Centre), Radius);

    public abstract double[] Evaluate(double[] argument);

    public abstract LinearOperator Derivative(double[] argument);

    /// <summary>The entries of the result that have no derivative there.</summary>
    /// <param name="argument">The place.</param>
    /// <param name="isActivated">Whether the argument is itself an activation's result.</param>
    public virtual int Kinks(double[] argument, bool isActivated) => 0;
}
