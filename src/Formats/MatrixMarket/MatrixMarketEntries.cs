using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>A Matrix Market file that lists entries by their places, or one triangle of an array.</summary>
internal sealed class MatrixMarketEntries : StreamableData
{
    private const int LeastBlockEntries = 1 << 16;

    // A block's products cost O(rows + columns), which its entries must pay for: each for at most this many.
    private const int MostSidePerEntry = 4;

    private readonly MatrixMarket reader;
    private readonly MatrixMarketHeader header;
    private readonly Triangles triangles;

    public MatrixMarketEntries(MatrixMarket reader)
        : base(reader.Lines.Source, reader.Header.Rows, reader.Header.Columns, byColumns: false)
    {
        this.reader = reader;
        header = reader.Header;
        triangles = new Triangles(Source, header.Symmetry);
        Format = header.Format;
        StoredEntries = header.Entries;
        IsComplex = header.IsComplex;
    }

    public override bool IsAlwaysInRowOrder => false;

    public override ErrorBound ExpectedError
    {
        get
        {
            // The longest row is guessed at a few times the average.
            const double Unevenness = 4;
            double perRow = Math.Min(header.Columns, Math.Ceiling(Unevenness * header.Entries / header.Rows));
            double perColumn = Math.Min(header.Rows, Math.Ceiling(Unevenness * header.Entries / header.Columns));
            double depth = Math.Max(perRow, perColumn);
            long moreBlocks = header.Entries / LeastBlockEntries;
            return ErrorBound.OfSums(header.Rows, header.Columns, perRow, perColumn, depth)
                .Rounded(StreamedError.RoundingsPerBlock * moreBlocks);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override LinearOperator Load()
    {
        EntryList entries = NewList();
        while (Next(out MatrixMarketEntry entry))
            entries.Add(entry.Row, entry.Column, entry.Real, entry.Imaginary);

        triangles.RequireNoMirroredPair(entries);
        return entries.Build(0, header.Rows);
    }

    public override IEnumerable<RowBlock> Blocks()
    {
        int capacity = Math.Max(LeastBlockEntries, (header.Rows + header.Columns) / MostSidePerEntry);
        bool mirrored = header.Symmetry != Symmetry.General;
        bool ordered = !mirrored;
        int previousRow = 0;

        // The block so far, and the rows that it reaches.
        EntryList entries = NewList();
        int top = int.MaxValue;
        int bottom = -1;
        while (Next(out MatrixMarketEntry entry))
        {
            if (mirrored && triangles.HasBoth)
                throw BothTrianglesStreamed();

            // In row order a block waits for its last row to end, unless repeated entries make that row endless.
            bool rowIsEndless = entries.Count > (long)capacity + header.Columns;
            if (entry.Row < previousRow || rowIsEndless)
                ordered = false;
            bool waitsForRow = ordered && entry.Row == previousRow;
            if (entries.Count >= capacity && !waitsForRow)
            {
                yield return Block(entries, top, bottom, ordered);
                entries = NewList();
                top = int.MaxValue;
                bottom = -1;
            }

            entries.Add(entry.Row, entry.Column, entry.Real, entry.Imaginary);
            int mirrorRow = mirrored ? entry.Column : entry.Row;
            top = Math.Min(top, Math.Min(entry.Row, mirrorRow));
            bottom = Math.Max(bottom, Math.Max(entry.Row, mirrorRow));
            previousRow = entry.Row;
        }

        if (entries.Count > 0)
            yield return Block(entries, top, bottom, ordered);
    }

    private EntryList NewList() => new(Source, header.Columns, IsComplex, header.Symmetry);

    private RowBlock Block(EntryList entries, int top, int bottom, bool ordered) =>
        new(Parts * top, entries.Build(top, bottom - top + 1), ordered);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Next(out MatrixMarketEntry entry)
    {
        bool hasEntry = reader.Next(out entry);
        if (hasEntry)
            triangles.Observe(entry.Row, entry.Column, entry.Real, entry.Imaginary);
        else if (!header.NamesSymmetry && header.Rows == header.Columns && triangles.HasOnlyOne)
            Source.Input.Warn("the entries lie in one triangle, and were not mirrored. Name a symmetry in the banner");
        return hasEntry;
    }

    private MatrixFileException BothTrianglesStreamed() => reader.Lines.Fail(
        "the file has entries on both sides of the diagonal, and --stream cannot check that none is given twice. "
        + "Keep one triangle, or drop --stream.");
}
