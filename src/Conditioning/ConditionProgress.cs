namespace NormBound;

/// <summary>The kinds of work that a condition number takes.</summary>
public enum ConditionStage
{
    /// <summary>Products with the matrix, which bound its norm. The count is theirs.</summary>
    Multiplying,

    /// <summary>A factorisation. The count is the percentage of its columns that is done.</summary>
    Factorising,

    /// <summary>Solves, which bound the smallest singular value. The count is theirs.</summary>
    Solving,
}

/// <summary>How far the work on a condition number has come. A stage may come up more than once.</summary>
/// <param name="Stage">What is being done.</param>
/// <param name="Count">How much of it has been done.</param>
public readonly record struct ConditionProgress(ConditionStage Stage, int Count);
