namespace NormBound.Formats;

/// <summary>Chooses one member of an archive.</summary>
internal static class Members
{
    private const int MostListed = 30;

    private static readonly string[] Extensions = [".npy", ".mtx", ".mtx.gz", ".csv", ".tsv", ".safetensors"];

    /// <summary>The members whose names say that they are matrices, or if there is none, every file. macOS adds a hidden twin of each.</summary>
    public static string[] Candidates(IReadOnlyList<string> paths)
    {
        string[] files = [.. paths.Where(path => !path.EndsWith('/') && !Path.GetFileName(path).StartsWith("._", StringComparison.Ordinal))];
        return files.Where(path => Stem(path) != path).ToArray() is [_, ..] matrices ? matrices : files;
    }

    /// <summary>The SuiteSparse collection keeps the matrix NAME in NAME/NAME.mtx, beside right-hand sides and the like.</summary>
    public static bool IsMain(string path) => path.Split('/') is [.., var folder, var file] && file == folder + ".mtx";

    public static bool Matches(string path, string name) => path == name || Stem(path) == name || Path.GetFileName(path) == name || Path.GetFileName(Stem(path)) == name;

    /// <summary>The place of the only name, or of the one that the user gave.</summary>
    public static int Choose(Source source, IReadOnlyList<string> names, string? wanted, Func<string, string, bool> matches)
    {
        int[] found = [.. Enumerable.Range(0, names.Count).Where(i => wanted is null || matches(names[i], wanted))];
        if (found.Length > 1 && found.Where(i => Stem(names[i]) == wanted || names[i] == wanted).ToArray() is [int exact])
            return exact;
        return found.Length == 1 ? found[0] : throw NoChoice(source, names, wanted, found.Length);
    }

    public static MatrixFileException NoChoice(Source source, IReadOnlyList<string> names, string? wanted, int found)
    {
        if (names.Count == 0)
            return source.Fail(null, "the archive holds no matrix. Check that it is the right file.");

        // A model has hundreds of tensors, so those that resemble the wanted name come first.
        IEnumerable<string> listed = names.OrderBy(name => wanted is null || !name.Contains(wanted, StringComparison.OrdinalIgnoreCase)).Take(MostListed);
        string list = string.Join(", ", listed.Select(name => Quote(name.EndsWith(".npy", StringComparison.Ordinal) ? Stem(name) : name, 120)))
            + (names.Count > MostListed ? $" and {names.Count - MostListed} more (give part of a name to see its matches)" : "");
        string cause = wanted is null ? (names.Count == 1 ? "finding its matrix would take a second pass" : $"it holds {names.Count} arrays") : $"{(found == 0 ? "no" : "more than one")} array is named {Quote(wanted, 120)}";
        return source.Fail(null, $"{cause}. Choose one with --name: {list}.");
    }

    private static string Stem(string path) =>
        Extensions.FirstOrDefault(extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase)) is string ending ? path[..^ending.Length] : path;
}
