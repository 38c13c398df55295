using NormBound.Methods;

namespace NormBound.Conditioning;

/// <summary>σ₁ = ‖A‖, and what bounding it has shown of the error of A's products.</summary>
internal sealed class LargestValue(LinearOperator matrix, Work work)
{
    // A certain bound on the error is preferred to one that rests on a run, unless it is this many times larger.
    private const double PriceOfCertainty = 100;

    private double lastTolerance = double.PositiveInfinity;
    private RunErrors? errors;

    public Enclosure Value { get; private set; } = Enclosure.Unknown;

    public StopReason StopReason { get; private set; }

    /// <summary>Makes a run, unless there has been one with this tolerance.</summary>
    public void Narrow(double delta, double tolerance)
    {
        if (tolerance == lastTolerance)
            return;
        lastTolerance = tolerance;
        LanczosPlan plan = work.Plan(matrix, delta, new Goal(tolerance), showsProducts: true);
        Findings norm = Lanczos.Run(plan).Findings;
        errors = plan.Errors;
        Value = Value.Meet(Enclosure.Of(norm).Proved());
        StopReason = norm.StopReason;
    }

    /// <summary>After a run, a bound on the products' error that has a size, and what it rests on.</summary>
    public (ErrorBound Error, Guarantee Basis) ErrorOfProducts()
    {
        ErrorBound ofRun = errors!.OfLowerEnd with { Size = Value.Upper };
        ErrorBound stated = matrix.Error(ErrorUse.Term);
        bool isCertain = matrix.Traits.ErrorBasis == Guarantee.Certain && double.IsFinite(stated.AtFullSize);
        if (isCertain && stated.AtFullSize <= PriceOfCertainty * ofRun.AtFullSize)
            return (stated, Guarantee.Certain);
        return double.IsFinite(Value.Upper) ? (ofRun, errors.Basis.And(Value.OfUpper)) : (ErrorBound.None, default);
    }
}
