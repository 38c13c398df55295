using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace NormBound.Tests.Cli;

/// <summary>
/// One run of the tool. A process takes a hundred times as long to start, so it gets one only if it needs one.
/// </summary>
internal sealed record Tool(int ExitCode, string Output, string Errors)
{
    // The test framework would otherwise start every process at once. Under Coverlet they share a lock as they exit,
    // and one that dies with it crashes another that waits, so there they run one at a time.
    private static readonly SemaphoreSlim Slots = new(IsUnderCoverage() ? 1 : Environment.ProcessorCount);

    // A process has only one console.
    private static readonly SemaphoreSlim OwnConsole = new(1);

    public JsonElement Json => JsonDocument.Parse(Output).RootElement;

    /// <summary>Splits <paramref name="arguments"/> at spaces, and adds <paramref name="more"/> unsplit.</summary>
    public static Task<Tool> Run(string arguments, params string[] more)
    {
        string[] words = arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return Run([.. words, .. more]);
    }

    /// <summary>Runs the tool in the folder of the regression cases, so that their bare names serve as paths.</summary>
    public static async Task<Tool> Run(
        string[] arguments,
        byte[]? input = null,
        Func<Process, Task>? meanwhile = null,
        params (string Name, string Value)[] environment)
    {
        bool isQuick = arguments is ["estimate" or "condition" or "lipschitz" or "theta" or "risk", ..];
        bool isPlain = isQuick && !arguments.Contains("-");
        if (isPlain && input is null && meanwhile is null && environment.Length == 0)
            return await RunHere(arguments);

        return await RunProcess(StartInfo(arguments, environment), input, meanwhile);
    }

    /// <summary>Runs the tool from <c>sh</c>, so that <paramref name="arguments"/> may have redirections.</summary>
    public static Task<Tool> RunInShell(string arguments)
    {
        ProcessStartInfo start = StartInfo([], []);
        start.ArgumentList.Insert(0, "-c");
        start.ArgumentList.Insert(1, $"exec \"$0\" \"$1\" {arguments}");
        start.ArgumentList.Insert(2, start.FileName);
        start.FileName = "sh";
        return RunProcess(start, input: null, meanwhile: null);
    }

    public double Number(string key) => Json.GetProperty(key).GetDouble();

    public Tool Succeeded()
    {
        Assert.True(ExitCode == 0, $"exit {ExitCode}: {Errors}");
        return this;
    }

    /// <summary>Exit 2, nothing on standard output, and one line that names the cause.</summary>
    public void Refused(string cause)
    {
        Assert.Equal(2, ExitCode);
        Assert.Equal("", Output);
        string onlyLine = Assert.Single(Errors.TrimEnd().Split('\n'));
        Assert.Contains(cause, onlyLine, StringComparison.Ordinal);
    }

    private static bool IsUnderCoverage() => typeof(NormBound.Cli.Program).Assembly.GetTypes()
        .Any(type => type.FullName!.StartsWith("Coverlet.", StringComparison.Ordinal));

    private static async Task<Tool> RunProcess(ProcessStartInfo start, byte[]? input, Func<Process, Task>? meanwhile)
    {
        await Slots.WaitAsync();
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> output = process.StandardOutput.ReadToEndAsync();
            Task<string> errors = process.StandardError.ReadToEndAsync();
            await process.StandardInput.BaseStream.WriteAsync(input ?? []);
            process.StandardInput.Close();
            if (meanwhile is not null)
                await meanwhile(process);

            await process.WaitForExitAsync();
            return new Tool(process.ExitCode, await output, await errors);
        }
        finally
        {
            Slots.Release();
        }
    }

    private static async Task<Tool> RunHere(string[] arguments)
    {
        await OwnConsole.WaitAsync();
        try
        {
            using StringWriter output = new(), errors = new();
            Console.SetOut(output);
            Console.SetError(errors);
            Environment.CurrentDirectory = Reference.Case("");
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            int status = NormBound.Cli.Program.Run(arguments, CancellationToken.None);
            return new Tool(status, output.ToString(), errors.ToString());
        }
        finally
        {
            Console.SetOut(TextWriter.Null);
            Console.SetError(TextWriter.Null);
            OwnConsole.Release();
        }
    }

    private static ProcessStartInfo StartInfo(string[] arguments, (string Name, string Value)[] environment)
    {
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string tool = Path.Combine(AppContext.BaseDirectory, "normbound.dll");
        var start = new ProcessStartInfo(dotnet, [tool, .. arguments])
        {
            WorkingDirectory = Reference.Case(""),
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // Start-up is most of a test's time, and these take a fifth off it.
        start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        foreach ((string name, string value) in environment)
            start.Environment[name] = value;

        return start;
    }
}
