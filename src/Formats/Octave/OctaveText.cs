namespace NormBound.Formats;

/// <summary>
/// Lists the variables of Octave's text format. Each starts with lines such as "# name: A" and "# type: matrix", and
/// its data follow. The data of a struct or a cell array are more variables.
/// </summary>
internal sealed class OctaveText(OctaveLines lines)
{
    private readonly Source source = lines.Source;

    public static bool Recognises(string[] lines)
    {
        string[] comments = [.. lines.TakeWhile(line => line[0] is '#' or '%').Select(line => line[1..].TrimStart())];
        int name = Array.FindIndex(comments, comment => comment.StartsWith("name: ", StringComparison.Ordinal));
        string next = comments.ElementAtOrDefault(name + 1) ?? "";
        return name >= 0 && next.StartsWith("type: ", StringComparison.Ordinal);
    }

    public static MatrixData Locate(Source source) =>
        Variables.OpenInOrder(source, each => new OctaveText(new OctaveLines(each)).List());

    private IEnumerable<Variable> List()
    {
        while (lines.NextName() is string name)
        {
            foreach (Variable variable in List(name, depth: 0))
                yield return variable;
        }
    }

    private IEnumerable<Variable> List(string path, int depth)
    {
        Variable.RequireShallow(source, depth);
        string type = lines.Require("type").Replace("global ", "");
        if (type is "string" or "sq_string" or "null_string" or "null_sq_string")
        {
            lines.SkipStrings();
            return [Variable.Unread(source, path, VariableKind.NoNumbers, "text")];
        }

        return type switch
        {
            "cell" => ListCells(ReadCount(), index => Variable.CellPath(path, index), depth),
            "scalar struct" or "struct" => ListFields(path, isArray: type == "struct", depth),
            "lazy_index" => ListCells(1, _ => path, depth),
            "range" or "double_range" => [Variable.Unread(source, path, VariableKind.Vector, "a range")],
            _ when OctaveMatrix.Describe(lines, path, type) is Variable numbers => [numbers],
            _ => [SkipObject(path, type, depth)],
        };
    }

    private long ReadCount() => ArrayShape.Count(lines.ReadShape());

    private IEnumerable<Variable> ListCells(long count, Func<long, string> pathOf, int depth) =>
        Parts(count).SelectMany((_, index) => List(pathOf(index), depth + 1));

    /// <summary>Goes to each part of a cell array or a struct in turn, and gives its name.</summary>
    private IEnumerable<string> Parts(long count) =>
        Enumerable.Range(0, int.CreateSaturating(count)).Select(_ => lines.RequireName());

    /// <summary>In an array of structs each field is a cell array, with a cell for each struct.</summary>
    private IEnumerable<Variable> ListFields(string path, bool isArray, int depth)
    {
        if (lines.IsAt("ndims"))
            lines.ReadShape();
        return Parts(lines.RequireCount("length"))
            .SelectMany(field => isArray ? ListOfEach(path, field, depth) : List($"{path}.{field}", depth + 1));
    }

    private IEnumerable<Variable> ListOfEach(string path, string field, int depth)
    {
        lines.Require("type");
        long count = ReadCount();
        return ListCells(count, index => Variable.FieldPath(path, index, count, field), depth);
    }

    /// <summary>An object's fields and what a function has captured are no variables of the file.</summary>
    private Variable SkipObject(string path, string type, int depth)
    {
        long parts = lines.SkipTo("length") ? lines.RequireCount("length") : 0;
        _ = ListCells(parts, _ => path, depth).LastOrDefault();

        bool isEmptyOrFunction = type is "function handle" or "inline function" or "null_matrix";
        VariableKind kind = isEmptyOrFunction ? VariableKind.NoNumbers : VariableKind.Opaque;
        return Variable.Unread(source, path, kind, $"of Octave's type {Quote(type)}");
    }
}
