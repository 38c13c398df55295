namespace NormBound.Formats;

/// <summary>
/// Decides from a table's first records where its numbers start, and whether its first column is labels.
/// What is skipped is noted, and what could be either is refused. docs/formats.md lists the rules.
/// </summary>
internal sealed class TableLayout
{
    public const string SettleHeader = "Say which with --header yes or --header no";
    public const string SettleLabels = "Say which with --row-labels yes or --row-labels no";
    public const string SettleComma = "Say which with --decimal comma or --delimiter comma";

    private static readonly string[] IndexNames = ["id", "index", "idx", "row", "rowid", "no", "no.", "nr", "nr.", "#", "unnamed: 0"];

    private readonly Source source;
    private readonly RowSummary? header;

    public TableLayout(Source source, ReadOptions options, List<(long Line, byte[] Text)> sample, byte delimiter)
    {
        (this.source, Options, Delimiter) = (source, options, delimiter);
        RowSummary[] rows = [.. sample.Select(record => new RowSummary(record.Line, record.Text, Delimiter)).Where(row => row.Width > 0)];
        RowSummary model = rows.LastOrDefault(row => row.Values > row.Words - (row.FirstIsWord ? 1 : 0)) ?? rows.LastOrDefault(row => row.Values + row.Missing > 0)
            ?? throw source.Fail(rows.Length == 0 ? null : $"line {rows[^1].Line}", rows.Length == 0
                ? "the file holds no numbers. Check what wrote it."
                : $"{LineReader.Show(rows[^1].Record)} is not a row of real numbers, and none was found. Save plain numbers, name the --delimiter, or save complex numbers as .npy.");

        int first = 0;
        for (; rows[first] != model; first++)
        {
            bool isTitle = IsTitle(rows[first], model, rows[(first + 1)..]);
            if (!isTitle && !IsHeader(rows[first], model, rows[(first + 1)..]))
                break;

            // Of several header rows, the one with an empty corner is the one that tells of labels.
            header = isTitle || header is { First.Length: 0 } ? header : rows[first];
            source.Input.Note($"skipped line {rows[first].Line} as a {(isTitle ? "title" : "header")}: {LineReader.Show(rows[first].Record)}");
        }

        Body = rows[first..];
        if (options.Header == true && header is null)
            throw Fail(model, "--header yes leaves no row of numbers. Drop it.");
        if (first > 0 && rows[first - 1].Width == 1 && CouldBeOneColumn)
            throw Fail(Body[0], $"under a line of one cell this could be two columns, or one column with decimal commas. {SettleComma}.");
        HasLabels = options.RowLabels ?? FindLabels();
        if (header is not null && header.Width > Body[0].Width && Delimiter != ' ')
            throw Fail(Body[0], $"the row has {Body[0].Width} cells, but the header on line {header.Line} has {header.Width}. Fill the empty cells, or correct the header.");
        if (HasLabels && header is not null && IsIndexName(header.Second))
            source.Input.Note($"the column {Quote(header.Second)} was read as data, but could be a second index. If so, save the table without it");
    }

    public ReadOptions Options { get; }

    public byte Delimiter { get; }

    /// <summary>The sampled rows from the first row of numbers on.</summary>
    public RowSummary[] Body { get; }

    public bool HasLabels { get; }

    public bool HasHeader => header is not null;

    /// <summary>Whether only the words in the first column show that it is labels, so that a number there would be a contradiction.</summary>
    public bool LabelsRestOnWords { get; private set; }

    /// <summary>Whether each sampled row, such as 1,5 or 1,234.5, is also one number.</summary>
    public bool CouldBeOneColumn =>
        Delimiter == ',' && Options is { DecimalComma: null, Delimiter: null } && header?.Width != 2 && Body.All(row => row.Width == 2 && CellParser.IsNumber(row.Record));

    /// <summary>Whether the first cells are rising integers, as an index is.</summary>
    public static bool Rises(RowSummary[] rows) => rows.Length > 1 && rows.Zip(rows.Skip(1)).All(pair => pair.First.FirstInteger < pair.Second.FirstInteger);

    private static bool Counts(RowSummary[] rows) => Rises(rows) && rows[0].FirstInteger is 0 or 1 && rows[^1].FirstInteger == rows[0].FirstInteger + rows.Length - 1;

    /// <summary>Whether the first column stands apart from the others: words, a count, or integers beside fractions.</summary>
    private static bool LooksLabelled(RowSummary[] rows) =>
        rows.All(row => row.FirstIsWord) || Counts(rows) || (rows.All(row => row.FirstInteger is not null) && rows.Any(row => !row.AllWhole));

    private static bool IsIndexName(string name) => IndexNames.Contains(name.ToLowerInvariant());

    private static bool IsOnlyText(RowSummary row, RowSummary model) =>
        row.Values == 0 && row.Words > 0 && !row.AllStartLikeNumbers && !(model.FirstIsWord && row.Missing > 0 && row.Words == 1);

    /// <summary>A title is text that does not line up with the columns. The model is a later row that surely holds numbers.</summary>
    private bool IsTitle(RowSummary row, RowSummary model, RowSummary[] below)
    {
        bool fitsATitle = row.Width != model.Width && (row.Width < model.Width || Delimiter == ' ');
        if (!IsOnlyText(row, model))
            return fitsATitle && row.FirstIsWord && !model.FirstIsWord && !row.AllStartLikeNumbers && row.Values < Math.Max(2, model.Values);

        // One cell short is also how R and pandas write a header above row labels.
        bool couldBeHeader = row.Width == model.Width - 1 && header is null && Options.Header != false
            && (Options.Header == true || Options.RowLabels == true || row.AllQuoted || row.AllGeneratedNames || (row.Width > 1 && (Delimiter != ' ' || LooksLabelled(below))));
        return fitsATitle && !couldBeHeader;
    }

    private bool IsHeader(RowSummary row, RowSummary model, RowSummary[] below)
    {
        if (Options.Header == false)
            return false;
        bool full = row.Width == model.Width, oneShort = row.Width == model.Width - 1, emptyCorner = full && row.First.Length == 0;
        bool certain = IsOnlyText(row, model)
            || (row.AllQuoted && (full || oneShort) && !(model.Width > 1 ? model.RestIsQuoted : model.FirstIsQuoted || model.Record.Contains((byte)',')))
            || (emptyCorner && (model.FirstIsWord || (header is { First.Length: 0 } && model.First.Length > 0)))
            || (emptyCorner && row.RestCounts && (row.SecondInteger == 0 || (row.SecondInteger == 1 && Counts(below))))
            || (full && row.FirstIsWord && row.RestCounts && row.SecondInteger == 0 && row.Width > 2 && !model.FirstIsWord)
            || (oneShort && row.CountsFromZero && Delimiter == ' ' && LooksLabelled(below));
        if (certain || (Options.Header == true && header is null))
            return true;
        string corner = full && !row.FirstIsNumber ? ", and --row-labels too" : "";
        return Doubt(row, model) is string doubt ? throw Fail(row, $"{LineReader.Show(row.Record)} could be {doubt}. {SettleHeader}{corner}.") : false;
    }

    /// <summary>Why a first row that is not plainly a header might still be one.</summary>
    private string? Doubt(RowSummary row, RowSummary model)
    {
        if (row.Width != model.Width)
            return null;
        if (row.CountsFromZero && row.Width > 1)
        {
            if (header is null && (row.Width > 2 || !model.AllWhole))
                return "a row of the matrix, or the column numbers that pandas writes";

            // Small matrices often start so, and an extra row can only raise the norm.
            source.Input.Note($"line {row.Line} was read as a row, but could be the column numbers that pandas writes. {(header is null ? SettleHeader : "If so, remove it")}");
        }

        if (header is not null)
            return null;
        if (row.FirstIsWord && model.FirstIsWord && row.RestCounts && row.Width > 2 && (row.SecondInteger is 0 or > 1000 || (!model.RestCounts && row.Width > 3)))
            return "a labelled row of the matrix, or a header of column numbers";
        bool damaged = row.Words > (row.FirstIsWord && model.FirstIsWord ? 1 : 0) || (row.First.Length == 0 && model.First.Length > 0);
        return damaged ? "a header, or a row of the matrix with text or an empty cell in it" : null;
    }

    private bool FindLabels()
    {
        RowSummary top = Body[0];
        if (top.Width < 2)
            return false;
        if (header is { First.Length: 0, Second.Length: 0 } && header.Width == top.Width)
            throw Fail(header, "the header leaves two columns unnamed, as for two levels of row labels. Save the table with one level, or without the index.");
        if (header?.Width == top.Width && (header.First.Length == 0 || (header.FirstIsWord && header.RestCounts && header.SecondInteger == 0)))
            return true;
        if (Body.All(row => row.FirstIsQuoted && !row.RestIsQuoted && !row.First.Contains(',')) || (Body.Length > 1 && Body.All(row => row.First.Length == 0)))
            return true;
        if (Body.All(row => !row.FirstIsNumber && row.First.Length > 0) && Body.Any(row => row.FirstIsWord))
        {
            return LabelsRestOnWords = Body.All(row => row.FirstIsFormattedNumber)
                ? throw Fail(top, $"the first column, with {Quote(top.First)}, could be labels or numbers with a unit or a format. Save plain numbers, or use --row-labels yes.")
                : true;
        }

        if (header?.Width == top.Width - 1)
        {
            return header.AllGeneratedNames || header.CountsFromZero
                ? true
                : throw Fail(header, $"this line has one cell fewer than the rows below, so their first column could be labels or data. {SettleLabels}.");
        }

        return header is not null && IsIndexName(header.First) && Body.All(row => row.FirstInteger is not null)
            ? throw Fail(header, $"the column {Quote(header.First)} could be row labels or data. {SettleLabels}.")
            : false;
    }

    private MatrixFileException Fail(RowSummary row, string cause) => source.Fail($"line {row.Line}", cause);
}
