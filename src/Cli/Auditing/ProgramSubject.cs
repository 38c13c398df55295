using System.Globalization;
using NormBound.Verification;

namespace NormBound.Cli;

/// <summary>An estimator that is a program: each batch is one run of <c>COMMAND... MATRIX COUNT SEED</c>.</summary>
internal sealed class ProgramSubject(string[] command, TimeSpan timeout, CancellationToken cancellationToken)
    : IAuditSubject, IDisposable
{
    // Seeds are positive and fit a signed 32-bit integer, which every language's generator takes.
    private const long SeedLimit = 1L << 31;

    private readonly Orphans orphans = new();
    private readonly HashSet<AuditCase> boundedByZero = [];
    private DirectoryInfo folder = CreateFolder();
    private long? nextSeed;
    private int runs;

    // An interpreter spends about as long on a call as on a vector of a few thousand entries.
    public int SmallSize => 4000;

    // This keeps the time of one run, which the timeout limits, from growing with the budget.
    public int MostPerBatch => 5000;

    /// <summary>
    /// Random seeds of 31 bits would collide more often than the false-alarm rate allows. So each batch gets the next
    /// COUNT seeds in turn, and may use one for each bound.
    /// </summary>
    public long FreshSeed(int count, RandomSource random)
    {
        long seed = nextSeed ?? random.NextInt64(1, SeedLimit / 2);
        if (seed + count > SeedLimit)
            seed = 1;
        nextSeed = seed + count;
        return seed;
    }

    public long SeedOfDraw(long seed, int index) => seed;

    /// <summary>A bound of 0 is the sign of a program that prints a fixed number of decimals.</summary>
    public bool HasPrintedZeroOn(AuditCase matrix) => boundedByZero.Contains(matrix);

    /// <exception cref="ProgramFailedException">The program did not print its bounds and exit with 0.</exception>
    public IEnumerable<double> Bounds(AuditCase matrix, int count, long seed)
    {
        cancellationToken.ThrowIfCancellationRequested();

        // Each run gets a new file, since a program may change it, delete it with its folder, or cache by its name.
        runs++;
        if (!Directory.Exists(folder.FullName))
            folder = CreateFolder();
        string path = Path.Combine(folder.FullName, $"matrix-{runs}.mtx");
        using (FileStream file = File.Create(path))
            MatrixMarketWriter.Write(matrix.Operator, file, cancellationToken);

        var run = new ProgramRun(CommandFor(command, path, count, seed), count, orphans);
        string? fault = run.Finish(timeout, cancellationToken);
        if (File.Exists(path))
            File.Delete(path);
        if (fault is not null)
        {
            string place = $"That was on {matrix}, with COUNT {count} and SEED {seed}.";
            throw new ProgramFailedException($"{UserText.Quote(command[0])} {fault} {place}", matrix, run.LastErrors);
        }

        if (run.Bounds.Contains(0))
            boundedByZero.Add(matrix);
        return run.Bounds;
    }

    public static string[] CommandFor(string[] command, string path, int count, long seed) =>
        [.. command, path, count.ToString(CultureInfo.InvariantCulture), seed.ToString(CultureInfo.InvariantCulture)];

    public void Dispose()
    {
        if (Directory.Exists(folder.FullName))
            folder.Delete(recursive: true);
    }

    private static DirectoryInfo CreateFolder()
    {
        try
        {
            return Directory.CreateTempSubdirectory("normbound-audit-");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"No folder can be made in {Path.GetTempPath()}. Set TMPDIR to another.");
        }
    }
}
