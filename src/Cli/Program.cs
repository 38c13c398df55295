using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;

namespace NormBound.Cli;

/// <summary>The tool's exit statuses.</summary>
internal static class ExitCode
{
    public const int Success = 0;
    public const int Violation = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}

/// <summary>The arguments do not fit together. The message says how to mend them.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>Parses the arguments, runs the command, and turns every expected failure into a line and an exit status.</summary>
internal static class Program
{
    private static int Main(string[] args)
    {
        using var interruption = new CancellationTokenSource();
        using PosixSignalRegistration onCtrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt), onKill = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        var root = new RootCommand("Bounds a matrix's spectral norm from above, with a chance of being too low that you choose.")
        {
            new EstimateCommand(interruption.Token), new ThetaCommand(), new RiskCommand(interruption.Token),
            new VerifyCommand(interruption.Token), new ReproduceCommand(interruption.Token),
        };

        // A file's name may start with @.
        ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            Command command = parsed.CommandResult.Command;
            string cause = parsed.UnmatchedTokens.Count > 0 ? Unrecognised(parsed) : parsed.Errors[0].Message;
            return Output.Fail($"{cause} {(command == root ? "The commands are estimate, theta, risk, verify and reproduce; see 'normbound" : $"See 'normbound {command.Name}")} --help'.");
        }

        try
        {
            return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (OperationCanceledException)
        {
            Output.Note("interrupted", "nothing was changed");
            return ExitCode.Interrupted;
        }
        catch (Exception exception) when (exception is UsageException or IOException or UnauthorizedAccessException or ArgumentException or FormatException or ArithmeticException)
        {
            return Output.Fail(UserText.Reason(exception));
        }

        void Interrupt(PosixSignalContext signal)
        {
            // A read from a terminal or a pipe cannot be cancelled, so the process does not wait for ever.
            signal.Cancel = true;
            interruption.Cancel();
            Task.Delay(2000).ContinueWith(_ => Environment.Exit(ExitCode.Interrupted), TaskScheduler.Default);
        }
    }

    // A misspelt option before FILE is taken for the file, and then the file is what is left over.
    private static string Unrecognised(ParseResult parsed)
    {
        string? option = parsed.Tokens.FirstOrDefault(token => token is { Type: TokenType.Argument, Value: ['-', '-', ..] })?.Value;
        return $"{UserText.Quote(option ?? parsed.UnmatchedTokens[0])} is not a known command, option or argument here.";
    }
}
