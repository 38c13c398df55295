using System.Diagnostics;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace NormBound.Tests.Cli;

public class ReproduceTests
{
    [Fact]
    public async Task The_report_stands_alone_and_does_not_depend_on_the_thread_count()
    {
        using var scratch = new Scratchpad();
        await Task.WhenAll(Run("1"), Run("3"));
        string page = File.ReadAllText(scratch["1/index.html"]), table = File.ReadAllText(scratch["1/results.csv"]);
        Assert.Equal((page, table), (File.ReadAllText(scratch["3/index.html"]), File.ReadAllText(scratch["3/results.csv"])));
        Assert.Equal(2, Directory.GetFileSystemEntries(scratch["1"]).Length);

        XElement[] figures = [.. Regex.Matches(page, @"<svg[\s\S]*?</svg>").Select(svg => XElement.Parse(svg.Value))];
        Assert.InRange(figures.Length, 15, 30);
        Assert.All(figures, figure => Assert.Contains(figure.Descendants(), shape => shape.Attribute("points")?.Value.Count(letter => letter == ',') >= 10));
        string[] ids = [.. Regex.Matches(page, " id=\"([^\"]+)\"").Select(match => match.Groups[1].Value)];
        Assert.Distinct(ids);
        Assert.DoesNotMatch(@"<script|<link|src=|href=|url\((?!#)|NaN|Infinity|Exception", page);
        Assert.Contains("4 of the 4 published values break their promise", page, StringComparison.Ordinal);

        string[][] rows = [.. table.TrimEnd().Split('\n').Select(line => line.Split(','))];
        Assert.Equal(1 + (6 * 5), rows.Select(row => (row[0], row[1], row[2])).Distinct().Count());
        Assert.All(rows, row => Assert.Equal(rows[0].Length, row.Length));

        async Task Run(string cores) =>
            (await Tool.Run(["reproduce", "--out", scratch[cores], "--samples", "5000", "--seed", $"{Gate.Seed}"], environment: ("DOTNET_PROCESSOR_COUNT", cores))).Succeeded();
    }

    /// <summary>The work asked for would take hours, so it cannot have started.</summary>
    [Fact]
    public async Task An_unwritable_folder_fails_before_the_work() => (await Tool.Run("reproduce --samples 1e9 --out plain.csv/report")).Refused("cannot write the report");

    [Fact]
    public async Task An_interrupted_run_leaves_the_earlier_report_whole()
    {
        using var scratch = new Scratchpad();
        File.WriteAllText(scratch["index.html"], "earlier");
        DateTime untouched = DateTime.UtcNow.AddDays(-1);
        Directory.SetLastWriteTimeUtc(scratch.Folder, untouched);
        Tool run = await Tool.Run(["reproduce", "--samples", "1e9", "--out", scratch.Folder], meanwhile: async process =>
        {
            // The tool has started once it has probed the folder.
            while (!process.HasExited && Directory.GetLastWriteTimeUtc(scratch.Folder) < untouched.AddHours(1))
                await Task.Delay(50);
            await Task.Delay(200);

            // A shell's background jobs ignore SIGINT and hand that down, so this sends the other signal that the tool treats alike.
            if (OperatingSystem.IsWindows())
                process.Kill();
            else
                await Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]).WaitForExitAsync();
        });

        Assert.True(run.ExitCode == 130 || OperatingSystem.IsWindows(), $"exit {run.ExitCode}: {run.Errors}");
        Assert.Equal("earlier", File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(scratch.Folder))));
    }
}
