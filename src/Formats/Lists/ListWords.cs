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
    public static bool NamesEdges(string name) =>
        Regex.IsMatch(name.ToLowerInvariant(), "(?<![a-z])edge(s|.?index|.?list)(?![a-z])[^/.]*$");

    /// <summary>The collections SNAP and KONECT say in a comment what a file is.</summary>
    public static bool TellsOfGraph(string comment) =>
        comment.Split(' ', '\t', ':') is ["sym" or "asym" or "bip" or "nodes" or "fromnodeid", _, ..]
            or ["directed" or "undirected", "graph", ..];

    public static bool TellsOfTwoKindsOfNode(string comment) => comment.StartsWith("bip ", StringComparison.Ordinal);

    public static bool IsNumber(string cell) => CellParser.IsNumber(Encoding.UTF8.GetBytes(cell));

    private static bool AreInOrder(string first, string second)
    {
        if ((first.ToLowerInvariant(), second.ToLowerInvariant()) is ("i", "j") or ("u", "v"))
            return true;
        return Ends.Any(ends => first.StartsWith(ends.First, StringComparison.OrdinalIgnoreCase)
            && second.StartsWith(ends.Second, StringComparison.OrdinalIgnoreCase));
    }
}
