using System.Text;
using System.Text.RegularExpressions;

namespace NormBound.Formats;

/// <summary>
/// How a pasted matrix starts: perhaps with a title or a prompt, with "A =" and with "array(", and then with a bracket.
/// </summary>
internal static partial class LiteralOpening
{
    private const int MostTitles = 2;
    private const string Prompt = @"(>>>|(In |Out)\[[0-9]+\]:)";

    public static bool Recognises(Glimpse file)
    {
        // This spares most tables the time that the patterns take to load.
        if (!file.Head.Contains((byte)'['))
            return false;

        string[] code = [.. file.Lines.Where(IsCode).Take(MostTitles + 2)];
        int first = Array.FindIndex(code, line => Opening().IsMatch(line) || !IsTitle(line));
        if (first is < 0 or > MostTitles || Opening().Match(code[first]) is not { Success: true } opening)
            return false;
        return opening.Length > 1 || !IsOfTable(code[first], code.ElementAtOrDefault(first + 1));
    }

    /// <summary>A line's start up to its first bracket. The group "call" is there if a function is named.</summary>
    [GeneratedRegex(
        $@"^({Prompt}\s*)?([A-Za-z_][\w.]*\s*(=|<-)\s*)?"
        + @"(?<call>(\w+\.)*(array|asarray|matrix|tensor|constant)\(\s*)?\[",
        RegexOptions.IgnoreCase)]
    public static partial Regex Opening();

    private static bool IsCode(string line) => !Comments.Starts(Encoding.Latin1.GetBytes(line));

    /// <summary>Words, or a command. An operator could apply to the matrix, so a title has none.</summary>
    private static bool IsTitle(string line) => Title().IsMatch(line);

    /// <summary>Tables have brackets too, as in "[mm]", "[0, 10)", and R's "[,1]" and "[1,]".</summary>
    private static bool IsOfTable(string line, string? nextLine)
    {
        if (!StartsWithNumber().IsMatch(line) || IsInterval().IsMatch(line))
            return true;

        int depth = 0;
        for (int i = 0; i < line.Length; i++)
        {
            depth += line[i] switch { '[' => 1, ']' => -1, _ => 0 };
            if (depth == 0)
                return IsFollowedByTable(line[(i + 1)..], nextLine);
        }

        return false;
    }

    private static bool IsFollowedByTable(string restOfLine, string? nextLine) =>
        restOfLine.Trim(' ', '\t', ',', ';') is not ([] or ['#' or '%', ..]) || nextLine is not (null or ['[', ..]);

    [GeneratedRegex($@"^({Prompt}.*|[A-Za-z_][\w .]*[:=]?)$")]
    private static partial Regex Title();

    [GeneratedRegex(@"^[\[\s]*($|[\]#%]|\(?[-+−]?(\.?[0-9]|true|false|nan|inf|null))", RegexOptions.IgnoreCase)]
    private static partial Regex StartsWithNumber();

    [GeneratedRegex(@"^\[[^(\[\]]*\)")]
    private static partial Regex IsInterval();
}
