namespace NormBound.Cli.Report;

/// <summary>Where a report goes. It is checked before the work starts, and an earlier report stays whole until the new one is complete.</summary>
internal sealed class ReportFolder
{
    private readonly string folder;

    public ReportFolder(string folder, params string[] names)
    {
        this.folder = folder;
        Writing(() =>
        {
            Directory.CreateDirectory(folder);
            File.Create(Temporary("probe"), 1, FileOptions.DeleteOnClose).Dispose();
            if (names.FirstOrDefault(name => Directory.Exists(PathOf(name))) is string taken)
                throw new IOException($"Its {taken} is a folder.");
        });
    }

    public string PathOf(string name) => Path.Combine(folder, name);

    /// <summary>Writes every file beside its place, and only then renames them.</summary>
    public void Replace(Dictionary<string, string> files) => Writing(() =>
    {
        try
        {
            foreach ((string name, string text) in files)
                File.WriteAllText(Temporary(name), text);
            foreach (string name in files.Keys)
                File.Move(Temporary(name), PathOf(name), overwrite: true);
        }
        finally
        {
            foreach (string name in files.Keys)
                File.Delete(Temporary(name));
        }
    });

    private string Temporary(string name) => PathOf($".{name}.{Environment.ProcessId}.tmp");

    private void Writing(Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UsageException($"cannot write the report to {UserText.Quote(folder, 300)}. {UserText.Reason(exception)} Give --out a folder that you can write to.");
        }
    }
}
