using NormBound.Methods;
using static NormBound.Conditioning.Enclosure;

namespace NormBound.Conditioning;

/// <summary>
/// σₘᵢₙ of a matrix with at least as many rows as columns. For a square one it is 1/‖A⁻¹‖. For a tall one, let β be
/// 1/‖K⁻¹‖ for the <see cref="AugmentedMatrix"/> K. Then
/// <code>
///     σₘᵢₙ ≥ √(β·(β + α)),    with equality if β &lt; α
/// </code>
/// </summary>
internal sealed class SmallestValue
{
    // This share of δ is kept for a second run, from fresh starts.
    private const double ShareOfRepeat = 0.125;

    // The distance from the meant matrix moves both ends, and the witness's gain may be above σₘᵢₙ.
    private const double UsesOfDistance = 3;
    private const double LeastShareOfRun = 0.1;

    private readonly SmallGain witness;
    private readonly Work work;
    private readonly SolvedSystem? system;
    private Enclosure ofRuns = Unknown;

    /// <summary>Factorises, and chooses the solver.</summary>
    public SmallestValue(Residuals matrix, SmallGain witness, SolverSource solvers, Work work)
    {
        this.witness = witness;
        this.work = work;
        system = new SolverChoice(matrix, witness, work).From(solvers);
    }

    public Enclosure Value => ofRuns.Meet(witness.Smallest.Proved());

    public StopReason StopReason { get; private set; } = StopReason.Precision;

    /// <summary>Runs Lanczos on the inverse, and again if larger residuals call for more starts.</summary>
    public void Narrow(double delta, double tolerance)
    {
        if (system is null || witness.Basis == Guarantee.None)
            return;

        double expected = system.Inverse.LargestResidual;
        Include(system, Run(system, Down((1 - ShareOfRepeat) * delta), tolerance));
        double seen = system.Inverse.LargestResidual;
        if (!Value.IsWithin(tolerance) && seen > expected && seen < 1)
            Include(system, Run(system, ShareOfRepeat * delta, tolerance));
    }

    internal static Enclosure FromAugmented(Enclosure beta, double alpha)
    {
        // The roots are taken apart, because β² may underflow.
        double lower = Down(Down(Math.Sqrt(beta.Lower)) * Down(Math.Sqrt(Down(beta.Lower + alpha))));
        double upper = Up(Up(Math.Sqrt(beta.Upper)) * Up(Math.Sqrt(Up(beta.Upper + alpha))));
        return beta with { Lower = lower, Upper = beta.Upper < alpha ? upper : double.PositiveInfinity };
    }

    private void Include(SolvedSystem solved, Findings? run)
    {
        if (run is not Findings inverse)
            return;
        Enclosure reciprocal = Certain(1, 1).Over(Of(inverse).Proved());
        Enclosure found = solved.Alpha is double alpha ? FromAugmented(reciprocal, alpha) : reciprocal;

        // No singular value moves further than the matrix does.
        ofRuns = ofRuns.Meet(new Enclosure(
            Down(found.Lower - solved.Distance), Up(found.Upper + solved.Distance), found.OfLower.And(witness.Basis),
            found.OfUpper.And(witness.Basis)));
        StopReason = inverse.StopReason;
    }

    private Findings? Run(SolvedSystem solved, double delta, double tolerance)
    {
        double left = tolerance - (UsesOfDistance * solved.Distance / witness.Gain);
        var goal = new Goal(Math.Max(Math.Max(left, LeastShareOfRun * tolerance), double.Epsilon));
        try
        {
            return Lanczos.Run(work.Plan(solved.Inverse, delta, goal, showsProducts: false)).Findings;
        }
        catch (OverflowException overflow) when (overflow.Message == Overflow.Message)
        {
            // A solve has gone so wrong that not even a guess at the inverse's norm is finite.
            return null;
        }
        catch (TransposeMismatchException)
        {
            // The two solvers disagree by more than their residuals were thought to allow.
            return null;
        }
    }
}
