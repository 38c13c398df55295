namespace NormBound.Networks;

/// <summary>
/// The largest entry of each window. It changes by no more than some entry of the window does, so the radius is the
/// root of the most windows that share an entry. No window may span two channels.
/// </summary>
internal sealed record MaxPool(Windows Windows, int[] ChannelsOfArgument, int[] ChannelsOfResult)
    : Activation(Centre: 0, Upward.Root(Windows.Overlap()), ChannelsOfArgument, ChannelsOfResult)
{
    public override double[] Evaluate(double[] argument) =>
        Array.ConvertAll(Winners(argument), index => argument[index]);

    public override LinearOperator Derivative(double[] argument) => Maps.Selection(Winners(argument), Windows.Inputs);

    /// <summary>The zeros of a ReLU tie all the time, and have no slope to choose between.</summary>
    public override int Kinks(double[] argument, bool isActivated)
    {
        return Evaluate(argument).Index().Count(top => (top.Item != 0 || !isActivated) && Ties(top.Index, top.Item));

        bool Ties(int window, double top) => Windows[window].ToArray().Count(index => argument[index] == top) > 1;
    }

    /// <summary>The first of the largest entries of each window.</summary>
    public static int[] Winners(Windows windows, double[] argument)
    {
        int[] winners = new int[windows.Count];
        for (int i = 0; i < winners.Length; i++)
        {
            winners[i] = windows[i][0];
            foreach (int index in windows[i])
            {
                if (argument[index] > argument[winners[i]])
                    winners[i] = index;
            }
        }

        return winners;
    }

    private int[] Winners(double[] argument) => Winners(Windows, argument);
}
