namespace NormBound.Networks;

/// <summary>A linear layer at its real input size, without its bias, and with batch normalisation folded in.</summary>
public sealed class NetworkLayer
{
    internal NetworkLayer(Step step)
    {
        (Name, Operation) = step.Layer!.Value;
        Operator = step.Terms[0].Map;
    }

    /// <summary>The name of its node, or if that has none, of the node's output.</summary>
    public string Name { get; }

    /// <summary>The node's operation, such as Conv.</summary>
    public string Operation { get; }

    /// <summary>The layer as a matrix.</summary>
    public LinearOperator Operator { get; }
}
