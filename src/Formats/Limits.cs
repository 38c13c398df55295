namespace NormBound.Formats;

/// <summary>The limits that docs/reference/formats.md states.</summary>
internal static class Limits
{
    public const int Side = 500_000_000;

    /// <summary>
    /// A sparse matrix's side costs memory that no data backs, so beyond this it must have entries in proportion.
    /// </summary>
    public const int UnbackedSide = 1 << 25;

    /// <summary>The most rows, or columns, for each entry of a matrix beyond <see cref="UnbackedSide"/>.</summary>
    public const int SidePerEntry = 1000;

    /// <summary>An HDF5 chunk takes time even if it was never written, so the file must back any more.</summary>
    public const int UnbackedChunks = 1 << 24;

    public const int EntriesInMemory = 2_000_000_000;
    public const int LineBytes = 256 << 20;
    public const int NumPyHeaderBytes = 1 << 20;
    public const int SafetensorsHeaderBytes = 100_000_000;
    public const long UnpackedBytes = 64L << 30;
    public const int Nesting = 4;

    /// <summary>How deep structs, cells and groups may lie inside each other.</summary>
    public const int StructDepth = 32;

    /// <summary>What a row or a column costs: every method needs three vectors on each side.</summary>
    public const int VectorBytesPerIndex = 3 * sizeof(double);

    public static long VectorBytes(LinearOperator matrix) => VectorBytesPerIndex * ((long)matrix.Rows + matrix.Columns);

    public static void CheckShape(Source source, string? place, long rows, long columns, long storedEntries)
    {
        long longerSide = Math.Max(rows, columns);
        string shape = $"the shape {rows} x {columns}";
        if (Math.Min(rows, columns) < 1)
            throw source.Fail(place, $"{shape} is empty, so there is no matrix to bound. Check what wrote the file.");
        if (longerSide > Side)
            throw source.Fail(place, $"{shape} is past the limit of {Side} rows or columns. Check the header.");

        const string Compact = "Drop the empty rows and columns, which keeps the norm";
        if (longerSide > UnbackedSide && longerSide / SidePerEntry > storedEntries)
            throw source.Fail(place, $"{shape} is past the limit for only {storedEntries} entries. {Compact}.");
    }
}
