namespace NormBound.Formats;

/// <summary>The names in a file, as messages show them.</summary>
internal static class Names
{
    // How much a message shows: the names in a list, and the characters of a path or of a name.
    private const int MostListed = 30;
    private const int MostListedAsSkipped = 5;
    private const int LongestQuotedPath = 100;
    private const int LongestQuotedName = 250;

    /// <summary>A member's path, for a message.</summary>
    public static string QuotePath(string path) => Quote(path, LongestQuotedPath);

    /// <summary>A name that --name takes, for a message.</summary>
    public static string QuoteName(string name) => Quote(name, LongestQuotedName);

    /// <summary>The refusal of a source in which none of the names, or several, are the wanted one.</summary>
    /// <param name="source">The file that holds the names.</param>
    /// <param name="names">What --name could choose.</param>
    /// <param name="found">How many of them the wanted name fits.</param>
    /// <param name="kind">What the names stand for, such as "array".</param>
    public static MatrixFileException NoChoice(Source source, IReadOnlyList<string> names, int found, string kind)
    {
        if (names.Count == 0)
            return source.Fail(null, "it holds no matrix. Check that it is the right file.");

        WantedName wanted = source.Wanted;
        string howMany = found == 0 ? "no" : "more than one";
        string cause = wanted.MustMatch
            ? $"{howMany} {kind} is named {QuoteName(wanted.Text!)}"
            : $"it holds {names.Count} {kind}s";
        if (SparseParts.Among(names) is string parts)
            return source.Fail(null, $"{cause}; {parts}. Or choose another with --name: {Choices(wanted, names)}.");
        return source.Fail(null, $"{cause}. Choose one with --name: {Choices(wanted, names)}.");
    }

    /// <summary>Says that the default was read, though something else could be the matrix.</summary>
    public static void WarnOfOthers(Source source, string chosen, IReadOnlyList<string> others)
    {
        string prefix = source.Wanted.Prefix;
        string list = List([.. others.Select(name => prefix + name)]);
        source.Input.Warn($"read {QuoteName(prefix + chosen)}, but it also holds {list}. Say which with --name");
    }

    public static string Choices(WantedName wanted, IReadOnlyList<string> names)
    {
        // A model has hundreds of tensors, so those that resemble the wanted name come first.
        IEnumerable<string> ordered = names.OrderByDescending(name => Resembles(name, wanted.Text));
        string list = List([.. ordered.Select(name => wanted.Prefix + name)], MostListed);
        return names.Count <= MostListed ? list : $"{list} (give part of a name to see its matches)";
    }

    public static string List(string[] names, int most = MostListedAsSkipped)
    {
        string list = string.Join(", ", names.Take(most).Select(QuoteName));
        return names.Length <= most ? list : $"{list} and {names.Length - most} more";
    }

    private static bool Resembles(string name, string? wanted) =>
        wanted is not null && name.Contains(wanted, StringComparison.OrdinalIgnoreCase);
}
