using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;
using NormBound.Distributed;

namespace NormBound.Cli;

/// <summary>
/// Parses the arguments, runs the command, and turns every expected failure into a line and an exit status.
/// </summary>
internal static class Program
{
    // A read from a terminal or a pipe cannot be cancelled, so an interrupted process waits only this long.
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(2);

    /// <summary>Runs a command line, and returns its exit status.</summary>
    public static int Run(string[] args, CancellationToken cancellationToken)
    {
        // A file's name may start with @, or with -h.
        var asTyped = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        ParseResult parsed = new ToolRoot(cancellationToken).Parse(args, asTyped);
        if (parsed.Errors.Count > 0)
            return Output.Fail($"{CauseOfError(parsed)} {WhereToFindHelp(parsed.CommandResult.Command)}");
        return Invoke(parsed);
    }

    private static int Main(string[] args)
    {
        OtherRanks.Prepare(args);
        using var interruption = new CancellationTokenSource();
        using PosixSignalRegistration onCtrlC = CancelOn(PosixSignal.SIGINT, interruption);
        using PosixSignalRegistration onKill = CancelOn(PosixSignal.SIGTERM, interruption);
        int status = Run(args, interruption.Token);
        OtherRanks.AbortIfFailed(status);
        return status;
    }

    private static int Invoke(ParseResult parsed)
    {
        // Exceptions and signals are handled here, and not by System.CommandLine.
        var configuration = new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };
        try
        {
            StandardStreams.RequireOutput();
            return parsed.Invoke(configuration);
        }
        catch (OperationCanceledException)
        {
            Output.Note("interrupted", "nothing was changed");
            return ExitCode.Interrupted;
        }
        catch (Exception exception) when (IsExpected(exception))
        {
            return Output.Fail(UserText.Reason(exception));
        }
    }

    private static bool IsExpected(Exception exception) => exception
        is UsageException
        or MpiException
        or IOException
        or UnauthorizedAccessException
        or ArgumentException
        or FormatException
        or ArithmeticException;

    /// <summary>Makes a signal cancel the work, and end the process if the work does not stop in time.</summary>
    public static PosixSignalRegistration CancelOn(PosixSignal signal, CancellationTokenSource interruption) =>
        PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = true;
            interruption.Cancel();
            Task.Delay(TimeToStop).ContinueWith(_ => Environment.Exit(ExitCode.Interrupted), TaskScheduler.Default);
        });

    private static string CauseOfError(ParseResult parsed)
    {
        if (parsed.UnmatchedTokens.Count == 0)
            return parsed.Errors[0].Message;

        // A misspelt option before FILE is taken for the file, and then the file is what is left over.
        Token? misspelt = parsed.Tokens.FirstOrDefault(IsOptionTakenForArgument);
        string unknown = misspelt?.Value ?? parsed.UnmatchedTokens[0];
        Command command = parsed.CommandResult.Command;
        if (command.Arguments is [{ Arity.MaximumNumberOfValues: 1 }] && !unknown.StartsWith('-'))
            return $"{command.Name} takes one file, and {UserText.Quote(unknown)} would be a second.";
        return $"{UserText.Quote(unknown)} is not a known command, option or argument here.";
    }

    private static bool IsOptionTakenForArgument(Token token) =>
        token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal);

    private static string WhereToFindHelp(Command command) => command is RootCommand
        ? "The commands are estimate, condition, lipschitz, theta, risk, verify, audit and reproduce; "
            + "see 'normbound --help'."
        : $"See 'normbound {command.Name} --help'.";
}
