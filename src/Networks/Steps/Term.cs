namespace NormBound.Networks;

/// <summary>A linear map of an earlier step.</summary>
internal readonly record struct Term(int Source, LinearOperator Map);
