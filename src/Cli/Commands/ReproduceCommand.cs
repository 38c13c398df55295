using System.CommandLine;
using NormBound.Cli.Report;
using NormBound.Verification.Experiments;

namespace NormBound.Cli;

/// <summary><c>normbound reproduce</c>.</summary>
internal sealed class ReproduceCommand : Command
{
    private readonly Option<string> folder = new("--out") { Description = "The folder for index.html and results.csv.", HelpName = "DIR", Required = true };
    private readonly Option<long?> samples = OptionKinds.Whole("--samples", "The draws for each matrix. The costlier parts take fixed shares of it. [default: 1000000]", 100, 1_000_000_000);
    private readonly Option<bool> figures = new("--figures") { Description = "Also write each figure as an SVG file." };
    private readonly Option<long?> seed = OptionKinds.Seed();
    private readonly Option<bool> json = OptionKinds.Json();
    private readonly CancellationToken cancellationToken;

    public ReproduceCommand(CancellationToken cancellationToken)
        : base("reproduce", "Redo the paper's tables and figures, and write them as a report.")
    {
        this.cancellationToken = cancellationToken;
        foreach (Option option in (Option[])[folder, samples, figures, seed, json])
            Add(option);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        const string Page = "index.html", Table = "results.csv";
        var destination = new ReportFolder(parsed.GetRequiredValue(folder), Page, Table);
        Reproduction results;
        using (var line = new ProgressLine())
        {
            IProgress<(string, double)>? progress = line.For<(string Stage, double Fraction)>(step => $"{step.Stage}: {100 * step.Fraction:F0}%");
            results = new Reproduction(parsed.GetValue(samples) ?? Reproduction.PaperSamples, parsed.GetValue(seed), progress, cancellationToken);
        }

        var page = new ReportPage(results);
        Dictionary<string, string> files = new() { [Table] = ResultsCsv.Write(results), [Page] = page.Html };
        foreach (Figure figure in parsed.GetValue(figures) ? page.Figures : [])
            files[$"{figure.Id}.svg"] = figure.Svg;
        cancellationToken.ThrowIfCancellationRequested();
        destination.Replace(files);

        if (parsed.GetValue(json))
        {
            Output.Json(writer =>
            {
                writer.WriteStartObject();
                writer.WriteString("report", destination.PathOf(Page));
                writer.WriteString("results", destination.PathOf(Table));
                writer.WriteNumber("samples", results.Samples);
                writer.WriteNumber("seed", results.Seed);
                writer.WriteEndObject();
            });
        }
        else
        {
            Output.Line($"Wrote {destination.PathOf(Page)} and {destination.PathOf(Table)} ({results.Samples} draws, seed {results.Seed}).");
        }

        return ExitCode.Success;
    }
}
