namespace NormBound.Methods;

/// <summary>
/// The loop that <see cref="Counterbalance"/>, <see cref="Deflated"/>, <see cref="Dixon"/> and <see cref="Vanilla"/>
/// share, which is the paper's Algorithm 1: choose θ, draw Gaussian probes (not normalised), and return θ times their
/// statistic. A larger budget takes the largest of several statistics. They run as one block, so at most two products
/// are in sequence.
/// </summary>
internal abstract class ProbeEstimator
{
    /// <summary>The budget at which the paper compares the estimators.</summary>
    public const int PaperProducts = 3;

    /// <summary>Covers the rounding of a closed formula for θ, which must never come out too low.</summary>
    protected const double RoundingUp = 1 + 1e-14;

    // Very large budgets run as several blocks, to keep the vectors within about 64 MB.
    private const long MostBlockEntries = 1 << 23;
    private const int MostBlockRepeats = 256;

    // An absolute error up to this share of the lower bound hardly widens the upper one.
    private const double NegligibleError = 1e-5;

    private static readonly Counterbalance TheCounterbalance = new();
    private static readonly Deflated TheDeflated = new();
    private static readonly Dixon TheDixon = new();
    private static readonly Vanilla TheVanilla = new();

    public abstract Method Method { get; }

    /// <summary>Whether a repeat makes Ax₁, Aᵀ(Ax₁) and Ax₂. If not, it makes only Ax₁.</summary>
    public abstract bool UsesTranspose { get; }

    /// <summary>Whether the statistic moves with the direction of Ax₁, however short that is.</summary>
    public virtual bool DependsOnDirection => false;

    public int ProductsPerRepeat => UsesTranspose ? 3 : 1;

    public static ProbeEstimator For(Method method) => method switch
    {
        Method.Counterbalance => TheCounterbalance,
        Method.Deflated => TheDeflated,
        Method.Dixon => TheDixon,
        Method.Vanilla => TheVanilla,
        _ => throw Guard.OutOfRange(method, "Counterbalance, Deflated, Vanilla or Dixon, which have a theta"),
    };

    /// <summary>Refuses a method that has no θ.</summary>
    public static void Check(Method method) => _ = For(method);

    /// <summary>A statistic without its θ, from ‖Ax₁‖, ‖AᵀAx₁‖/‖Ax₁‖ and <see cref="SecondImage"/>.</summary>
    public abstract double Statistic(double firstImage, double ratio, double secondImage);

    /// <summary>The length of as much of Ax₂ as the statistic uses, given the places of x₁ and x₂.</summary>
    public virtual double SecondImage(Sweep sweep, int first, int second) => sweep.ImageNorms[second];

    /// <summary>The proved bound on the risk of three products, or null if there is none for this θ.</summary>
    public abstract double? RiskBound(double theta, double effectiveRank);

    /// <summary>K of <see cref="ProbeWidening"/>: how many errors of a product the statistic must be allowed.</summary>
    public virtual double ErrorFactor(double theta, double riskOfEach) => 1;

    public Plan PlanFor(double delta, Calibration calibration, int products)
    {
        Theta.CheckDelta(delta);
        Guard.Defined(calibration);
        Guard.Range(products, products >= ProductsPerRepeat, UsesTranspose ? "at least 3" : "at least 1");

        // In another mode, the search for θ could loop for ever, or leave a wrong value in its cache.
        FloatingPointMode.Require();
        return Calibrate(delta, calibration, products);
    }

    public NormEstimate Run(
        LinearOperator matrix, double delta, int products, Calibration calibration, long? seed,
        IProgress<int>? progress, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return new NormEstimate(matrix.Compute(Estimate));

        Findings Estimate() => Find(matrix, delta, products, calibration, seed, progress, cancellationToken);
    }

    /// <summary>The largest of k independent statistics is too low only if all are, so each may risk δ^(1/k).</summary>
    protected static double RiskOfEach(double delta, int repeats) => Math.Pow(delta, 1.0 / repeats);

    /// <summary>The repeats and the θ for checked arguments.</summary>
    protected abstract Plan Calibrate(double delta, Calibration calibration, int products);

    /// <summary>The plan for an operator with these errors. It is made before any probe is drawn.</summary>
    protected virtual Plan AllowForErrors(Plan plan, double delta, RunErrors errors) => plan;

    /// <summary>The bound that keeps δ despite the errors, or infinity if they leave none.</summary>
    protected virtual double ProvedUpper(
        ProbeTally tally, ProbeWidening usual, Plan plan, double delta, RunErrors errors) =>
        usual.Upper(tally.LargestStatistic, DependsOnDirection ? tally.ShortestImage : null);

    private Findings Find(
        LinearOperator matrix, double delta, int products, Calibration calibration, long? seed,
        IProgress<int>? progress, CancellationToken cancellationToken)
    {
        Plan plan = PlanFor(delta, calibration, products);
        if (UsesTranspose)
            matrix.RequireTranspose(Method.ToString());
        long usedSeed = Seeds.Resolve(seed);

        var errors = new RunErrors(matrix);
        var nothing = new Budget(mostProducts: 0, mostRounds: 0);
        var survey = new Survey(errors.Expression, nothing, delta, usedSeed, cancellationToken);
        survey.MeasureUnknownSizes();
        plan = AllowForErrors(plan, delta, errors);
        (int repeats, double theta) = plan;
        ProbeTally tally = Probe(errors, repeats, usedSeed, progress, cancellationToken);
        survey.Tighten(() => errors.OfStep().Absolute > NegligibleError * tally.LargestRatio);
        if (errors.IsChecked)
        {
            errors.Observe(tally.LargestRatio, tally.LargestMismatch);
            errors.Revise(upper: theta * tally.LargestStatistic);
        }

        double errorFactor = ErrorFactor(theta, RiskOfEach(delta, repeats));
        var widening = new ProbeWidening(matrix, errors.OfStep(), theta, errorFactor);
        double proved = ProvedUpper(tally, widening, plan, delta, errors);
        (double upper, bool isProved) = Finish(proved, tally, widening, errors);
        double lower = widening.Lower(tally.LargestRatio, tally.ShortestProbe);
        bool hasProof = isProved && calibration != Calibration.PublishedUnsafe;
        return new Findings(Method, lower, upper, delta, ProductsPerRepeat * repeats, usedSeed)
        {
            Theta = theta,
            Statistic = theta * tally.LargestStatistic,
            OfLower = errors.Basis,
            OfUpper = hasProof ? errors.Basis.And(Guarantee.Probable) : Guarantee.None,
            StopReason = isProved && !errors.IsDiscredited ? StopReason.Budget : StopReason.Precision,
            Starts = repeats,
            Rounds = tally.Blocks,
            EveryProductWasZero = tally.LargestRatio == 0,
        };
    }

    private ProbeTally Probe(
        RunErrors errors, int repeats, long seed, IProgress<int>? progress, CancellationToken cancellationToken)
    {
        LinearOperator matrix = errors.Operator;
        var generator = Generator.ForProbes(seed);
        var tally = new ProbeTally(this, testsTranspose: errors.IsChecked);
        int perBlock = RepeatsPerBlock(matrix);
        Sweep? sweep = null;
        int done = 0;
        while (done < repeats)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int count = Math.Min(perBlock, repeats - done);
            if (sweep is null || count < perBlock)
                sweep = NewSweep(matrix, count);

            DrawProbes(ref generator, sweep, count);
            matrix.Run(sweep);
            tally.Add(sweep, count);
            done += count;
            progress?.Report(ProductsPerRepeat * done);
        }

        return tally;
    }

    /// <summary>The upper bound to report: 0 for the zero matrix, and a guess where there is no proved one.</summary>
    private static (double Upper, bool IsProved) Finish(
        double upper, ProbeTally tally, ProbeWidening widening, RunErrors errors)
    {
        if (tally.LargestRatio == 0 && errors.ShowZeroMatrix())
            return (0, true);
        if (!double.IsFinite(upper))
            return (widening.UnprovedUpper(tally.LargestStatistic, tally.LargestRatio), false);

        // Raising a bound by a small share lowers its risk by at least 0.7 of that share.
        if (errors.Operator.Traits.IsExpression)
            upper *= 1 + (2 * Survey.MeasuringShare);
        return (Math.Max(upper, widening.Raised(tally.LargestRatio)), true);
    }

    /// <summary>The paper's three products always fit in one block.</summary>
    private int RepeatsPerBlock(LinearOperator matrix)
    {
        long entriesPerRepeat = ProductsPerRepeat * ((long)matrix.Rows + matrix.Columns);
        int leastRepeats = PaperProducts / ProductsPerRepeat;
        return (int)Math.Clamp(MostBlockEntries / entriesPerRepeat, leastRepeats, MostBlockRepeats);
    }

    /// <summary>The inputs are every repeat's x₁, and then every repeat's x₂. Only the x₁ get returns.</summary>
    private Sweep NewSweep(LinearOperator matrix, int count) => UsesTranspose
        ? new Sweep(matrix, inputs: 2 * count, returns: count)
        : new Sweep(matrix, inputs: count, returns: 0);

    private void DrawProbes(ref Generator generator, Sweep sweep, int count)
    {
        for (int repeat = 0; repeat < count; repeat++)
        {
            generator.FillNormal(sweep.Inputs[repeat]);
            if (UsesTranspose)
                generator.FillNormal(sweep.Inputs[count + repeat]);
        }
    }
}
