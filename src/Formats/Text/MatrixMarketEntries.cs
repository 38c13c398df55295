using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>A Matrix Market file that lists entries by their places, or one triangle of an array.</summary>
internal sealed class MatrixMarketEntries : StreamableData
{
    private const int LeastBlockEntries = 1 << 16;

    private readonly MatrixMarket reader;
    private readonly MatrixMarketHeader header;
    private bool hasUpper;
    private bool hasLower;

    public MatrixMarketEntries(MatrixMarket reader)
        : base(reader.Lines.Source, reader.Header.Rows, reader.Header.Columns, byColumns: false)
    {
        (this.reader, header) = (reader, reader.Header);
        (Format, StoredEntries, IsComplex) = (header.Format, header.Entries, header.Field == Field.Complex);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override LinearOperator Load()
    {
        EntryList entries = NewList();
        while (Next(out MatrixEntry entry))
            entries.Add(entry.Row, entry.Column, entry.Real, entry.Imaginary);

        // Adding both would double the entry, and keeping one would drop the other.
        if (hasUpper && hasLower && entries.FindMirroredPair() is (int i, int j))
            throw Source.Fail($"entry ({i + 1}, {j + 1})", $"it is given together with ({j + 1}, {i + 1}), which the banner's symmetry already implies. Keep one triangle, or change the banner to general.");
        return entries.Build(0, header.Rows);
    }

    public override IEnumerable<RowBlock> Blocks()
    {
        // A block's products cost O(rows + columns), which its entries must pay for.
        int capacity = Math.Max(LeastBlockEntries, (header.Rows + header.Columns) / 4);
        bool mirrored = header.Symmetry != Symmetry.General, ordered = !mirrored;
        (EntryList entries, int least, int most) = (NewList(), int.MaxValue, -1);
        for (int lastRow = 0; Next(out MatrixEntry entry); lastRow = entry.Row)
        {
            (int row, int column) = (entry.Row, entry.Column);
            if (hasUpper && hasLower)
                throw reader.Lines.Fail("the file has entries on both sides of the diagonal, and --stream cannot check that none is given twice. Keep one triangle, or drop --stream.");

            // In row order a block waits for its last row to end, unless repeated entries make that row endless.
            ordered &= row >= lastRow && entries.Count <= (long)capacity + header.Columns;
            if (entries.Count >= capacity && (row != lastRow || !ordered))
            {
                yield return Block();
                (entries, least, most) = (NewList(), int.MaxValue, -1);
            }

            entries.Add(row, column, entry.Real, entry.Imaginary);
            int mirrorRow = mirrored ? column : row;
            (least, most) = (Math.Min(least, Math.Min(row, mirrorRow)), Math.Max(most, Math.Max(row, mirrorRow)));
        }

        if (entries.Count > 0)
            yield return Block();

        RowBlock Block() => new(Parts * least, entries.Build(least, most - least + 1), ordered);
    }

    private EntryList NewList() => new(Source.Input, header.Columns, IsComplex, header.Symmetry);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Next(out MatrixEntry entry)
    {
        if (!reader.Next(out entry))
            return false;
        if (header.Symmetry == Symmetry.General)
            return true;

        hasUpper |= entry.Row < entry.Column;
        hasLower |= entry.Row > entry.Column;
        if (entry.Row == entry.Column && header.Symmetry != Symmetry.Symmetric && (entry.Imaginary != 0 || (entry.Real != 0 && header.Symmetry == Symmetry.SkewSymmetric)))
            Source.Input.Note("the diagonal breaks the symmetry that the banner names, and was kept as written");
        return true;
    }
}
