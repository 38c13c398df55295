namespace NormBound.Tests.Statistical;

/// <summary>
/// How often any of a condition number's three intervals is wrong, at a large δ. Each sample detects a risk 15% above
/// δ. One value at each end hides beside a cluster, and the tolerance is loose, so that failures are common.
/// </summary>
public class ConditionFrequencyTests
{
    private const double Delta = 0.5;
    private const int Order = 32;

    private static long Draws => Gate.Draws(Delta, 1.15 * Delta);

    [Theory, InlineData(Order), InlineData(Order + 4)]
    public void A_factorised_matrix_fails_no_more_often_than_delta(int rows)
    {
        KnownSvd known = HiddenEnds(rows);
        Frequency seen = Sample(known, options => ConditionNumber.Bound(known.Matrix, options), rows);
        Gate.NotAbove(Claims.Condition, seen, Delta, $"{rows} rows");
        Gate.Rejects(seen, Delta / 4, "a quarter of a condition number's δ");
    }

    /// <summary>The solver drops the part along the smallest singular vector whenever that part is small.</summary>
    [Theory, InlineData(true, true), InlineData(false, true), InlineData(true, false)]
    public void Nor_does_a_solver_that_aims_at_the_smallest_value(bool hidesFromA, bool hidesFromTranspose)
    {
        const double LargestHiddenPart = 0.3;
        KnownSvd known = HiddenEnds(Order);
        Vector<double>[] weakest = [known.WeakestSide(false), known.WeakestSide(true)];
        Frequency seen = Sample(known, Bound, (hidesFromA, hidesFromTranspose));
        Gate.NotAbove(Claims.Condition, seen, Delta, $"hidden from A: {hidesFromA}, from Aᵀ: {hidesFromTranspose}");

        ConditionEstimate Bound(ConditionOptions options)
        {
            // It is honest for the pilot, so that there is no refinement and only one start.
            int honest = 4;
            return known.BoundWith(Solve, options);

            Vector<double> Solve(Vector<double> b, bool transposed)
            {
                Vector<double> side = weakest[transposed ? 1 : 0];
                double part = side * b;
                bool hides = honest-- <= 0 && (transposed ? hidesFromTranspose : hidesFromA);
                return known.Solve(hides && Math.Abs(part) < LargestHiddenPart ? b - (part * side) : b, transposed);
            }
        }
    }

    private static KnownSvd HiddenEnds(int rows) =>
        new(new RandomSource(Gate.SeedFor(rows)), rows, Order, [105, .. Enumerable.Repeat(100.0, Order - 2), 95]);

    private static Frequency Sample(KnownSvd known, Func<ConditionOptions, ConditionEstimate> bound, object detail)
    {
        var options = new ConditionOptions { Delta = Delta, Tolerance = 0.1 };
        return Gate.Sample(known, Fails, Draws, Gate.SeedFor(detail));

        bool Fails(RandomSource random) => !known.IsInside(bound(options with { Seed = random.NextSeed() }));
    }
}
