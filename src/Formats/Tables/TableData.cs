namespace NormBound.Formats;

/// <summary>
/// A table, as spreadsheets, pandas, R, MATLAB, Octave and NumPy write it. It is the matrix, or with --layout a list
/// of its entries.
/// </summary>
internal sealed class TableData(Records records) : MatrixData(records.Source)
{
    public override LinearOperator Load()
    {
        var text = new TableText(records);
        Format = records.Describe(text.Delimiter);
        try
        {
            return text.Options.ListsEntries ? LoadAs(new ListedEntries(text, Format)) : LoadMatrix(text);
        }
        catch (MatrixFileException) when (Lookalikes.AsTriangle(text) is MatrixFileException triangle)
        {
            throw triangle;
        }
        catch (MatrixFileException refusal) when (Lookalikes.Advice(text) is string advice)
        {
            throw new MatrixFileException(refusal, advice);
        }
    }

    private LinearOperator LoadMatrix(TableText text)
    {
        var layout = new TableLayout(text);
        var table = new Table(text, layout);
        text.ReadFrom(layout.Body[0].Line, table.AddRow);
        Grid grid = table.Finish();

        if (table.HasDecimalComma)
            Format += ", with decimal commas";
        ColumnNames = layout.ColumnNames;
        return Dense(grid);
    }
}
