namespace NormBound.Formats;

/// <summary>Decides from a table's header and its first rows of numbers whether the first column is labels.</summary>
internal sealed class LabelFinder(TableText text, RowSummary? header, RowSummary[] body)
{
    private readonly int width = body[0].Width;

    /// <summary>Whether only the words in the column show it, and not the header, quotes or empty cells.</summary>
    public bool RestsOnWords { get; private set; }

    public bool HasLabels()
    {
        if (width < 2)
            return false;
        if (FullHeaderShowsLabels() || FirstColumnIsEmpty())
            return true;
        if (OnlyFirstColumnIsQuoted())
        {
            // In a sheet, numbers are often text by accident. In text, whole numbers in quotes are R's labels.
            if (text.Records.IsSheet || body.Any(row => row.FirstIsNumber && row.First.Contains('.')))
                WarnOfData("numbers as text");
            return true;
        }

        if (FirstColumnIsText())
        {
            if (body.All(row => row.FirstIsFormattedNumber))
                throw LabelsOrFormattedNumbers();
            if (body.All(row => RowSummary.IsTime(row.First)) && !TimesRise())
                WarnOfData("times in no order, which may be durations");
            RestsOnWords = true;
            return true;
        }

        if (header is null || header.GivesWidth(width))
            return false;
        if (header.Width == width - 1)
        {
            if (!header.AllGeneratedNames && !header.CountsFromZero)
                throw ShortHeader(header);
            return true;
        }

        string name = Quote(header.First);
        if (IndexColumn.IsName(header.First) && body.All(row => row.FirstInteger is not null))
            throw text.Fail(header, $"the column {name} could be row labels or data. {Remedies.Labels}.");
        return false;
    }

    /// <summary>Whether the header leaves the first column unnamed, or names it and numbers the others.</summary>
    private bool FullHeaderShowsLabels()
    {
        if (header is null || header.Width != width)
            return false;
        if (header.FirstIsEmpty && header.Second.Length == 0)
            throw SeveralLevels(header);
        return header.FirstIsEmpty || (header.FirstIsWord && header.RestCounts && header.SecondInteger == 0);
    }

    // A comma in a cell forces quotes, so those say nothing about its being a label.
    private bool OnlyFirstColumnIsQuoted() =>
        body.All(row => row.FirstIsQuoted && !row.RestIsQuoted && !row.First.Contains(','));

    private bool FirstColumnIsEmpty() => body.Length > 1 && body.All(row => row.FirstIsEmpty);

    private bool FirstColumnIsText() =>
        body.All(row => !row.FirstIsNumber && !row.FirstIsEmpty) && body.Any(row => row.FirstIsWord);

    // Of two times that are written alike, the longer is the later.
    private bool TimesRise() => body
        .OrderBy(row => row.First.Split(':')[0].Length)
        .ThenBy(row => row.First, StringComparer.Ordinal)
        .SequenceEqual(body);

    private void WarnOfData(string what) => text.Input.Warn(
        $"the first column holds {what}, and was skipped as labels; it could be data. {Remedies.Labels}");

    private MatrixFileException SeveralLevels(RowSummary names) => text.Fail(
        names,
        $"the header leaves {names.Indent} columns unnamed, as for several levels of row labels. "
        + $"If so, use --row-labels {names.Indent}.");

    private MatrixFileException LabelsOrFormattedNumbers() => text.Fail(
        body[0],
        $"the first column, with {Quote(body[0].First)}, could be labels or numbers with a unit or a format. "
        + "Save plain numbers, or use --row-labels yes.");

    private MatrixFileException ShortHeader(RowSummary names) => text.Fail(
        names,
        "this line has one cell fewer than the rows below, so their first column could be labels or data. "
        + $"{Remedies.Labels}.");
}
