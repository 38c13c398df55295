namespace NormBound;

/// <summary>What a bound rests on, from the weakest to the strongest.</summary>
public enum Guarantee
{
    /// <summary>No proof stands behind it.</summary>
    None,

    /// <summary>
    /// As <see cref="Probable"/>, provided that your own functions are as precise as they were declared or measured to
    /// be. Their products are checked where the budget allows, but no check can prove that.
    /// </summary>
    Declared,

    /// <summary>It is proved to be wrong with probability at most δ, rounding included.</summary>
    Probable,

    /// <summary>It is proved, rounding included, and no chance is involved.</summary>
    Certain,
}
