namespace NormBound.Formats;

/// <summary>Entries by the keys of their rows and columns, in a file that shows its shape only at its end.</summary>
internal sealed class KeyedEntries(Source source)
{
    private readonly ChunkedList<Entry> entries = new(source.Input);

    // Empty until the first complex value, and from then on as long as the entries.
    private readonly ChunkedList<double> imaginaryParts = new(source.Input);

    /// <summary>How many of the first entries have turned out to be a header. The entries must then be real.</summary>
    public int Skipped { get; set; }

    public int Count => entries.Count - Skipped;

    public bool IsComplex => imaginaryParts.Count > 0;

    public IEnumerable<uint> RowKeys => All.Select(entry => entry.Row);

    public IEnumerable<uint> ColumnKeys => All.Select(entry => entry.Column);

    private IEnumerable<Entry> All => entries.Chunks.SelectMany(chunk => chunk).Skip(Skipped);

    public void Add(uint row, uint column, double real, double imaginary = 0)
    {
        if (imaginary != 0 || IsComplex)
        {
            while (imaginaryParts.Count < entries.Count)
                imaginaryParts.Add(0);
            imaginaryParts.Add(imaginary);
        }

        entries.Add(new Entry(row, column, real));
    }

    /// <summary>The operator. The entries are given up as it is made.</summary>
    public LinearOperator Build(Axis rows, Axis columns, Symmetry symmetry, RepeatedEntries.Rule? repeats = null)
    {
        Limits.CheckShape(source, null, rows.Side, columns.Side, Count);
        if (rows.IsRenumbered || columns.IsRenumbered)
            source.Input.Note("numbered the rows and columns anew, without the empty ones; that keeps the norm");

        var placed = new EntryList(source, columns.Side, IsComplex, symmetry) { Repeats = repeats };
        using IEnumerator<double> parts = imaginaryParts.Drain().SelectMany(chunk => chunk).GetEnumerator();
        foreach (Entry entry in entries.Drain().SelectMany(chunk => chunk).Skip(Skipped))
        {
            double imaginary = parts.MoveNext() ? parts.Current : 0;
            placed.Add(rows.PlaceOf(entry.Row), columns.PlaceOf(entry.Column), entry.Real, imaginary);
        }

        return placed.Build(0, rows.Side);
    }

    private readonly record struct Entry(uint Row, uint Column, double Real);
}
