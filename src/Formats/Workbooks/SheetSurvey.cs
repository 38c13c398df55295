namespace NormBound.Formats;

/// <summary>What a pass over a sheet's cells shows: how likely it is to be the matrix, and what is wrong.</summary>
internal sealed class SheetSurvey
{
    private readonly bool numbersSpanRows;
    private readonly bool numbersSpanColumns;

    public SheetSurvey(IEnumerable<Sheet.Cell> cells, bool isStale)
    {
        CellPlace? firstNumber = null;
        bool hasComputedFormula = false;
        foreach (Sheet.Cell cell in cells)
        {
            Cells++;
            Last = new CellPlace(cell.Place.Row, Math.Max(Last.Column, cell.Place.Column));
            if (cell.Value is Sheet.Fault fault)
                Fault ??= (cell.Place, fault.Cause);
            if (cell is { IsFormula: true, Value: 0.0 or "" })
                Uncomputed ??= cell.Place;
            else
                hasComputedFormula |= cell.IsFormula;
            if (cell.Value is string)
                continue;

            firstNumber ??= cell.Place;
            numbersSpanRows |= cell.Place.Row != firstNumber.Value.Row;
            numbersSpanColumns |= cell.Place.Column != firstNumber.Value.Column;
        }

        if (hasComputedFormula && !isStale)
            Uncomputed = null;
    }

    public long Cells { get; }

    /// <summary>The last row and the last column that are not blank.</summary>
    public CellPlace Last { get; }

    /// <summary>The first cell that has no value to read, and why.</summary>
    public (CellPlace Place, string Cause)? Fault { get; }

    /// <summary>A formula that seems never to have been computed. Libraries that write them store 0 or "".</summary>
    public CellPlace? Uncomputed { get; }

    /// <summary>Text may be numbers or names of nodes, so a sheet with a table of it could be the matrix.</summary>
    public VariableKind Kind => (numbersSpanRows, numbersSpanColumns) switch
    {
        (true, true) => VariableKind.Matrix,
        (true, false) or (false, true) => VariableKind.Vector,
        _ when Last.Column > 0 && Cells > Last.Row + 2 => VariableKind.Opaque,
        _ => Cells > 0 ? VariableKind.Scalar : VariableKind.NoNumbers,
    };
}
