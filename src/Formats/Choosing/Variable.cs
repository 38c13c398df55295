namespace NormBound.Formats;

/// <summary>Something with a name in a file of several: a variable, a field, a dataset or a sheet.</summary>
/// <param name="Path">What --name calls it, such as <c>Problem.A</c>.</param>
/// <param name="Kind">How likely it is to be the matrix.</param>
/// <param name="Open">Reads up to its first entry, or refuses. It works only until the next variable is listed.</param>
internal sealed record Variable(string Path, VariableKind Kind, Func<MatrixData> Open)
{
    /// <summary>As MATLAB and Octave name them.</summary>
    public static readonly string[] IntegerClasses =
        ["int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64"];

    /// <summary>A variable that is refused if it is chosen.</summary>
    /// <param name="source">The file.</param>
    /// <param name="path">What --name calls it.</param>
    /// <param name="kind">How likely it is to be the matrix.</param>
    /// <param name="what">What it is, in words that follow "it is".</param>
    public static Variable Unread(Source source, string path, VariableKind kind, string what)
    {
        string cause = $"it is {what}, which is not read. Choose a matrix of numbers with --name, or save it as one.";
        return new Variable(path, kind, () => throw source.Fail(Place(path), cause));
    }

    public static string Place(string path) => $"variable {Names.QuoteName(path)}";

    /// <summary>The kind of an array of numbers.</summary>
    public static VariableKind KindOf(IReadOnlyList<long> shape)
    {
        if (shape.Contains(0))
            return VariableKind.NoNumbers;
        return shape.Count(side => side > 1) switch
        {
            0 => VariableKind.Scalar,
            1 => VariableKind.Vector,
            _ => VariableKind.Matrix,
        };
    }

    /// <summary>The path of an element of a cell array, as MATLAB writes it.</summary>
    public static string CellPath(string path, long index) => $"{path}{{{index + 1}}}";

    /// <summary>The path of a field of a struct, or of one element of an array of structs.</summary>
    public static string FieldPath(string path, long index, long count, string field) =>
        count == 1 ? $"{path}.{field}" : $"{path}({index + 1}).{field}";

    public static void RequireShallow(Source source, int depth)
    {
        if (depth <= Limits.StructDepth)
            return;
        throw source.Fail(
            null, $"its contents are nested more than {Limits.StructDepth} levels deep. Save the matrix on its own.");
    }
}
