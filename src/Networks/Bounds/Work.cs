using NormBound.Methods;

namespace NormBound.Networks;

/// <summary>What the parts of one Lipschitz bound share: options, random numbers and progress.</summary>
internal sealed class Work(
    LipschitzOptions options, IProgress<LipschitzProgress>? progress, CancellationToken cancellation)
    : Job(options.Delta, options.Limit, options.Seed, cancellation)
{
    public LipschitzOptions Options => options;

    public Findings Bound(LinearOperator matrix, double delta, double tolerance, bool showsPasses = false)
    {
        Action<int>? onPasses = showsPasses ? count => Report(LipschitzStage.Bounding, count) : null;
        return Lanczos.Run(Plan(matrix, delta, new Goal(tolerance), onPasses)).Findings;
    }

    /// <summary>About the norm, with no promise, and so with no work on the rounding.</summary>
    public double RoughNorm(LinearOperator matrix, int products)
    {
        const double AnyDelta = 0.5;
        const double Tolerance = 1e-5;
        const double Noise = 1e-9;
        var functions = LinearOperator.FromFunctions(
            matrix.Rows, matrix.Columns, (x, y) => matrix.Apply(x, y), (y, x) => matrix.ApplyTranspose(y, x), Noise);
        return SpectralNorm.Lanczos(functions, AnyDelta, Tolerance, products, NextSeed(), null, Cancellation).Lower;
    }

    public void Report(LipschitzStage stage, int done, int all) => Report(stage, (int)((long)Percent * done / all));

    private void Report(LipschitzStage stage, int count)
    {
        Cancellation.ThrowIfCancellationRequested();
        progress?.Report(new LipschitzProgress(stage, count));
    }
}
