namespace NormBound.Formats;

/// <summary>One of the things in a file of many.</summary>
/// <param name="Name">What its user calls it.</param>
/// <param name="Options">The options that read it, or null if it is skipped.</param>
/// <param name="Reason">Why it is skipped.</param>
/// <param name="IsUnreadable">Whether it is skipped though it may be a matrix.</param>
internal sealed record ModelPart(string Name, ReadOptions? Options, string Reason = "", bool IsUnreadable = false)
{
    /// <summary>Whether it is skipped though it may be a convolution's kernel, of any number of dimensions.</summary>
    public bool IsKernel { get; init; }
}
