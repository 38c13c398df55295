using System.CommandLine;
using System.Globalization;
using NormBound.Formats;

namespace NormBound.Cli;

/// <summary>The options that say how to read a matrix file.</summary>
internal sealed class ReadingOptions
{
    public const string TableGroup = "Text tables and spreadsheets";
    public const string KernelGroup = "Convolution kernels";

    private readonly LayerOptions layer = new();

    private readonly Option<TextLayout?> layout = OptionKinds.Choice(
        "--layout",
        "table: the cells are the matrix. entries: each line is one entry, 'row column [value]'. "
        + "undirected: each line is an edge of a graph, and goes both ways. [default: table]",
        [("table", TextLayout.Table), ("entries", TextLayout.Entries), ("undirected", TextLayout.Undirected)]);

    private readonly Option<Answer?> header = OptionKinds.Choice(
        "--header", "Whether a table starts with column names.", [("yes", Answer.Yes), ("no", Answer.No)]);

    private readonly Option<Labels?> rowLabels = OptionKinds.Checked(
        "--row-labels",
        "Whether a table's first column is labels, or how many columns are.",
        helpName: "yes|no|N",
        range: "yes, no or a number of columns",
        ParseLabels);

    private readonly Option<char?> delimiter = OptionKinds.Choice(
        "--delimiter",
        "What separates a text table's cells.",
        [("comma", ','), ("semicolon", ';'), ("tab", '\t'), ("space", ' '), ("bar", '|')]);

    private readonly Option<char?> decimalMark = OptionKinds.Choice(
        "--decimal", "A text table's decimal mark.", [("point", '.'), ("comma", ',')]);

    // System.CommandLine takes a Boolean option for a flag, and would leave its word over.
    private enum Answer
    {
        No,
        Yes,
    }

    public Option<string> Name { get; } = new("--name")
    {
        Description = "Which array, variable, sheet or archive member to read, such as Problem.A or group/data. "
            + "[default: the only matrix]",
        HelpName = "NAME",
    };

    public Option<bool> Stream { get; } = new("--stream")
    {
        Description = "Read the file again for each pass over the matrix, and do not load it into memory.",
    };

    public Option[] OfTables => [layout, header, rowLabels, delimiter, decimalMark];

    public Option[] OfKernels => layer.All;

    public ReadOptions From(ParseResult parsed) => new()
    {
        Name = parsed.GetValue(Name),
        Layer = layer.From(parsed),
        Streaming = parsed.GetValue(Stream),
        Layout = parsed.GetValue(layout),
        Header = IsYes(parsed.GetValue(header)),
        RowLabels = parsed.GetValue(rowLabels)?.InFirstColumn,
        LabelColumns = parsed.GetValue(rowLabels)?.Columns,
        Delimiter = parsed.GetValue(delimiter),
        DecimalComma = IsComma(parsed.GetValue(decimalMark)),
    };

    private static Labels? ParseLabels(string text)
    {
        if (int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int columns))
            return new Labels(InFirstColumn: null, columns);
        return text.ToLowerInvariant() switch
        {
            "yes" => new Labels(InFirstColumn: true, Columns: null),
            "no" => new Labels(InFirstColumn: false, Columns: null),
            _ => null,
        };
    }

    private static bool? IsYes(Answer? answer) => answer is null ? null : answer == Answer.Yes;

    private static bool? IsComma(char? mark) => mark is null ? null : mark == ',';

    private readonly record struct Labels(bool? InFirstColumn, int? Columns);
}
