using System.CommandLine;
using System.CommandLine.Invocation;

namespace NormBound.Cli;

/// <summary>Prints <c>--help</c>. System.CommandLine's own page can have neither groups nor examples.</summary>
internal sealed class HelpPage : SynchronousCommandLineAction
{
    private const int PageWidth = 100;
    private const int DescriptionColumn = 24;
    private const string Indent = "  ";

    /// <summary>Help must not ask for the command's required options.</summary>
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        if (parseResult.CommandResult.Command is ToolCommand command)
            PrintCommand(command);
        else
            PrintRoot((ToolRoot)parseResult.RootCommandResult.Command);
        return ExitCode.Success;
    }

    private static void PrintRoot(ToolRoot root)
    {
        PrintOpening("COMMAND [options]", root.Description!);
        foreach ((string title, ToolCommand[] commands) in root.Groups)
        {
            PrintTitle(title);
            foreach (ToolCommand command in commands)
                PrintEntry(command.Name, command.Description!);
        }

        PrintTitle("Options");
        PrintEntry("--help", "Show this page. After a command, show that command's options.");
        PrintEntry("--version", "Show the version.");
        PrintExamples(ToolRoot.Examples);
    }

    private static void PrintCommand(ToolCommand command)
    {
        PrintOpening($"{command.Name} {command.Syntax}", $"{command.Description} {command.Explanation}");
        foreach (Argument argument in command.Arguments)
        {
            Output.Line();
            PrintEntry(argument.Name, argument.Description!);
        }

        foreach (OptionGroup group in command.Groups)
        {
            PrintTitle(group.Title);
            foreach (Option option in group.Options)
                PrintEntry($"{option.Name} {option.HelpName}".TrimEnd(), option.Description!);
        }

        PrintExamples(command.Examples);
    }

    private static void PrintOpening(string syntax, string purpose)
    {
        Output.Line($"Usage: normbound {syntax}");
        Output.Line();
        foreach (string line in Wrap(purpose, PageWidth))
            Output.Line(line);
    }

    private static void PrintTitle(string title)
    {
        Output.Line();
        Output.Line($"{title}:");
    }

    /// <summary>A term that reaches into the descriptions' column gets a line of its own.</summary>
    private static void PrintEntry(string term, string description)
    {
        string margin = Indent + term + Indent;
        if (margin.Length > DescriptionColumn)
        {
            Output.Line(Indent + term);
            margin = "";
        }

        foreach (string line in Wrap(description, PageWidth - DescriptionColumn))
        {
            Output.Line(margin.PadRight(DescriptionColumn) + line);
            margin = "";
        }
    }

    private static void PrintExamples(Example[] examples)
    {
        PrintTitle("Examples");
        foreach (Example example in examples)
        {
            Output.Line($"{Indent}# {example.Purpose}");
            Output.Line($"{Indent}normbound {example.Arguments}");
        }
    }

    /// <summary>Breaks lines between words, and keeps a default on one line.</summary>
    private static IEnumerable<string> Wrap(string text, int width)
    {
        while (text.Length > width)
        {
            int beforeDefault = text.IndexOf(" [default", StringComparison.Ordinal);
            int end = beforeDefault >= 0 && beforeDefault <= width ? beforeDefault : text.LastIndexOf(' ', width);
            yield return text[..end];
            text = text[(end + 1)..];
        }

        yield return text;
    }
}
