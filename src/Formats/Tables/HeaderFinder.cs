namespace NormBound.Formats;

/// <summary>
/// Finds the titles and the headers above a table's numbers. Each row is compared with the model, which is a later
/// row that surely holds numbers. A row's first cell is called its corner.
/// </summary>
internal sealed class HeaderFinder(TableText text, RowSummary model)
{
    // Columns whose numbers count up from above this are likely to be years.
    private const int YearsStartAbove = 1000;

    private readonly ReadOptions options = text.Options;

    /// <summary>The header so far. Of several, the one with an empty corner is kept: it tells of labels.</summary>
    public RowSummary? Header { get; private set; }

    private bool HeaderHasEmptyCorner => Header is { FirstIsEmpty: true };

    private bool IsBlankSeparated => text.Delimiter == ' ';

    /// <summary>Passes over the titles and headers at the top of the rows, with a note for each.</summary>
    public int CountRowsAboveNumbers(RowSummary[] rows)
    {
        int count = CountLevelsOfColumns(rows);
        while (rows[count] != model)
        {
            RowSummary row = rows[count];
            RowSummary[] below = rows[(count + 1)..];
            if (IsTitle(row, below))
            {
                text.NoteSkipped(row.Line, row.Record, "title");
            }
            else if (IsHeader(row, below))
            {
                text.NoteSkipped(row.Line, row.Record, "header");
                if (!HeaderHasEmptyCorner)
                    Header = row;
            }
            else
            {
                break;
            }

            count++;
        }

        return count;
    }

    /// <summary>
    /// pandas writes a row for each level of its columns, in the first of which names repeat, and then the name of the
    /// index alone. The other levels may be numbers.
    /// </summary>
    private int CountLevelsOfColumns(RowSummary[] rows)
    {
        const int MostLevels = 4;
        int levels = rows.TakeWhile(IsFull).Count();
        if (options.Header == false || levels is < 2 or > MostLevels || levels >= Array.IndexOf(rows, model))
            return 0;

        string[] names = text.CellsOf(rows[0])[1..];
        RowSummary below = rows[levels];
        bool namesIndex = below is { Width: 1, FirstIsWord: true } && below.Record.Contains(text.Delimiter);
        if (!namesIndex || rows[0].Values > 0 || names.Distinct().Count() == names.Length)
            return 0;

        foreach (RowSummary row in rows[..(levels + 1)])
            text.NoteSkipped(row.Line, row.Record, "header");
        Header = rows[0];
        return levels + 1;
    }

    private bool IsFull(RowSummary row) => row.Width == model.Width;

    private bool IsOneShort(RowSummary row) => row.Width == model.Width - 1;

    private bool IsOnlyText(RowSummary row)
    {
        bool isLabelWithMissingValues = model.FirstIsWord && row.Missing > 0 && row.Words == 1;
        return row.Values == 0 && row.Words > 0 && !row.AllStartLikeNumbers && !isLabelWithMissingValues;
    }

    /// <summary>A title is text that does not line up with the columns.</summary>
    private bool IsTitle(RowSummary row, RowSummary[] below)
    {
        // Blanks split a title into its words, so there it may also be wider than the table.
        bool fitsATitle = row.Width < model.Width || (row.Width > model.Width && IsBlankSeparated);
        if (!fitsATitle)
            return false;
        if (IsOnlyText(row))
            return !CouldBeShortHeader(row, below);

        // A title may hold a number, as "Table 1" does.
        bool startsWithText = row.FirstIsWord && !model.FirstIsWord && !row.AllStartLikeNumbers;
        bool hasFewNumbers = row.Values <= 1 || row.Values < model.Values;
        return startsWithText && hasFewNumbers;
    }

    /// <summary>One cell short is also how R and pandas write a header above row labels.</summary>
    private bool CouldBeShortHeader(RowSummary row, RowSummary[] below)
    {
        if (!IsOneShort(row) || Header is not null || options.Header == false)
            return false;
        if (options.Header == true || options.NamedLabelColumns > 0)
            return true;
        if (row.AllQuoted || row.AllGeneratedNames)
            return true;
        return row.Width > 1 && (!IsBlankSeparated || IndexColumn.LooksLabelled(below));
    }

    private bool IsHeader(RowSummary row, RowSummary[] below)
    {
        if (options.Header == false)
            return false;
        if (options.Header == true && Header is null)
            return true;
        if (IsOnlyText(row) || HasCornerAboveLabels(row) || NumbersColumns(row, below))
            return true;
        if (IsQuotedAboveUnquoted(row))
        {
            if (row.Values > 0 && (Header is not null || text.Records.IsSheet))
                WarnOfNumbersAsText(row);
            return true;
        }

        ReviewDoubts(row);
        return false;
    }

    private bool IsQuotedAboveUnquoted(RowSummary row)
    {
        if (!row.AllQuoted || !(IsFull(row) || IsOneShort(row)))
            return false;
        if (model.Width > 1)
            return !model.RestIsQuoted;
        return !model.FirstIsQuoted && !model.Record.Contains((byte)',');
    }

    /// <summary>Whether the corner is empty, and the first column below it is labels.</summary>
    private bool HasCornerAboveLabels(RowSummary row)
    {
        if (!IsFull(row) || !row.FirstIsEmpty)
            return false;
        return model.FirstIsWord || (HeaderHasEmptyCorner && !model.FirstIsEmpty);
    }

    /// <summary>Whether the row numbers the columns, and leaves room for a column of labels.</summary>
    private bool NumbersColumns(RowSummary row, RowSummary[] below)
    {
        // "0 1 2", where the empty corner is lost among the blanks.
        if (IsOneShort(row))
            return row.CountsFromZero && IsBlankSeparated && IndexColumn.LooksLabelled(below);
        if (!IsFull(row) || !row.RestCounts)
            return false;

        // ",0,1,2", or ",1,2,3" above rows that are counted too.
        if (row.FirstIsEmpty)
            return row.SecondInteger == 0 || (row.SecondInteger == 1 && IndexColumn.Counts(below));

        // "name,0,1" above rows that start with no word.
        return row.FirstIsWord && row.SecondInteger == 0 && row.Width > 2 && !model.FirstIsWord;
    }

    /// <summary>Refuses a first row that is not plainly a header, but might still be one.</summary>
    private void ReviewDoubts(RowSummary row)
    {
        if (!IsFull(row) || Header is not null)
            return;
        if (row.CountsFromZero && (row.Width > 2 || (row.Width == 2 && !model.AllWhole)))
            throw CouldBe(row, "a row of the matrix, or the column numbers that pandas writes");
        if (CouldNumberLabelledColumns(row))
            throw CouldBe(row, "a labelled row of the matrix, or a header of column numbers");
        if (CouldBeDamaged(row))
            throw CouldBe(row, "a header, or a row of the matrix with text or an empty cell in it");
    }

    /// <summary>Whether the row is like "name,0,1" or "name,2020,2021", above rows that also have labels.</summary>
    private bool CouldNumberLabelledColumns(RowSummary row)
    {
        if (!row.FirstIsWord || !model.FirstIsWord || !row.RestCounts || row.Width <= 2)
            return false;
        if (row.SecondInteger is 0 or > YearsStartAbove)
            return true;
        return !model.RestCounts && row.Width > 3;
    }

    private bool CouldBeDamaged(RowSummary row)
    {
        int strayWords = model.FirstIsWord ? row.WordsAfterFirst : row.Words;
        return strayWords > model.WordsAfterFirst || (row.FirstIsEmpty && !model.FirstIsEmpty);
    }

    private void WarnOfNumbersAsText(RowSummary row) => text.Input.Warn(
        $"{text.Records.Name(row.Line)} holds numbers as text, and was skipped as a header; it could be data. "
        + (Header is null ? Remedies.Header : "Make them numbers, or remove the row"));

    private MatrixFileException CouldBe(RowSummary row, string readings)
    {
        string remedy = row.FirstIsNumber ? Remedies.Header : $"{Remedies.Header}, and --row-labels too";
        return text.Records.Fail(row.Line, $"{ByteText.Show(row.Record)} could be {readings}. {remedy}.");
    }
}
