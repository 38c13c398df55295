namespace NormBound.Networks;

/// <summary>The kinds of work that a Lipschitz bound takes, in their order.</summary>
public enum LipschitzStage
{
    /// <summary>The layers' norms. The count is the percentage that is done.</summary>
    Layers,

    /// <summary>The search for a steep input. The count is a percentage.</summary>
    Searching,

    /// <summary>The choice of the channels' scales. The count is a percentage.</summary>
    Balancing,

    /// <summary>The norm that bounds the whole network. The count is that of its passes.</summary>
    Bounding,
}

/// <summary>How far the work on a Lipschitz bound has come.</summary>
/// <param name="Stage">What is being done.</param>
/// <param name="Count">How much of it has been done.</param>
public readonly record struct LipschitzProgress(LipschitzStage Stage, int Count);
