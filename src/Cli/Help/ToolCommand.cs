using System.CommandLine;

namespace NormBound.Cli;

/// <summary>A command whose help lists its options in groups, and ends with examples.</summary>
/// <param name="name">The word after <c>normbound</c>.</param>
/// <param name="summary">One line for the list of commands.</param>
internal abstract class ToolCommand(string name, string summary) : Command(name, summary)
{
    private readonly List<OptionGroup> groups = [];

    /// <summary>What follows the command's name in the line of usage.</summary>
    public abstract string Syntax { get; }

    /// <summary>A paragraph that follows the summary, and defines the terms that the options use.</summary>
    public abstract string Explanation { get; }

    public abstract Example[] Examples { get; }

    public IReadOnlyList<OptionGroup> Groups => groups;

    protected void AddGroup(string title, params Option[] options)
    {
        groups.Add(new OptionGroup(title, options));
        foreach (Option option in options)
            Add(option);
    }
}

internal sealed record OptionGroup(string Title, Option[] Options);

/// <summary>A command line without the tool's name, and a sentence on what it does.</summary>
internal sealed record Example(string Purpose, string Arguments);
