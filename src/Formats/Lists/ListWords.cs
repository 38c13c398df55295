using System.Text;
using System.Text.RegularExpressions;

namespace NormBound.Formats;

/// <summary>The words by which a list of entries or edges makes itself known.</summary>
internal static class ListWords
{
    // What the names of the first two columns start with.
    private static readonly (string First, string Second)[] Ends =
    [
        ("row", "col"), ("source", "target"), ("source", "dest"), ("src", "dst"), ("src", "dest"), ("src", "tgt"),
        ("from", "to"), ("head", "tail"), ("origin", "dest"), ("node", "node"), ("vertex", "vertex"),
        ("user", "item"), ("user", "movie"), ("user", "product"),
    ];

    /// <summary>
    /// Whether these are the names of an entry's row and column, or of an edge's ends, in either order.
    /// </summary>
    public static bool NameEnds(string first, string second) => AreInOrder(first, second) || AreInOrder(second, first);

    /// <summary>An array's name such as edge_index, edges or edgelist.</summary>
    public static bool NamesEdges(string name) => HasWord(name, "edge(s|.?index|.?list)(?!.*/)");

    public static bool NamesWeight(string name) => HasWord(name, "(edge)?weights?|^(w|wt)$");

    public static bool NamesValue(string name) => HasWord(name, "^(val|values?)$");

    /// <summary>A time may be when an edge was made, or how long it takes. A label may be its sign.</summary>
    public static bool NamesTimeOrLabel(string name) =>
        HasWord(name, "time|year|month|day|^(t|key|index|label|type)$");

    public static bool NamesNoWeight(string name) => HasWord(name, "time.?stamp|date(time)?|^(ts|id|edge.?id)$");

    /// <summary>The collections SNAP and KONECT say in a comment what a file is.</summary>
    public static bool TellsOfGraph(string comment) =>
        comment.Split(' ', '\t', ':') is ["nodes" or "fromnodeid", _, ..] or ["directed" or "undirected", "graph", ..]
        || IsOfKonect(comment);

    public static bool IsOfKonect(string comment) => comment.Split(' ', '\t') is ["sym" or "asym" or "bip", _, ..];

    public static bool TellsOfTwoKindsOfNode(string comment) => comment.StartsWith("bip ", StringComparison.Ordinal);

    /// <summary>Seconds or milliseconds since 1970, from about 1980 to 2033.</summary>
    public static bool IsTimestamp(double number) => number is (> 3e8 and < 2e9) or (> 3e11 and < 2e12);

    public static bool IsNumber(string cell) => CellParser.IsNumber(Encoding.UTF8.GetBytes(cell));

    private static bool HasWord(string name, string words) =>
        name.Length > 0 && Regex.IsMatch(name.ToLowerInvariant(), $"(?<![a-z])({words})(?![a-z])");

    private static bool AreInOrder(string first, string second)
    {
        if ((first.ToLowerInvariant(), second.ToLowerInvariant()) is ("i", "j") or ("u", "v"))
            return true;
        return Ends.Any(ends => first.StartsWith(ends.First, StringComparison.OrdinalIgnoreCase)
            && second.StartsWith(ends.Second, StringComparison.OrdinalIgnoreCase));
    }
}
