namespace NormBound.Formats;

/// <summary>Chooses one of the files in a zip or tar archive, and passes on what is left of --name.</summary>
internal sealed class Members(Source source, IEnumerable<string> allPaths)
{
    private readonly string[] paths = [.. allPaths.Where(path => !path.EndsWith('/')).Distinct()];
    private readonly WantedName wanted = source.Wanted;

    /// <summary>What a message offers: the files that could be matrices, or if there is none, all.</summary>
    private string[] Offered
    {
        get
        {
            string[] files = [.. paths.Where(MemberPaths.IsVisibleFile)];
            string[] possible = [.. files.Where(MemberPaths.CouldBeMatrix)];
            return possible.Length > 0 ? possible : files;
        }
    }

    /// <summary>The member, if the wanted name is its name or leads into it; otherwise null.</summary>
    /// <param name="wanted">What is left of --name.</param>
    /// <param name="path">The member's path.</param>
    /// <param name="exactly">Whether only the whole path will do, which no other member can fit better.</param>
    public static ChosenMember? Match(WantedName wanted, string path, bool exactly)
    {
        if (wanted.Text is not string name)
            return MemberPaths.IsMain(path) ? Enter(wanted, path, wanted) : null;

        string folder = MemberPaths.Plain(path) + '/';
        if (MemberPaths.Plain(name).StartsWith(folder, StringComparison.Ordinal))
            return Enter(wanted, path, new WantedName(MemberPaths.Plain(name)[folder.Length..]));

        int? looseness = MemberPaths.Looseness(path, name);
        bool fits = exactly ? looseness == 0 : looseness is not null;
        return fits ? Enter(wanted, path, new WantedName(name) { IsSpent = true }) : null;
    }

    public Listing List() => new(source, paths.Select(path => new Listing.Entry(path)
    {
        Other = MemberPaths.CouldBeMatrix(path) && MemberPaths.IsVisibleFile(path)
            ? null
            : "by its name, a file of another kind",
    }));

    public ChosenMember Choose()
    {
        string[] named = BestNamed();
        if (named.Length == 1)
            return Match(wanted, named[0], exactly: false)!;
        if (named.Length > 1 && wanted.MustMatch)
            throw Names.NoChoice(source, named, named.Length, "array");

        string[] defaults = Defaults();
        if (defaults.Length != 1)
            throw NoChoice();
        return Enter(wanted, defaults[0], wanted with { IfUnused = wanted.IfUnused ?? NoChoice });
    }

    /// <summary>Warns if the member was not named, and another could be the matrix.</summary>
    public void Review(string chosen)
    {
        if (wanted.MustMatch)
            return;

        bool isMain = MemberPaths.IsMain(chosen);
        string[] others =
        [
            .. Offered.Where(path => path != chosen && !(isMain && MemberPaths.BelongsToMain(path, chosen))),
        ];
        if (others.Length > 0 && BestNamed().Length != 1)
            Names.WarnOfOthers(source, chosen, others);
    }

    public void ReviewNeighbours(MatrixData data, string chosen) =>
        Neighbours.Review(data, MemberPaths.AsKnown(chosen), paths.Select(MemberPaths.AsKnown));

    public MatrixFileException NoChoice()
    {
        string[] names = Array.ConvertAll(Offered, MemberPaths.AsKnown);
        return Names.NoChoice(source, names, found: 0, "array");
    }

    private static ChosenMember Enter(WantedName wanted, string path, WantedName inside) =>
        new(path, inside with { Prefix = $"{wanted.Prefix}{path}/" });

    /// <summary>The members that the wanted name fits most closely.</summary>
    private string[] BestNamed()
    {
        if (wanted.Text is not string name)
            return [];

        // A name that leads into a member has no looseness, and comes first.
        IEnumerable<string> fitting = paths.Where(path => Match(wanted, path, exactly: false) is not null);
        var closest = fitting.GroupBy(path => MemberPaths.Looseness(path, name) ?? -1).MinBy(group => group.Key);
        return closest is null ? [] : [.. closest];
    }

    private string[] Defaults()
    {
        string[] offered = Offered;
        string[] main = [.. offered.Where(MemberPaths.IsMain)];
        if (main.Length == 1)
            return main;
        string[] sure = [.. offered.Where(MemberPaths.IsSurelyMatrix)];
        return sure.Length > 0 ? sure : offered;
    }
}
