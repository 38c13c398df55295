namespace NormBound.Native;

/// <summary>The work needs products with the adjoint, and the caller's functions have none.</summary>
internal sealed class MissingAdjointException(string message) : Exception(message);
