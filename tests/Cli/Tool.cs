using System.Diagnostics;
using System.Text.Json;

namespace NormBound.Tests.Cli;

/// <summary>One run of the tool as a process.</summary>
internal sealed record Tool(int ExitCode, string Output, string Errors)
{
    // The test framework would otherwise start every process at once.
    private static readonly SemaphoreSlim Slots = new(Environment.ProcessorCount);

    public JsonElement Json => JsonDocument.Parse(Output).RootElement;

    public static Task<Tool> Run(string arguments, params string[] more) => Run([.. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more]);

    public static async Task<Tool> Run(string[] arguments, byte[]? input = null, Func<Process, Task>? meanwhile = null, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [Path.Combine(AppContext.BaseDirectory, "normbound.dll"), .. arguments])
        {
            WorkingDirectory = Reference.Case(""),
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in environment)
            start.Environment[name] = value;

        await Slots.WaitAsync();
        try
        {
            using Process process = Process.Start(start)!;
            (Task<string> output, Task<string> errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.StandardInput.BaseStream.WriteAsync(input ?? []);
            process.StandardInput.Close();
            await (meanwhile?.Invoke(process) ?? Task.CompletedTask);
            await process.WaitForExitAsync();
            return new Tool(process.ExitCode, await output, await errors);
        }
        finally
        {
            Slots.Release();
        }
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
        Assert.Equal((2, ""), (ExitCode, Output));
        Assert.Contains(cause, Assert.Single(Errors.TrimEnd().Split('\n')), StringComparison.Ordinal);
    }
}

/// <summary>A folder that is deleted after the test.</summary>
internal sealed class Scratchpad : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("normbound").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
