namespace NormBound.Formats;

/// <summary>Pieces of messages.</summary>
internal static class Wording
{
    public static string Counted(long count, string thing) => count == 1 ? $"1 {thing}" : $"{count} {thing}s";

    /// <summary>A column by its name, or if it has none, by its place, which is given from 0.</summary>
    public static string Column(int place, string? name) =>
        string.IsNullOrEmpty(name) ? $"column {place + 1}" : $"the column {Quote(name)}";

    /// <summary>A place inside another, such as "sheet 'A', cell B2". Either may be unknown.</summary>
    public static string? Within(string? outer, string? inner) =>
        outer is null || inner is null ? outer ?? inner : $"{outer}, {inner}";
}
