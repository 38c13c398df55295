namespace NormBound.Conditioning;

/// <summary>
/// κ₂ = σ₁/σₘᵢₙ, from one Lanczos interval for A and one for the inverse that a checked solver gives. They share δ. A
/// wide matrix is transposed, and all solves are for A over a power of two near its size, so that none overflows.
/// Reference: docs/why/condition.md.
/// </summary>
internal sealed class ConditionRun
{
    // Products cost less than solves, so the norm takes the smaller share of both δ and the tolerance. The share of δ
    // is spent even if the norm's bound turns out certain, because whether it does depends on its starts.
    private const double ShareOfNorm = 0.25;

    // The inverse is left this share of the tolerance even if the norm has used more than its own.
    private const double LeastShareOfInverse = 0.5;

    // Above this, the two shares of the tolerance would multiply to more than the whole.
    private const double MostTolerance = 1;

    // The rest is for rounding the ratio outward.
    private const double UsedTolerance = 0.999;

    // A limit is tried with these tolerances in turn, each from fresh starts and with an equal part of δ.
    private static readonly double[] TolerancesForLimit = [0.1, 1e-3, 1e-6];

    private readonly LinearOperator tall;
    private readonly LinearOperator? inverse;
    private readonly Work work;
    private readonly LargestValue largest;
    private readonly double[] tolerances;
    private readonly double delta;
    private readonly List<double> factors = [];

    public ConditionRun(LinearOperator matrix, LinearOperator? inverse, Work work)
    {
        // A factor leaves κ alone, and may hide stored entries.
        while (matrix is ScaledOperator { Factor: not 0 } multiple)
        {
            factors.Add(Math.Abs(multiple.Factor));
            inverse = inverse is null ? null : multiple.Factor * inverse;
            matrix = multiple.Parts[0];
        }

        bool isWide = matrix.Rows < matrix.Columns;
        tall = isWide ? matrix.Transpose() : matrix;
        this.inverse = isWide ? inverse?.Transpose() : inverse;
        this.work = work;
        largest = new LargestValue(matrix, work);
        double tolerance = Math.Min(work.Options.Tolerance, MostTolerance);
        tolerances = work.Options.Limit is null ? [tolerance] : TolerancesForLimit;
        delta = Enclosure.Down(work.Options.Delta / tolerances.Length);
    }

    public ConditionEstimate Run()
    {
        (SmallestValue smallest, int exponent) = StoredMatrix.CopyOf(tall) is StoredMatrix stored
            ? PrepareStored(stored)
            : PrepareOperator();

        StopReason shortfall = StopReason.Precision;
        foreach (double tolerance in tolerances)
        {
            NarrowLargest(tolerance);
            if (Ratio().Meets(work.Options))
                break;

            double left = ((1 + tolerance) / largest.Value.Ratio) - 1;
            double ofInverse = Math.Max(double.IsNaN(left) ? 0 : left, LeastShareOfInverse * tolerance);
            smallest.Narrow(Enclosure.Down((1 - ShareOfNorm) * delta), UsedTolerance * ofInverse);
            bool ranOut = largest.StopReason == StopReason.Budget || smallest.StopReason == StopReason.Budget;
            shortfall = ranOut ? StopReason.Budget : StopReason.Precision;
            if (Ratio().Meets(work.Options) || !Ratio().IsWithin(tolerance))
                break;
        }

        Enclosure most = WithFactors(largest.Value);
        Enclosure least = WithFactors(smallest.Value.Scaled(exponent));
        double leastUpper = Math.Min(least.Upper, most.Upper);
        return new ConditionEstimate(Ratio(), work, shortfall)
        {
            Largest = new SingularValueBounds(most.Lower, most.Upper),
            Smallest = new SingularValueBounds(Math.Min(least.Lower, leastUpper), leastUpper),
        };

        Enclosure Ratio() => RatioOf(largest.Value.Scaled(-exponent), smallest.Value);
    }

    private static Enclosure RatioOf(Enclosure most, Enclosure least)
    {
        // The zero matrix is singular like any other.
        if (most.Upper == 0)
            return new Enclosure(double.MaxValue, double.PositiveInfinity, most.OfUpper, Guarantee.None);
        return (Enclosure.Unknown with { Lower = 1 }).Meet(most.Over(least)).Reported();
    }

    /// <summary>A factor may be a rounded reciprocal.</summary>
    private Enclosure WithFactors(Enclosure value) =>
        factors.Aggregate(value, (product, factor) => product.Times(Enclosure.Around(factor, error: 0)));

    private (SmallestValue Smallest, int Exponent) PrepareStored(StoredMatrix stored)
    {
        var witness = new SmallGain(stored, Guarantee.Certain);
        witness.OfferShortestLines(stored);
        SolverSource solvers = inverse is null ? stored.Solvers(work) : OwnSolvers(stored, stored.Exponent);
        return (new SmallestValue(stored, witness, solvers, work), stored.Exponent);
    }

    /// <summary>The error of an operator's residuals depends on its norm, so that comes first.</summary>
    private (SmallestValue Smallest, int Exponent) PrepareOperator()
    {
        if (inverse is null)
            WrittenOut.RequireAffordable(tall);
        NarrowLargest(tolerances[0]);

        (ErrorBound error, Guarantee basis) = largest.ErrorOfProducts();
        int exponent = StoredMatrix.ExponentOf(largest.Value.Lower);
        double factor = Math.ScaleB(1, -exponent);
        LinearOperator scaled = factor * tall;
        var residuals = new ProductResiduals(scaled, error.Scaled(factor, tall.Rows));
        SolverSource solvers =
            inverse is null ? WrittenOut.Of(scaled, work).Solvers(work) : OwnSolvers(residuals, exponent);
        return (new SmallestValue(residuals, new SmallGain(residuals, basis), solvers, work), exponent);
    }

    private UserSolvers OwnSolvers(Residuals matrix, int exponent) => new(matrix, inverse!, exponent, work);

    private void NarrowLargest(double tolerance) =>
        largest.Narrow(ShareOfNorm * delta, Math.Max(ShareOfNorm * tolerance, double.Epsilon));
}
