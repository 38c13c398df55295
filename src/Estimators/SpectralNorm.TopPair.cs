using NormBound.Methods;

namespace NormBound;

public static partial class SpectralNorm
{
    /// <summary>
    /// The interval of <see cref="Bound"/>, with the vectors that show its lower end: they approximate the top singular
    /// vectors. That takes the products of one more start, for which half of the budget is kept.
    /// </summary>
    /// <param name="matrix">An operator, a Math.NET matrix or a 2-D array.</param>
    /// <param name="options">δ, the tolerance, the budgets and the seed; as in <see cref="Bound"/> if omitted.</param>
    /// <param name="progress">Is told the number of products made so far.</param>
    /// <param name="cancellationToken">Is checked between rounds.</param>
    /// <exception cref="NotSupportedException">δ is 0, and the operator has no entries.</exception>
    /// <exception cref="TransposeMismatchException">
    /// The products show that the operator's transpose is wrong.
    /// </exception>
    public static SingularPair TopPair(
        LinearOperator matrix, BoundOptions? options = null, IProgress<int>? progress = null,
        CancellationToken cancellationToken = default)
    {
        IntervalRequest request = RequestForWitness(options ?? new BoundOptions(), progress, cancellationToken);
        (NormEstimate estimate, Witness? witness) = RunWithWitness(matrix, request with { WantsImage = true });
        double[] right = matrix.Compute(() => witness!.Right!);
        double[] left = matrix.Compute(() => witness!.Left!);
        return new SingularPair(estimate, right, left);
    }

    /// <summary>The same with the right vector alone. Given a limit, it stops as <see cref="Decide"/> does.</summary>
    internal static (NormEstimate Estimate, double[] Right) TopVector(
        LinearOperator matrix, BoundOptions options, double? limit, IProgress<int>? progress,
        CancellationToken cancellationToken)
    {
        IntervalRequest request = RequestForWitness(options, progress, cancellationToken);
        if (limit is not null)
            request = request with { Goal = Goal.Deciding(limit.Value) };
        (NormEstimate estimate, Witness? witness) = RunWithWitness(matrix, request);
        return (estimate, matrix.Compute(() => witness!.Right!));
    }

    private static IntervalRequest RequestForWitness(
        BoundOptions options, IProgress<int>? progress, CancellationToken cancellationToken)
    {
        Guard.Positive(options.Tolerance, "tolerance");
        var goal = new Goal(options.Tolerance);
        return new IntervalRequest(options.Delta, goal, options.Products, Seeds.Resolve(options.Seed))
        {
            Starts = options.Starts,
            Rounds = options.Rounds,
            WantsWitness = true,
            Progress = progress,
            Cancellation = cancellationToken,
        };
    }

    /// <summary>Of the processes that share an operator, only the one that ran the method has the witness.</summary>
    private static (NormEstimate Estimate, Witness? Witness) RunWithWitness(
        LinearOperator matrix, IntervalRequest request)
    {
        request.Check(matrix);
        Witness? witness = null;
        Findings findings = matrix.Compute(() =>
        {
            LanczosResult result = RunInterval(matrix, request);
            witness = result.Witness;
            return result.Findings;
        });
        return (new NormEstimate(findings), witness);
    }
}
