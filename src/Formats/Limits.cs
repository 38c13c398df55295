namespace NormBound.Formats;

/// <summary>The limits that docs/formats.md states.</summary>
internal static class Limits
{
    public const int Side = 500_000_000;

    /// <summary>A sparse matrix's side costs memory that no data backs, so beyond this it must have entries in proportion.</summary>
    public const int UnbackedSide = 1 << 25;
    public const int SidePerEntry = 1000;

    public const int EntriesInMemory = 2_000_000_000;
    public const int LineBytes = 256 << 20;
    public const int NumPyHeaderBytes = 1 << 20;
    public const int SafetensorsHeaderBytes = 100_000_000;
    public const long UnpackedBytes = 64L << 30;
    public const int Nesting = 4;

    /// <summary>Three vectors on each side, which every method needs.</summary>
    public static long VectorBytes(LinearOperator matrix) => 3 * sizeof(double) * ((long)matrix.Rows + matrix.Columns);

    public static void CheckShape(Source source, string? place, long rows, long columns, long storedEntries)
    {
        long side = Math.Max(rows, columns);
        if (Math.Min(rows, columns) < 1)
            throw source.Fail(place, $"the shape is {rows} x {columns}, so there is no matrix to bound. Check what wrote the file.");
        if (side > Side)
            throw source.Fail(place, $"the shape {rows} x {columns} is past the limit of {Side} rows or columns. Check the header.");
        if (side > UnbackedSide && side / SidePerEntry > storedEntries)
            throw source.Fail(place, $"the shape {rows} x {columns} is past the limit for only {storedEntries} entries. Drop the empty rows and columns, which keeps the norm.");
    }
}
