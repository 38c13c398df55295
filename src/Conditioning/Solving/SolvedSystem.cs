namespace NormBound.Conditioning;

/// <summary>A solver that is ready for a run.</summary>
/// <param name="Inverse">The checked inverse of a square matrix, or of an <see cref="AugmentedMatrix"/>.</param>
/// <param name="Alpha">The α of that augmented matrix.</param>
/// <param name="Distance">How far the matrix that checks the solves may be from the one that was meant.</param>
/// <param name="IsGoodEnough">Whether a more robust solver would gain little.</param>
internal sealed record SolvedSystem(CheckedInverse Inverse, double? Alpha, double Distance, bool IsGoodEnough);
