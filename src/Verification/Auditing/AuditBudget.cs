namespace NormBound.Verification;

/// <summary>
/// Shares an audit's draws and its false-alarm rate among its stages, before any draw is made. A draw on a large matrix
/// counts as several, so large matrices get fewer.
/// </summary>
internal sealed class AuditBudget
{
    /// <summary>The screening's false-alarm rate. It can be high, because a suspect is only tried again.</summary>
    public const double Suspicion = 0.002;

    // The result names the risks that are caught 99 times in 100.
    private const double MissRate = 0.01;

    private const double SearchShare = 0.15;
    private const double ScreeningShare = 0.2;
    private const double HeatsShare = 0.25;
    private const double FinalShare = 0.4;
    private const int SuspectMultiple = 4;
    private const int LeastSearchDraws = 4;

    private readonly double delta;
    private readonly AuditOptions options;
    private readonly int smallSize;
    private readonly double[] weights;
    private readonly double searchWeight;

    public AuditBudget(double delta, AuditOptions options, int smallSize, AuditCase[] matrices, HiddenTop[] families)
    {
        this.delta = delta;
        this.options = options;
        this.smallSize = smallSize;
        weights = [.. matrices.Select(WeightOf), .. families.Select(WeightOf)];
        searchWeight = families.Sum(family => Math.Sqrt(WeightOf(family)));
        CheckPower();
    }

    /// <summary>The number of matrices in each heat.</summary>
    public static IReadOnlyList<int> Heats { get; } = [8, 4, 2];

    /// <summary>Each matrix can be a suspect once, and all of them together take half the false-alarm rate.</summary>
    public double SuspectFalseAlarmRate => options.FalseAlarmRate / 2 / weights.Length;

    public double FinalFalseAlarmRate => options.FalseAlarmRate / 2;

    /// <summary>The risk that is caught on any one of the matrices.</summary>
    public double DetectableOnAny => weights.Distinct().Max(DetectableInScreening);

    public double DetectableOnSmall => DetectableInScreening(weight: 1);

    /// <summary>What one draw on this matrix counts as.</summary>
    public double WeightOf(AuditCase matrix) => WeightOf((long)matrix.Operator.Rows + matrix.Operator.Columns);

    /// <summary>A level is only as good as the closest calls that chose it, so large orders lose fewer draws.</summary>
    public int Search(HiddenTop family)
    {
        double each = SearchShare * options.Draws / LevelSearch.Trials / searchWeight;
        return Math.Max(LeastSearchDraws, (int)(each / Math.Sqrt(WeightOf(family))));
    }

    public int Screening(AuditCase matrix) => Screening(WeightOf(matrix));

    public int Suspect(AuditCase matrix) => Suspect(WeightOf(matrix));

    public int Heat(AuditCase matrix, int field) =>
        Math.Max(1, (int)(HeatsShare * options.Draws / Heats.Count / field / WeightOf(matrix)));

    public int Final(AuditCase matrix) =>
        Math.Max(LeastToReject(FinalFalseAlarmRate), (int)(FinalShare * options.Draws / WeightOf(matrix)));

    public double DetectableInFinal(AuditCase matrix) =>
        BinomialTest.Detectable(delta, Final(matrix), FinalFalseAlarmRate, MissRate);

    private double WeightOf(HiddenTop family) => WeightOf(2L * family.Order);

    private double WeightOf(long rowsAndColumns) => Math.Max(1, (double)rowsAndColumns / smallSize);

    private int Screening(double weight) =>
        Math.Max(LeastToReject(Suspicion), (int)(ScreeningShare * options.Draws / weights.Length / weight));

    private int Suspect(double weight) =>
        Math.Max(LeastToReject(SuspectFalseAlarmRate), SuspectMultiple * Screening(weight));

    /// <summary>With fewer draws than this, a test could not catch even a bound that always fails.</summary>
    private int LeastToReject(double falseAlarmRate) => 1 + (int)(Math.Log(falseAlarmRate) / Math.Log(delta));

    /// <summary>To be caught for certain, a matrix must both look suspect and be confirmed.</summary>
    private double DetectableInScreening(double weight)
    {
        double suspected = BinomialTest.Detectable(delta, Screening(weight), Suspicion, MissRate / 2);
        double confirmed = BinomialTest.Detectable(delta, Suspect(weight), SuspectFalseAlarmRate, MissRate / 2);
        return Math.Max(suspected, confirmed);
    }

    /// <summary>Refuses a budget that the least draws for each matrix would far exceed.</summary>
    private void CheckPower()
    {
        const double MostShareOfOneScreening = 0.01;
        double toSuspect = Math.Log(Suspicion) / Math.Log(delta);
        double toConfirm = Math.Log(options.FalseAlarmRate) / Math.Log(delta) / SuspectMultiple;
        double least = Math.Floor(Math.Max(toSuspect, toConfirm) / MostShareOfOneScreening);
        string range = FormattableString.Invariant($"at least {least} to test so small a delta");
        Guard.Range(options.Draws, options.Draws >= least, range, "draws");
    }
}
