namespace NormBound.Formats;

/// <summary>The arrays of a sparse matrix that were saved one by one. They are recognised only to say so.</summary>
internal static class SparseParts
{
    private const string Recipe = "Put them together in Python with scipy.sparse.csr_matrix((data, indices, indptr)), "
        + "or coo_matrix((data, (row, col))), and save that with scipy.sparse.save_npz";

    // The names of the parts, behind any prefix that they share: SciPy's, PyTorch's and Octave's.
    private static readonly (string[] Parts, string Recipe)[] Layouts =
    [
        (["indptr", "indices", "data"], Recipe),
        (["row", "col", "data"], Recipe),
        (["rows", "cols", "values"], Recipe),
        (["crow_indices", "col_indices", "values"], Recipe),
        (["cidx", "ridx", "data"], "Convert it in Octave: s = load(FILE); save -v7 A.mat -struct s"),
    ];

    /// <summary>What to say if the names have all the parts of a sparse matrix; otherwise null.</summary>
    /// <param name="names">The names.</param>
    /// <param name="part">A name that must be among those parts, or null for any.</param>
    public static string? Among(IEnumerable<string> names, string? part = null)
    {
        HashSet<string> all = [.. names];
        foreach ((string[] parts, string recipe) in Layouts)
        {
            IEnumerable<string[]> candidates = all
                .Where(name => name.EndsWith(parts[0], StringComparison.Ordinal))
                .Select(name => Array.ConvertAll(parts, each => name[..^parts[0].Length] + each));
            string[]? found = candidates.FirstOrDefault(set => all.IsSupersetOf(set) && set.Contains(part ?? set[0]));
            if (found is not null)
                return $"{Names.List(found)} are the parts of a sparse matrix, which is not read in parts. {recipe}";
        }

        return null;
    }
}
