namespace NormBound.Tests;

/// <summary>How a frequency is to stand to its bound.</summary>
internal enum FindingKind
{
    AtMost,
    Equal,

    /// <summary>Above it, and significantly so.</summary>
    Control,
}

/// <summary>One comparison of a frequency with its bound.</summary>
/// <param name="Kind">What was tested.</param>
/// <param name="Claim">One of <see cref="Claims"/>.</param>
/// <param name="Case">The spectrum or the matrix, in words.</param>
/// <param name="Events">How often the event happened.</param>
/// <param name="Trials">How often it could have.</param>
/// <param name="Bound">The probability that the frequency was compared with.</param>
/// <param name="Chance">The chance of so large a departure, if the probability is just the bound.</param>
/// <param name="Holds">Whether the comparison passed.</param>
internal sealed record Finding(
    FindingKind Kind, string Claim, string Case, long Events, long Trials, double Bound, double Chance, bool Holds)
{
    /// <summary>A claim is nearer to failing at a smaller chance, and a control at a larger one.</summary>
    public bool IsCloserThan(Finding other)
    {
        if (Holds != other.Holds)
            return !Holds;
        return Kind == FindingKind.Control ? Chance > other.Chance : Chance < other.Chance;
    }
}
