namespace NormBound.Tests.Properties;

/// <summary>
/// <c>Decide</c> against the SVD. At δ = 1e-12 a wrong verdict in any case here has probability below 1e-9.
/// </summary>
public class DecisionProperties
{
    private const double Delta = 1e-12;

    [GateProperty]
    public void The_verdict_is_on_the_side_of_the_norm(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Ragged();
        double norm = matrix.L2Norm();
        double gap = random.LogUniform(1e-4, 10);
        foreach (LinearOperator stored in new[] { matrix, matrix.WithoutEntries() })
        {
            Assert.Equal(Verdict.AtMost, VerdictOn(stored, norm * (1 + gap)));
            Assert.Equal(Verdict.Above, VerdictOn(stored, norm / (1 + gap)));
            Assert.Equal(Verdict.Above, VerdictOn(stored, 0));
        }

        Verdict VerdictOn(LinearOperator a, double limit) =>
            SpectralNorm.Decide(a, limit, Delta, seed: test.Seed).Verdict;
    }

    /// <summary>Values that fill the whole range are the hardest for a Krylov method.</summary>
    [Theory, InlineData(10), InlineData(1000), InlineData(100_000)]
    public void Three_times_the_norm_takes_six_rounds_at_most(int order)
    {
        double[] values = [.. Enumerable.Range(0, order).Select(i => Math.Cos(Math.PI * i / (2 * order)))];
        LinearOperator proved = new AimedErrors(values, error: 0, ErrorBound.Declared(Vectors.Epsilon, order, order));
        LinearOperator function = proved.WithoutEntries();
        foreach (double delta in new[] { 1e-6, Delta })
        {
            // A function is also checked, but only in rounds that the budget has to spare.
            foreach ((LinearOperator a, int? rounds) in new[] { (proved, (int?)null), (function, 6) })
            {
                NormDecision decision = SpectralNorm.Decide(a, 3, delta, rounds: rounds, seed: Gate.SeedFor(order));
                Assert.Equal((Verdict.AtMost, StopReason.Decided), (decision.Verdict, decision.Estimate.StopReason));
                Assert.InRange(decision.Estimate.Rounds, 1, 6);
            }
        }
    }

    [Fact]
    public void A_limit_that_cannot_be_told_from_the_norm_stays_undecided()
    {
        LinearOperator a = LinearOperator.Diagonal(3, 2, 1).WithoutEntries();
        NormDecision atTheNorm = SpectralNorm.Decide(a, limit: 3, Delta, seed: Gate.Seed);
        Assert.Equal((Verdict.Undecided, StopReason.Precision), (atTheNorm.Verdict, atTheNorm.Estimate.StopReason));

        NormDecision hurried = SpectralNorm.Decide(a, limit: 3.1, Delta, products: 1, seed: Gate.Seed);
        Assert.Equal((Verdict.Undecided, StopReason.Budget), (hurried.Verdict, hurried.Estimate.StopReason));
    }

    [Fact]
    public void Entries_can_decide_for_certain_in_one_round()
    {
        NormDecision decision = SpectralNorm.Decide(Matrices.Laplacian(side: 30).Operator, limit: 8.001, delta: 0);
        Assert.Equal(Verdict.AtMost, decision.Verdict);
        Assert.True(decision.Estimate is { IsCertain: true, Rounds: 1 }, decision.ToString());
        Assert.Equal(Verdict.AtMost, SpectralNorm.Decide(new double[2, 2], limit: 0).Verdict);
    }

    [Fact]
    public void A_certain_bound_that_has_converged_takes_no_more_rounds()
    {
        NormDecision decision = SpectralNorm.Decide(LinearOperator.Identity(50), limit: 1, delta: 0);
        Assert.Equal(Verdict.Undecided, decision.Verdict);
        Assert.InRange(decision.Estimate.Rounds, 1, 2);
    }
}
