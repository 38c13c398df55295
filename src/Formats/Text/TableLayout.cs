namespace NormBound.Formats;

/// <summary>
/// Decides from a table's first records what separates its cells, where its numbers start, and whether its first column is labels.
/// What is skipped is noted, and what could be either is refused. docs/formats.md lists the rules.
/// </summary>
internal sealed class TableLayout
{
    private const string SettleHeader = "Say which with --header yes or --header no";
    private const string SettleLabels = "Say which with --row-labels yes or --row-labels no";

    private static readonly string[] IndexNames = ["id", "index", "idx", "row", "rowid", "no", "no.", "nr", "nr.", "#", "unnamed: 0"];

    private readonly Source source;
    private readonly ReadOptions options;
    private RowSummary? header;

    public TableLayout(Source source, List<(long Line, byte[] Text)> sample, byte? declaredDelimiter)
    {
        (this.source, options) = (source, source.Input.Options);
        if (options.Delimiter is not (null or ',' or ';' or '\t' or ' ' or '|'))
            throw source.Fail(null, "the delimiter must be a comma, a semicolon, a tab, a bar or a space.");
        Delimiter = (byte?)options.Delimiter ?? declaredDelimiter ?? FindDelimiter(sample[(sample.Count / 2)..]);
        RowSummary[] rows = [.. sample.Select(record => new RowSummary(record.Line, record.Text, Delimiter)).Where(row => row.Width > 0)];
        RowSummary model = rows.LastOrDefault(row => row.Values > row.Words - (row.FirstIsWord ? 1 : 0)) ?? rows.LastOrDefault(row => row.Values + row.Missing > 0)
            ?? throw source.Fail(rows.Length == 0 ? null : $"line {rows[^1].Line}", rows.Length == 0
                ? "the file holds no numbers. Check what wrote it."
                : $"{LineReader.Show(rows[^1].Record)} is not a row of real numbers, and none was found. Save plain numbers, or complex ones as .npy or Matrix Market.");

        int first = 0;
        for (; rows[first] != model && IsPreamble(rows[first], model, rows.AsSpan(first + 1)); first++)
            source.Input.Note($"skipped line {rows[first].Line} as a {(rows[first] == header ? "header" : "title")}: {LineReader.Show(rows[first].Record)}");
        if (options.Header == true && header is null)
            throw Fail(model, "--header yes leaves no row of numbers. Drop it.");
        Body = rows[first..];
        HasLabels = options.RowLabels ?? FindLabels();
        if (header is not null && header.Width > Body[0].Width && Delimiter != ' ')
            throw Fail(Body[0], $"the row has {Body[0].Width} cells, but the header on line {header.Line} has {header.Width}. Fill the empty cells, or correct the header.");
    }

    public byte Delimiter { get; }

    /// <summary>The sampled rows from the first row of numbers on.</summary>
    public RowSummary[] Body { get; }

    public bool HasLabels { get; }

    public bool HasHeader => header is not null;

    /// <summary>Whether only the words in the first column show that it is labels, so that a number there would be a contradiction.</summary>
    public bool LabelsRestOnWords { get; private set; }

    /// <summary>The delimiter that makes the most numbers and the least text. Blanks may lie inside labels, so they come last.</summary>
    private byte FindDelimiter(List<(long Line, byte[] Text)> records)
    {
        (byte best, long bestScore) = ((byte)' ', long.MinValue);
        foreach (byte candidate in options.DecimalComma == true ? "\t;| "u8 : "\t;|, "u8)
        {
            if (candidate == ' ' && best is not ((byte)' ' or (byte)','))
                break;

            // The start of a long row tells as much as all of it.
            RowSummary[] rows = [.. records.Select(record => new RowSummary(record.Line, record.Text[..Math.Min(record.Text.Length, 4096)], candidate))];
            long score = rows.Sum(row => (long)row.Values + row.Missing - row.Words);
            bool splits = candidate == ' ' || rows.Any(row => row.Values > 0 && (row.Values + row.Missing + row.Words > 1 || (candidate != '\t' && row.Record.Contains(candidate))));
            if (splits && score > bestScore)
                (best, bestScore) = (candidate, score);
        }

        // With decimal commas, a comma can only be the delimiter between quoted cells.
        return options.DecimalComma == true && best == ' ' && records.Any(record => record.Text.AsSpan().IndexOf("\","u8) >= 0 || record.Text.AsSpan().IndexOf(",\""u8) >= 0) ? (byte)',' : best;
    }

    /// <summary>Whether a row above the numbers is a title or a header. The model is a later row that surely holds numbers.</summary>
    private bool IsPreamble(RowSummary row, RowSummary model, ReadOnlySpan<RowSummary> below)
    {
        bool full = row.Width == model.Width, oneShort = row.Width == model.Width - 1;
        bool onlyText = row.Values == 0 && row.Words > 0 && !row.AllStartLikeNumbers && !(model.FirstIsWord && row.Missing > 0 && row.Words == 1);
        if ((onlyText && !full && !oneShort && (row.Width < model.Width || row.Words == 1 || Delimiter == ' '))
            || (row.FirstIsWord && !full && (Delimiter == ' ' || row.Width < model.Width) && row.Values > 0 && !model.FirstIsWord && !row.AllStartLikeNumbers))
            return true;
        if (onlyText && oneShort && (row.Width == 1 || Delimiter == ' ') && !row.AllQuoted && !row.AllGeneratedNames && !Counts(below.ToArray()))
            return true;
        if (options.Header == false)
            return false;

        bool cornered = !row.FirstIsNumber && !row.FirstIsMissing && full;
        bool certain = onlyText
            || (row.AllQuoted && !model.RestIsQuoted && model.Width > 1 && (full || oneShort))
            || (cornered && row.First.Length == 0 && model.FirstIsWord)
            || (cornered && row.RestCounts && row.SecondInteger == 0 && (row.First.Length == 0 || (row.Width > 2 && !model.FirstIsWord)))
            || (cornered && row.First.Length == 0 && row.RestCounts && row.SecondInteger == 1 && Counts(below.ToArray()))
            || (cornered && row.Words > row.Values && row.Words > 1 && !model.FirstIsWord)
            || (oneShort && row.CountsFromZero && Delimiter == ' ' && (model.FirstIsWord || Counts(below.ToArray())));
        string? doubt = certain ? null : Doubt(row, model);
        if (certain || (options.Header == true && (header is null || doubt is not null)))
        {
            // Of several header rows, the one with an empty corner is the one that tells of labels.
            header = header is { First.Length: 0 } ? header : row;
            return true;
        }

        return doubt is null ? false : throw Fail(row, $"{LineReader.Show(row.Record)} could be {doubt}. {SettleHeader}{(cornered ? ", and --row-labels too" : "")}.");
    }

    /// <summary>Why a first row that is not plainly a header might still be one.</summary>
    private string? Doubt(RowSummary row, RowSummary model)
    {
        if (row.Width != model.Width || header is not null)
            return null;
        if (row.CountsFromZero && row.Width > 1)
        {
            if (row.Width > 2 || !model.AllWhole)
                return "a row of the matrix, or the column numbers that pandas writes";

            // Small matrices often start so, and an extra row can only raise the norm.
            if (options.Header is null)
                source.Input.Note($"line {row.Line}, '0,1', was read as a row, but could be the column numbers that pandas writes. {SettleHeader}");
            return null;
        }

        if (row.FirstIsWord && model.FirstIsWord && row.RestCounts && row.Width > 2 && (row.SecondInteger is 0 or > 1000 || !model.RestCounts && row.Width > 3))
            return "a labelled row of the matrix, or a header of column numbers";
        bool damaged = row.Words > (row.FirstIsWord && model.FirstIsWord ? 1 : 0) || (row.First.Length == 0 && model.First.Length > 0);
        return damaged ? "a header, or a row of the matrix with text or an empty cell in it" : null;
    }

    private bool FindLabels()
    {
        RowSummary top = Body[0];
        if (top.Width < 2)
            return false;
        if (header is { First.Length: 0, SecondIsEmpty: true } && header.Width == top.Width)
            throw Fail(header, "the header leaves two columns unnamed, as for two levels of row labels. Save the table with one level, or without the index.");
        if (header?.Width == top.Width && (header.First.Length == 0 || (header.FirstIsWord && header.RestCounts && header.SecondInteger is not null)))
            return true;
        if (Body.All(row => row.FirstIsQuoted && !row.RestIsQuoted && !row.First.Contains(',')) || (Body.Length > 1 && Body.All(row => row.First.Length == 0)))
            return true;
        if (Body.All(row => !row.FirstIsNumber && row.First.Length > 0) && Body.Any(row => row.FirstIsWord))
            return LabelsRestOnWords = true;

        if (header?.Width == top.Width - 1)
        {
            if (header.Width == 1 && Delimiter == ',' && Body.All(row => row.FirstInteger is not null) && options.DecimalComma is null && !header.AllGeneratedNames)
                throw Fail(top, "under a header of one cell this could be two columns, or one column with decimal commas. Say which with --decimal comma, or --row-labels yes or no.");
            return header.AllGeneratedNames || header.CountsFromZero
                ? true
                : throw Fail(header, $"this line has one cell fewer than the rows below, so their first column could be labels or data. {SettleLabels}.");
        }

        return header is not null && IndexNames.Contains(header.First.ToLowerInvariant()) && Body.All(row => row.FirstInteger is not null)
            ? throw Fail(header, $"the column {Quote(header.First)} could be row labels or data. {SettleLabels}.")
            : false;
    }

    /// <summary>Whether the first cells go 0, 1, 2, … or 1, 2, 3, ….</summary>
    private static bool Counts(RowSummary[] rows) => rows.Length > 1 && rows[0].FirstInteger is 0 or 1 && rows.Select((row, i) => row.FirstInteger == rows[0].FirstInteger + i).All(same => same);

    private MatrixFileException Fail(RowSummary row, string cause) => source.Fail($"line {row.Line}", cause);
}
