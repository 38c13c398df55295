namespace NormBound.Formats;

/// <summary>An array that lists entries along its longer side, as an E x 2 or a 2 x E array of edges does.</summary>
internal sealed class ListedArray(MatrixData array) : MatrixData(array.Source)
{
    public override LinearOperator Load()
    {
        LinearOperator stored = array.Load();
        if (array.IsComplex || !ListDoubt.CouldList(stored.Rows, stored.Columns))
            throw Source.Fail(null, "a list of entries is a real array of 2 to 4 columns or rows. Drop --layout.");
        if (stored.Rows < stored.Columns && stored.Columns <= ListDoubt.WidestList)
            Source.Input.Warn("each column was read as an entry, but each row could be one. Save the list as text");

        Grid grid = Grid.AlongLongerSide(stored, mostRows: int.MaxValue);
        return LoadAs(new TableData(new GridRecords(Source, grid, array.Format) { IsArray = true }));
    }
}
