namespace NormBound.Formats;

/// <summary>
/// The sign that a table is several matrices: a gap with two adjacent rows above it and two below, or with a square
/// block above it.
/// </summary>
internal sealed class BlocksDoubt(int columns)
{
    private bool isAfterGap;
    private bool hasBlock;
    private long blockStart;
    private int rowsInBlock;
    private long? secondBlockStart;

    public void ObserveGap() => isAfterGap = true;

    public void ObserveRow(long line, bool followsGap)
    {
        if (followsGap || isAfterGap)
        {
            if (!hasBlock && rowsInBlock == columns && columns > 1)
                secondBlockStart ??= line;
            hasBlock |= rowsInBlock > 1;
            blockStart = line;
            rowsInBlock = 0;
            isAfterGap = false;
        }

        rowsInBlock++;
        if (hasBlock && rowsInBlock > 1)
            secondBlockStart ??= blockStart;
    }

    public void Review(Doubts doubts)
    {
        if (secondBlockStart is not long start || doubts.Options.Layout is not null)
            return;

        // One who types a square matrix may set its blocks apart.
        doubts.Raise(
            $"after a gap, {doubts.Text.Records.Name(start)} could start another matrix; the rows were read as one. "
            + $"Save each on its own, or {Remedies.KeepAll}",
            isLikely: !(doubts.LooksTyped && doubts.Grid.Rows == columns));
    }
}
