using System.CommandLine;
using System.Text.Json;
using NormBound.Cli.Report;
using NormBound.Verification.Experiments;

namespace NormBound.Cli;

/// <summary><c>normbound reproduce</c>.</summary>
internal sealed class ReproduceCommand : ToolCommand
{
    private const string PageName = "index.html";
    private const string TableName = "results.csv";

    private readonly Option<string> folder = new("--out")
    {
        Description = "The folder for index.html and results.csv. [required]",
        HelpName = "DIR",
        Required = true,
    };

    private readonly Option<long?> samples = OptionKinds.Whole(
        "--samples",
        "How many times each estimator runs on each matrix. The slower experiments take a fixed fraction of that. "
        + "[default: 1000000]",
        least: 100,
        most: 1_000_000_000);

    private readonly Option<bool> figures = new("--figures") { Description = "Also write each figure as an SVG file." };
    private readonly Option<long?> seed = OptionKinds.Seed();
    private readonly Option<bool> json = OptionKinds.Json();
    private readonly CancellationToken cancellationToken;

    public ReproduceCommand(CancellationToken cancellationToken)
        : base("reproduce", "Redo the paper's experiments, and write a report.")
    {
        this.cancellationToken = cancellationToken;
        AddGroup("The report", folder, samples, figures);
        AddGroup(OptionKinds.OutputGroup, json, seed);
        SetAction(Run);
    }

    public override string Syntax => "--out DIR [options]";

    public override string Explanation =>
        "The report is one web page with the paper's tables and figures beside ours, and a CSV file of the "
        + "numbers.";

    public override Example[] Examples =>
    [
        new("Write the full report.", "reproduce --out report"),
        new(
            "Write a quicker and rougher one, with each figure as a file.",
            "reproduce --out report --samples 10000 --figures"),
    ];

    private int Run(ParseResult parsed)
    {
        var destination = new ReportFolder(parsed.GetRequiredValue(folder), PageName, TableName);
        long draws = parsed.GetValue(samples) ?? Reproduction.PaperSamples;
        Reproduction results = RunExperiments(draws, parsed.GetValue(seed));

        Dictionary<string, string> files = FilesOf(results, withFigures: parsed.GetValue(figures));
        cancellationToken.ThrowIfCancellationRequested();
        destination.Replace(files);

        if (parsed.GetValue(json))
            Output.Json(writer => WriteJson(writer, destination, results));
        else
            PrintText(destination, results);
        return ExitCode.Success;
    }

    private Reproduction RunExperiments(long draws, long? givenSeed)
    {
        using var line = new ProgressLine();
        IProgress<(string, double)>? progress =
            line.For<(string Stage, double Fraction)>(step => $"{step.Stage}: {100 * step.Fraction:F0}%");
        return new Reproduction(draws, givenSeed, progress, cancellationToken);
    }

    /// <summary>The text of each file of the report, by its name.</summary>
    private static Dictionary<string, string> FilesOf(Reproduction results, bool withFigures)
    {
        var page = new ReportPage(results);
        var files = new Dictionary<string, string>
        {
            [TableName] = ResultsCsv.Write(results),
            [PageName] = page.Html,
        };
        if (withFigures)
        {
            foreach (Figure figure in page.Figures)
                files[$"{figure.Id}.svg"] = figure.Svg;
        }

        return files;
    }

    private static void PrintText(ReportFolder destination, Reproduction results)
    {
        string page = destination.PathOf(PageName);
        string table = destination.PathOf(TableName);
        Output.Line($"Wrote {page} and {table} ({results.Samples} samples for each matrix, seed {results.Seed}).");
    }

    private static void WriteJson(Utf8JsonWriter json, ReportFolder destination, Reproduction results)
    {
        json.WriteStartObject();
        json.WriteString("report", destination.PathOf(PageName));
        json.WriteString("results", destination.PathOf(TableName));
        json.WriteNumber("samples", results.Samples);
        json.WriteNumber("seed", results.Seed);
        json.WriteEndObject();
    }
}
