using System.CommandLine;
using NormBound.Cli;

namespace NormBound.Tests.Cli;

public class HelpTests
{
    private const int PageWidth = 100;

    // The files that the examples name, and files of the tests that stand in for them.
    private static readonly Dictionary<string, string> Files = new()
    {
        ["matrix.npy"] = Reference.Case("fortran-order.npy"),
        ["model.onnx"] = Reference.Network("dense.onnx"),
        ["input.npy"] = Reference.Network("dense.npy"),
    };

    private readonly ToolRoot root = new(CancellationToken.None);

    public static TheoryData<string> Commands => [.. new ToolRoot(default).Subcommands.Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public async Task A_commands_help_lists_each_option_once_under_a_title_and_ends_with_two_examples(string name)
    {
        string[] lines = await HelpOf(name);
        Command command = Find(name);
        foreach (Option option in command.Options)
            Assert.Single(lines, line => line.Split(' ') is ["", "", string first, ..] && first == option.Name);

        Assert.All(((ToolCommand)command).Groups, group => Assert.Contains($"{group.Title}:", lines));
        Assert.Equal("Examples:", lines[^5]);
        Assert.StartsWith($"  normbound {name}", lines[^3], StringComparison.Ordinal);
        Assert.StartsWith($"  normbound {name}", lines[^1], StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_tools_help_lists_every_command()
    {
        string[] lines = await HelpOf("");
        foreach (Command command in root.Subcommands)
            Assert.Single(lines, line => line.StartsWith($"  {command.Name} ", StringComparison.Ordinal));
        Assert.Equal("Examples:", lines[^5]);
    }

    [Fact]
    public void Every_example_parses()
    {
        IEnumerable<Example> examples = root.Subcommands.Cast<ToolCommand>().SelectMany(command => command.Examples);
        Assert.All(examples.Concat(ToolRoot.Examples), example => Assert.Empty(root.Parse(example.Arguments).Errors));
    }

    /// <summary>The other commands take minutes. The manual's tasks run them.</summary>
    [Theory]
    [InlineData("estimate")]
    [InlineData("condition")]
    [InlineData("lipschitz")]
    [InlineData("risk")]
    [InlineData("theta")]
    public async Task The_quick_commands_examples_run_without_a_warning(string name)
    {
        foreach (Example example in ((ToolCommand)Find(name)).Examples)
        {
            string[] words = [.. example.Arguments.Split(' ').Select(word => Files.GetValueOrDefault(word, word))];
            Tool run = (await Tool.Run(words)).Succeeded();
            Assert.DoesNotContain("warning", run.Errors, StringComparison.Ordinal);
        }
    }

    private static async Task<string[]> HelpOf(string name)
    {
        Tool run = (await Tool.Run($"{name} --help")).Succeeded();
        string[] lines = run.Output.TrimEnd().ReplaceLineEndings("\n").Split('\n');
        Assert.All(lines, line => Assert.InRange(line.Length, 0, PageWidth));
        return lines;
    }

    private Command Find(string name) => root.Subcommands.Single(command => command.Name == name);
}
