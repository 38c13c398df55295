namespace NormBound.Formats;

/// <summary>
/// A sparse matrix by rows or by columns, as SciPy and MATLAB store it: where each line starts, and the index of each
/// entry within its line. The arrays may be longer than the last line needs.
/// </summary>
internal sealed record CompressedLines(int Lines, int LineLength, int[] Starts, int[] Indices)
{
    public int Entries => Starts[^1];

    /// <summary>What is wrong with the arrays, for a message; null if nothing is.</summary>
    public string? Fault(long values)
    {
        bool startsFit = Starts.Length == Lines + 1 && Starts[0] == 0 && IndexScans.IsAscending<int>(Starts);
        if (!startsFit || Entries > Indices.Length || Entries > values)
            return "the starts of its rows or columns do not rise from 0 to the number of entries";

        int bad = Indices.AsSpan(0, Entries).IndexOfAnyExceptInRange(0, LineLength - 1);
        return bad < 0 ? null : $"entry {bad} has the index {Indices[bad]}, outside 0 to {LineLength - 1}";
    }

    /// <summary>Each entry's line, its index within the line, and its place in the arrays.</summary>
    public IEnumerable<(int Line, int Index, int Place)> Places() =>
        from line in Enumerable.Range(0, Lines)
        from place in Enumerable.Range(Starts[line], Starts[line + 1] - Starts[line])
        select (line, Indices[place], place);

    /// <summary>The operator, which takes the arrays over. A complex entry is two values in a row.</summary>
    public LinearOperator Build(Source source, double[] values, bool isComplex, bool byColumns)
    {
        if (isComplex)
            return BuildComplex(source, values, byColumns);

        source.Input.RequireMemoryForVectors(Limits.VectorBytesPerIndex * ((double)Lines + LineLength));
        SparseOperator stored = RepeatedEntries.Build(source, LineLength, Starts, Indices, values);
        return byColumns ? stored.Transpose() : stored;
    }

    private LinearOperator BuildComplex(Source source, double[] values, bool byColumns)
    {
        var entries = new EntryList(source, byColumns ? Lines : LineLength, isComplex: true);
        foreach ((int line, int index, int k) in Places())
            entries.Add(byColumns ? index : line, byColumns ? line : index, values[2 * k], values[(2 * k) + 1]);
        return entries.Build(0, byColumns ? LineLength : Lines);
    }
}
