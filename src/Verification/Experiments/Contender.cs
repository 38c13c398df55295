namespace NormBound.Verification.Experiments;

/// <summary>
/// A method with its calibration, as the experiments compare them: at δ = 0.05, and with three products unless said
/// otherwise.
/// </summary>
internal sealed record Contender(Method Method, Calibration Calibration = Calibration.Sharp)
{
    public const double Delta = 0.05;

    // So tight that the budget ends the run.
    private const double LanczosTolerance = 1e-9;

    public static Contender Published { get; } = new(Method.Counterbalance, Calibration.PublishedUnsafe);

    public static Contender Sharp { get; } = new(Method.Counterbalance);

    public static Contender Deflated { get; } = new(Method.Deflated);

    /// <summary>Those that keep the promise.</summary>
    public static Contender[] Proved { get; } =
        [Sharp, Deflated, new(Method.Vanilla), new(Method.Dixon), new(Method.Lanczos)];

    public static Contender[] All { get; } = [Published, .. Proved];

    /// <summary>Lanczos with the budget of Counterbalance, in as many rounds: one.</summary>
    public static Contender OneRound { get; } = new(Method.Lanczos) { Rounds = 1 };

    /// <summary>Those that are compared at larger budgets.</summary>
    public static Contender[] AtLargerBudgets { get; } =
        [.. Proved.Where(contender => contender != Deflated), OneRound, OneRound with { Rounds = 2 }];

    /// <summary>
    /// For Lanczos: if given, it makes this many rounds, and the budget is that of each. If not, it has one start.
    /// </summary>
    public int? Rounds { get; init; }

    public double? Theta => Method == Method.Lanczos ? null : NormBound.Theta.For(Method, Delta, Calibration);

    /// <summary>Lanczos's starts with this budget. A round takes two products for each.</summary>
    public int Starts(int products) => Rounds is null ? 1 : products / 2;

    /// <summary>The products that each of those starts gets.</summary>
    public int Steps(int products) => 2 * Rounds ?? products;

    /// <summary>The budget past which Counterbalance makes no more products.</summary>
    public int MostUsefulProducts() =>
        ProbeEstimator.PaperProducts * ProbeEstimator.For(Method).PlanFor(Delta, Calibration, int.MaxValue).Repeats;

    /// <summary>Runs the public estimator, and returns its raw statistic.</summary>
    public double Estimate(LinearOperator matrix, long seed)
    {
        NormEstimate estimate = Method switch
        {
            Method.Counterbalance => SpectralNorm.Counterbalance(matrix, Delta, calibration: Calibration, seed: seed),
            Method.Deflated => SpectralNorm.Deflated(matrix, Delta, seed),
            Method.Vanilla => SpectralNorm.Vanilla(matrix, Delta, seed: seed),
            Method.Dixon => SpectralNorm.Dixon(matrix, Delta, seed: seed),
            Method.Lanczos => SpectralNorm.Lanczos(matrix, Delta, LanczosTolerance, products: 3, seed),
            _ => throw new NotSupportedException($"The experiments do not know {Method}."),
        };
        return estimate.Statistic;
    }
}
