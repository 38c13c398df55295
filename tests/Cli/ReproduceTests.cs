using System.Diagnostics;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace NormBound.Tests.Cli;

public class ReproduceTests
{
    private const int InterruptedExitCode = 130;

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task The_report_stands_alone_and_does_not_depend_on_the_thread_count()
    {
        using var scratch = new Scratchpad();
        await Task.WhenAll(Reproduce(scratch["1"], cores: "1"), Reproduce(scratch["3"], cores: "3"));

        string page = File.ReadAllText(scratch["1/index.html"]);
        string table = File.ReadAllText(scratch["1/results.csv"]);
        Assert.Equal(page, File.ReadAllText(scratch["3/index.html"]));
        Assert.Equal(table, File.ReadAllText(scratch["3/results.csv"]));
        Assert.Equal(2, Directory.GetFileSystemEntries(scratch["1"]).Length);

        CheckFigures(page);
        CheckPage(page);
        CheckTable(table);
    }

    /// <summary>The work asked for would take hours, so it cannot have started.</summary>
    [Fact]
    public async Task An_unwritable_folder_fails_before_the_work()
    {
        Tool run = await Tool.Run("reproduce --samples 1e9 --out plain.csv/report");
        run.Refused("cannot write the report");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task An_interrupted_run_leaves_the_earlier_report_whole()
    {
        using var scratch = new Scratchpad();
        File.WriteAllText(scratch["index.html"], "earlier");
        DateTime untouched = DateTime.UtcNow.AddDays(-1);
        Directory.SetLastWriteTimeUtc(scratch.Folder, untouched);

        string[] arguments = ["reproduce", "--samples", "1e9", "--out", scratch.Folder];
        Tool run = await Tool.Run(arguments, meanwhile: async process =>
        {
            await WaitUntilStarted(process, scratch.Folder, untouched);
            await Interrupt(process);
        });

        bool interrupted = run.ExitCode == InterruptedExitCode;
        Assert.True(interrupted || OperatingSystem.IsWindows(), $"exit {run.ExitCode}: {run.Errors}");
        string onlyFile = Assert.Single(Directory.GetFileSystemEntries(scratch.Folder));
        Assert.Equal("earlier", File.ReadAllText(onlyFile));
    }

    private static async Task Reproduce(string folder, string cores)
    {
        string[] arguments = ["reproduce", "--out", folder, "--samples", "5000", "--seed", $"{Gate.Seed}"];
        Tool run = await Tool.Run(arguments, environment: ("DOTNET_PROCESSOR_COUNT", cores));
        run.Succeeded();
    }

    private static void CheckFigures(string page)
    {
        MatchCollection drawings = Regex.Matches(page, @"<svg[\s\S]*?</svg>");
        XElement[] figures = [.. drawings.Select(svg => XElement.Parse(svg.Value))];
        Assert.InRange(figures.Length, 15, 30);
        MatchCollection densities = Regex.Matches(page, @"<figure id=""density[\s\S]*?</svg>");
        Assert.NotEmpty(densities);
        Assert.All(densities, density => Assert.Contains("Deflated", density.Value, StringComparison.Ordinal));
        Assert.All(figures, figure => Assert.Contains(figure.Descendants(), IsCurve));
    }

    /// <summary>Whether a shape has ten points or more. SVG writes each as "x,y".</summary>
    private static bool IsCurve(XElement shape)
    {
        string points = shape.Attribute("points")?.Value ?? "";
        return points.Count(letter => letter == ',') >= 10;
    }

    private static void CheckPage(string page)
    {
        string[] ids = [.. Regex.Matches(page, " id=\"([^\"]+)\"").Select(match => match.Groups[1].Value)];
        Assert.Distinct(ids);
        Assert.DoesNotMatch(@"<script|<link|src=|href=|url\((?!#)|NaN|Infinity|Exception", page);
        Assert.Contains("Our deflated estimator is tighter", page, StringComparison.Ordinal);
        Assert.Matches(@"(?s)where it loses.*Dominant 0\.5.*<mark>1\.\d\d</mark>.*open problem.*2\.82376", page);
        Assert.Contains("4 of the 4 published values break their promise", page, StringComparison.Ordinal);
    }

    private static void CheckTable(string table)
    {
        string[][] rows = [.. table.TrimEnd().Split('\n').Select(line => line.Split(','))];
        int distinctKeys = rows.Select(row => string.Join(',', row[..3])).Distinct().Count();
        Assert.Equal(1 + (6 * 6), distinctKeys);
        Assert.All(rows, row => Assert.Equal(rows[0].Length, row.Length));
    }

    /// <summary>The tool has started once it has probed the folder, which moves the folder's time on.</summary>
    private static async Task WaitUntilStarted(Process process, string folder, DateTime untouched)
    {
        while (!process.HasExited && Directory.GetLastWriteTimeUtc(folder) < untouched.AddHours(1))
            await Task.Delay(50);

        await Task.Delay(200);
    }

    private static async Task Interrupt(Process process)
    {
        if (OperatingSystem.IsWindows())
        {
            process.Kill();
            return;
        }

        // A shell's background jobs ignore SIGINT and hand that down, so this sends the other signal that the tool
        // treats alike.
        await Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]).WaitForExitAsync();
    }
}
