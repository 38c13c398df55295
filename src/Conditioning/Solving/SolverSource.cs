namespace NormBound.Conditioning;

/// <summary>Gives a solver for the <see cref="AugmentedMatrix"/> with this α, or null if it breaks down.</summary>
internal delegate Solver? AugmentedSolvers(double alpha);

/// <summary>
/// The ways to solve with one matrix, from the cheapest to the most robust. Each is factorised only when it is asked
/// for. No promise rests on any of them.
/// </summary>
internal abstract class SolverSource
{
    /// <summary>For a square matrix.</summary>
    public abstract IEnumerable<Solver> ForSquare();

    /// <summary>For one with more rows than columns.</summary>
    public abstract IEnumerable<AugmentedSolvers> ForTall();

    /// <summary>
    /// A solver for a matrix near the augmented one, which is not singular even if A is, and whose solutions do not
    /// overflow. It serves only to find a vector with a small gain.
    /// </summary>
    public virtual Solver? ForNearlySingular() => null;
}
