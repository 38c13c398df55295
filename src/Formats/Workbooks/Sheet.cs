namespace NormBound.Formats;

/// <summary>A sheet with its cells that are not blank. They come row by row, and are read anew each time.</summary>
internal sealed record Sheet(string Name, IEnumerable<Sheet.Cell> Cells)
{
    /// <summary>The value is a double, a bool, a string, a DateTime, a Time or a Fault.</summary>
    public readonly record struct Cell(CellPlace Place, object Value, bool IsFormula = false);

    /// <summary>A time of day, or a duration.</summary>
    public sealed record Time(double Days);

    /// <summary>Why a cell has no value to read.</summary>
    public sealed record Fault(string Cause)
    {
        public static Fault Uncomputed { get; } = new(
            "the cell's formula has no stored value. Open the workbook in a spreadsheet program, and save it again.");

        public static Fault OfError(string error) =>
            new($"the cell holds the error {Quote(error)}, so the matrix has no norm. Correct it.");
    }
}
