namespace NormBound.Formats;

/// <summary>Chooses one of a file's variables: the one that is named, or else the only one that is a matrix.</summary>
internal sealed class Variables
{
    // A cell array can have millions of elements. This many of a kind are enough to refuse and to list some.
    private const int MostKeptOfAKind = 10_000;

    // Where the files of the SuiteSparse collection keep their matrix.
    private const string CollectionMatrix = "Problem.A";

    private readonly Source source;
    private readonly string kind;
    private readonly List<Listed> kept = [];

    private Variables(Source source, IEnumerable<Variable> variables, string kind)
    {
        this.source = source;
        this.kind = kind;
        Dictionary<VariableKind, int> counts = [];
        foreach ((int place, Variable variable) in variables.Index())
        {
            int count = counts.GetValueOrDefault(variable.Kind) + 1;
            counts[variable.Kind] = count;
            if (count <= MostKeptOfAKind || variable.Path == source.Wanted.Text)
                kept.Add(new Listed(place, variable));
        }
    }

    /// <summary>For a file whose variables can be opened in any order.</summary>
    /// <param name="source">The file.</param>
    /// <param name="variables">All that it holds.</param>
    /// <param name="kind">What messages call them, such as "dataset".</param>
    public static MatrixData Open(Source source, IEnumerable<Variable> variables, string kind)
    {
        if (Listing.IsWanted(source))
            return List(source, variables);
        var all = new Variables(source, variables, kind);
        return all.Open(all.Choose().Variable);
    }

    /// <summary>For a file that is read from its start: once to list the variables, and then up to the one.</summary>
    public static MatrixData OpenInOrder(Source source, Func<Source, IEnumerable<Variable>> list)
    {
        if (Listing.IsWanted(source))
            return List(source, list(source));
        Source first = HeldCopy.ForRereading(source);
        var all = new Variables(first, list(first), "variable");
        Listed chosen = all.Choose();

        Variable? again = list(first.Reread()).ElementAtOrDefault(chosen.Place);
        if (again is null || again.Path != chosen.Variable.Path)
            throw source.Input.Changed();
        return all.Open(again);
    }

    private static Listing List(Source source, IEnumerable<Variable> variables) =>
        new(source, variables.Select(variable => new Listing.Entry(variable.Path)
        {
            Other = variable.Kind switch
            {
                VariableKind.Scalar => "a single value",
                VariableKind.NoNumbers => "text, a function, or an empty array",
                _ => null,
            },
        }));

    /// <summary>A struct's field may be written with a point or a slash, and a path may start at the root.</summary>
    private static string Plain(string path) => path.TrimStart('/').Replace('/', '.');

    private static bool LiesIn(string path, string name) =>
        path.StartsWith(name, StringComparison.Ordinal) && path.AsSpan(name.Length) is ['.' or '{' or '(', ..];

    private static string[] PathsOf(IEnumerable<Listed> some) =>
        [.. some.OrderBy(each => each.Variable.Kind).Select(each => each.Variable.Path)];

    private MatrixData Open(Variable variable)
    {
        MatrixData data = variable.Open();
        Neighbours.Review(data, variable.Path, PathsOf(kept));
        return data;
    }

    private Listed Choose()
    {
        WantedName wanted = source.Wanted;
        List<Listed> named = wanted.Text is null ? [] : Named(wanted.Text);
        if (named.Count == 1)
            return named[0];
        if (named.Count == 0 && wanted.MustMatch)
            throw NoChoice(kept, found: 0);
        return Default(named.Count == 0 ? kept : named, named.Count);
    }

    /// <summary>The variable of this path; or else those inside it; or else those whose path ends in it.</summary>
    private List<Listed> Named(string name)
    {
        string plain = Plain(name);
        Func<string, bool>[] fits =
        [
            path => path == name,
            path => Plain(path) == plain,
            path => LiesIn(Plain(path), plain),
            path => Plain(path).EndsWith('.' + plain, StringComparison.Ordinal),
        ];
        foreach (Func<string, bool> fit in fits)
        {
            List<Listed> found = kept.FindAll(each => fit(each.Variable.Path));
            if (found.Count > 0)
                return found;
        }

        return [];
    }

    private Listed Default(List<Listed> offered, int found)
    {
        if (offered.Count == 0)
            throw NoChoice(offered, found);
        if (offered.DistinctBy(each => each.Variable.Path).Count() < offered.Count)
            throw NameIsRepeated();

        List<Listed> likeliest = offered.FindAll(each => each.Variable.Path == CollectionMatrix);
        bool isCollection = likeliest.Count == 1;
        if (!isCollection)
        {
            VariableKind best = offered.Min(each => each.Variable.Kind);
            likeliest = offered.FindAll(each => each.Variable.Kind == best);
        }

        Listed chosen = likeliest[0];
        if (likeliest.Count > 1)
            throw NoChoice(offered, found);

        // The collection's other fields are known to be right-hand sides and the like.
        IEnumerable<Listed> rivals = offered
            .Where(each => each != chosen && each.Variable.Kind < VariableKind.Axis)
            .Where(each => !isCollection || !LiesIn(each.Variable.Path, "Problem"));
        string[] others = PathsOf(rivals);
        if (others.Length > 0)
            Names.WarnOfOthers(source, chosen.Variable.Path, others);
        return chosen;
    }

    private MatrixFileException NoChoice(List<Listed> offered, int found)
    {
        string[] paths = PathsOf(offered.Where(each => each.Variable.Kind != VariableKind.NoNumbers));
        return Names.NoChoice(source, paths, found, kind);
    }

    private MatrixFileException NameIsRepeated() => source.Fail(
        null, $"two {kind}s have one name, as after appending to the file. Save the matrix in a file of its own.");

    /// <summary>A variable with its place in the file's order.</summary>
    private sealed record Listed(int Place, Variable Variable);
}
