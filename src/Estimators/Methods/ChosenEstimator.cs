namespace NormBound.Methods;

/// <summary>A method with all its settings, as the tool and C give them. Each takes those that concern it.</summary>
internal sealed record ChosenEstimator(
    Method Method, double Delta, double Tolerance, int Products, Calibration Calibration, long? Seed)
{
    public int? Starts { get; init; }

    public int? Rounds { get; init; }

    /// <summary>If there is one, the run ends as soon as the norm is known to be on one side of it.</summary>
    public double? Limit { get; init; }

    /// <summary>Whether the lower bound is to come with a vector that shows it.</summary>
    public bool WantsVector { get; init; }

    /// <summary>Whether θ comes from the paper's table, which has only these two methods.</summary>
    public bool IsUnsafe =>
        Calibration == Calibration.PublishedUnsafe && Method is Method.Counterbalance or Method.Vanilla;

    public Outcome Run(LinearOperator matrix, IProgress<int>? progress, CancellationToken cancellationToken)
    {
        if (WantsVector)
            return RunWithVector(matrix, progress, cancellationToken);
        if (Limit is not double limit)
            return new Outcome(Estimate(matrix, progress, cancellationToken), Verdict: null);

        NormDecision decision =
            SpectralNorm.Decide(matrix, limit, Delta, Starts, Rounds, Products, Seed, progress, cancellationToken);
        return new Outcome(decision.Estimate, decision.Verdict);
    }

    private Outcome RunWithVector(LinearOperator matrix, IProgress<int>? progress, CancellationToken cancellation)
    {
        var options = new BoundOptions
        {
            Delta = Delta,
            Tolerance = Tolerance,
            Starts = Starts,
            Rounds = Rounds,
            Products = Products,
            Seed = Seed,
        };
        (NormEstimate estimate, double[] x) = SpectralNorm.TopVector(matrix, options, Limit, progress, cancellation);
        Verdict? verdict = Limit is double limit ? new NormDecision(limit, estimate).Verdict : null;
        return new Outcome(estimate, verdict) { Vector = x };
    }

    private NormEstimate Estimate(LinearOperator matrix, IProgress<int>? progress, CancellationToken cancellation) =>
        Method switch
        {
            Method.Lanczos =>
                SpectralNorm.Bound(matrix, Delta, Tolerance, Starts, Rounds, Products, Seed, progress, cancellation),
            Method.Counterbalance =>
                SpectralNorm.Counterbalance(matrix, Delta, Products, Calibration, Seed, progress, cancellation),
            Method.Deflated =>
                SpectralNorm.Deflated(matrix, Delta, Seed, progress, cancellation),
            Method.Vanilla =>
                SpectralNorm.Vanilla(matrix, Delta, Products, Calibration, Seed, progress, cancellation),
            Method.Dixon =>
                SpectralNorm.Dixon(matrix, Delta, Products, Seed, progress, cancellation),
            _ => throw Guard.OutOfRange(Method, "one of the named values"),
        };
}
