using NormBound.Methods;

namespace NormBound.Networks;

/// <summary>What the parts of one Lipschitz bound share: options, random numbers and progress.</summary>
internal sealed class Work
{
    private const int ProductsOfRun = 10_000;
    private const int Percent = 100;

    private readonly IProgress<LipschitzProgress>? progress;
    private readonly CancellationToken cancellation;
    private Generator seeds;

    public Work(LipschitzOptions options, IProgress<LipschitzProgress>? progress, CancellationToken cancellation)
    {
        Guard.Range(options.Delta, options.Delta is >= Theta.MinDelta and < 1, "at least 1e-12 and below 1", "delta");
        Guard.NotNegative(options.Limit ?? 0, "limit");
        Options = options;
        Seed = Seeds.Resolve(options.Seed);
        seeds = Generator.ForProbes(Seed);
        this.progress = progress;
        this.cancellation = cancellation;
    }

    public LipschitzOptions Options { get; }

    public long Seed { get; }

    /// <summary>Each use has its own random numbers, so no scale depends on the starts of its run.</summary>
    public Generator NewGenerator() => Generator.ForProbes(seeds.NextSeed());

    /// <summary>A Lanczos interval from fresh starts. Its δ may be a small part of the user's.</summary>
    public Findings Bound(LinearOperator matrix, double delta, double tolerance, bool showsPasses = false)
    {
        var request = new IntervalRequest(delta, new Goal(tolerance), ProductsOfRun, seeds.NextSeed())
        {
            Progress = showsPasses ? new Passes(this) : null,
            Cancellation = cancellation,
        };
        return Lanczos.Run(Planner.Plan(matrix, request)).Findings;
    }

    /// <summary>About the norm, with no promise, and so with no work on the rounding.</summary>
    public double RoughNorm(LinearOperator matrix, int products)
    {
        const double AnyDelta = 0.5;
        const double Tolerance = 1e-5;
        const double Noise = 1e-9;
        var functions = LinearOperator.FromFunctions(
            matrix.Rows, matrix.Columns, (x, y) => matrix.Apply(x, y), (y, x) => matrix.ApplyTranspose(y, x), Noise);
        long seed = seeds.NextSeed();
        return SpectralNorm.Lanczos(functions, AnyDelta, Tolerance, products, seed, null, cancellation).Lower;
    }

    public void Report(LipschitzStage stage, int done, int all) => Report(stage, (int)((long)Percent * done / all));

    private void Report(LipschitzStage stage, int count)
    {
        cancellation.ThrowIfCancellationRequested();
        progress?.Report(new LipschitzProgress(stage, count));
    }

    private sealed class Passes(Work work) : IProgress<int>
    {
        public void Report(int value) => work.Report(LipschitzStage.Bounding, value);
    }
}
