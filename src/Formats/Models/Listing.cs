namespace NormBound.Formats;

/// <summary>What a reader gives in a survey, in place of choosing: all that the file holds.</summary>
internal sealed class Listing(Source source, IEnumerable<Listing.Entry> entries) : MatrixData(source)
{
    /// <summary>The entries, with paths that lead to them from the user's file.</summary>
    public Entry[] Entries { get; } = [.. entries.Select(entry => entry.Within(source.Wanted.Prefix))];

    public static bool IsWanted(Source source) => source.Input.Options.IsSurvey && !source.Wanted.MustMatch;

    /// <summary>The array, if the file is just one. Its values are yet to be read.</summary>
    public Tensor? Array { get; private init; }

    public static Listing OfArray(Source source, Tensor array) =>
        new(source, [new Entry(Path: null) { Shape = array.Shape }]) { Array = array };

    public override LinearOperator Load() => throw new InvalidOperationException("A survey loads nothing.");

    /// <summary>One thing in a file. If nothing more is known of it, it has to be opened.</summary>
    /// <param name="Path">What --name calls it; null for the file itself.</param>
    public sealed record Entry(string? Path)
    {
        public long[]? Shape { get; init; }

        /// <summary>What it is, if it is plainly no matrix.</summary>
        public string? Other { get; init; }

        public Entry Within(string prefix) => Path is null ? this : this with { Path = prefix + Path };
    }
}
