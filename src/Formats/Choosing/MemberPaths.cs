namespace NormBound.Formats;

/// <summary>What the path of an archive's member says of it.</summary>
internal static class MemberPaths
{
    private static readonly string[] MatrixExtensions = [".npy", ".mtx", ".mtx.gz", ".csv", ".tsv", ".safetensors"];

    private static readonly string[] OtherExtensions =
    [
        ".md", ".rst", ".html", ".htm", ".pdf", ".doc", ".docx", ".rtf", ".tex", ".bib", ".png", ".jpg", ".jpeg",
        ".gif", ".svg", ".py", ".r", ".sh", ".ipynb", ".yaml", ".yml", ".toml", ".ini", ".xml", ".log", ".md5",
        ".sha256", ".index.json",
    ];

    private static readonly string[] OtherNames =
    [
        "license", "licence", "copying", "notice", "authors", "citation", "changelog", "config.json", "metadata.json",
        "thumbs.db", "desktop.ini",
    ];

    /// <summary>
    /// False for a folder, for what macOS adds to an archive, and for a hidden file that is no array.
    /// </summary>
    public static bool IsVisibleFile(string path) => Path.GetFileName(path) switch
    {
        [] or ['.', '_', ..] => false,
        ['.', ..] => path.EndsWith(".npy", StringComparison.Ordinal),
        _ => true,
    };

    /// <summary>Whether its extension is one of those that are seldom anything but a matrix.</summary>
    public static bool IsSurelyMatrix(string path) => Stem(path) != path;

    public static bool CouldBeMatrix(string path)
    {
        string name = Path.GetFileName(path);
        bool hasOtherExtension = OtherExtensions.Any(end => name.EndsWith(end, StringComparison.OrdinalIgnoreCase));

        // LICENSE-MIT is no matrix, but citation_network.txt may be.
        bool hasOtherName = name.StartsWith("readme", StringComparison.OrdinalIgnoreCase)
            || OtherNames.Intersect([name, name.Split('.', '-')[0]], StringComparer.OrdinalIgnoreCase).Any();
        return IsSurelyMatrix(path) || !(hasOtherExtension || hasOtherName);
    }

    /// <summary>The SuiteSparse collection keeps the matrix NAME in NAME/NAME.mtx or NAME/NAME.rb.</summary>
    public static bool IsMain(string path) =>
        path.Split('/') is [.., var folder, var file] && (file == folder + ".mtx" || file == folder + ".rb");

    /// <summary>Beside its main matrix the collection keeps right-hand sides and the like, as NAME_b.mtx.</summary>
    public static bool BelongsToMain(string path, string main)
    {
        string stem = Path.ChangeExtension(main, null);
        return path.StartsWith(stem + '_', StringComparison.Ordinal) || path == stem + ".txt";
    }

    /// <summary>How loosely a name fits the path: 0 if it is the path, and null if it does not fit.</summary>
    public static int? Looseness(string path, string name)
    {
        path = Plain(path);
        string stem = Stem(path);
        string[] spellings =
        [
            path,
            stem,
            Path.GetFileName(path),
            Path.GetFileName(stem),
            Path.ChangeExtension(path, null),
            Path.GetFileNameWithoutExtension(path),
        ];
        int place = Array.IndexOf(spellings, Plain(name));
        return place < 0 ? null : place;
    }

    /// <summary>tar keeps the "./" with which a file was named to it, and Windows writes backslashes.</summary>
    public static string Plain(string path) => (path is ['.', '/', .. var rest] ? rest : path).Replace('\\', '/');

    /// <summary>NumPy stores the array x as x.npy, and its user knows it as x.</summary>
    public static string AsKnown(string path) => path.EndsWith(".npy", StringComparison.Ordinal) ? Stem(path) : path;

    /// <summary>The path without its extension, if that is a matrix's.</summary>
    private static string Stem(string path)
    {
        string? extension = Array.Find(MatrixExtensions, end => path.EndsWith(end, StringComparison.OrdinalIgnoreCase));
        return path[..^(extension?.Length ?? 0)];
    }
}
