using NormBound.Methods;

namespace NormBound.Cli;

/// <summary>All that is printed of one matrix.</summary>
internal sealed record FileEstimate(string Name, Outcome Outcome, FileFacts File)
{
    /// <summary>Whether each note and warning starts with its own file, as those of several shards do.</summary>
    public bool RemarksNameTheirFiles { get; init; }
}
