namespace NormBound.Tests;

/// <summary>
/// A row of the table expected.tsv in a folder of files: a file, its options as the tool takes them, the outcomes that
/// will do, and what a refusal or a warning must say. An outcome is a norm; "refuse"; or "doubt", which is a refusal
/// or a warning.
/// </summary>
internal sealed record FileCase(string Path, ReadOptions Options, string[] Outcomes, string Says)
{
    private const string Table = "expected.tsv";

    /// <summary>Each row with its folder in front, so that it can be a theory's argument.</summary>
    public static IEnumerable<string> Rows(string folder) =>
        File.ReadLines(Locate($"{folder}/{Table}")).Skip(1).Select(row => $"{folder}/{row}");

    public static FileCase Parse(string row)
    {
        string[] cells = row.Split('\t');
        var options = new ReadOptions();
        foreach (string[] option in cells[1].Split(' ', StringSplitOptions.RemoveEmptyEntries).Chunk(2))
            options = With(options, option[0], option[1]);
        return new FileCase(Locate(cells[0]), options, cells[2].Split('|'), cells.ElementAtOrDefault(3) ?? "");
    }

    public static string Locate(string path) => Reference.Case($"../{path}");

    private static ReadOptions With(ReadOptions options, string name, string value) => (name, value) switch
    {
        ("--name", _) => options with { Name = value },
        ("--header", _) => options with { Header = value == "yes" },
        ("--row-labels", "yes" or "no") => options with { RowLabels = value == "yes" },
        ("--row-labels", _) => options with { LabelColumns = Whole(value) },
        ("--layout", _) => options with { Layout = Enum.Parse<TextLayout>(value, ignoreCase: true) },
        ("--decimal", _) => options with { DecimalComma = value == "comma" },
        ("--conv", _) when !value.Contains('x') => options with { Layer = new(Whole(value)) },
        ("--conv", _) => options with { Layer = new(Whole(value.Split('x')[0]), Whole(value.Split('x')[1])) },
        ("--stride", _) => options with { Layer = options.Layer! with { Stride = Whole(value) } },
        ("--padding", _) => options with { Layer = options.Layer! with { Padding = Whole(value) } },
        ("--groups", _) => options with { Layer = options.Layer! with { Groups = Whole(value) } },
        ("--kernel-order", _) =>
            options with { Layer = options.Layer! with { KernelOrder = Enum.Parse<KernelOrder>(value, true) } },
        _ => throw new ArgumentException($"The tests do not know the option {name}."),
    };

    private static int Whole(string text) => (int)Reference.Number(text);
}
