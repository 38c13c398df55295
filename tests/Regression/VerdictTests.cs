namespace NormBound.Tests.Regression;

/// <summary>Each condition of a verdict, and each reason to withhold a guarantee.</summary>
public class VerdictTests
{
    private static readonly LinearOperator Function = LinearOperator.Diagonal(3, 2, 1).WithoutEntries();

    /// <summary>The interval is from 1 to 2.</summary>
    [Theory]
    [InlineData(0.9, Guarantee.Certain, Guarantee.Probable, Verdict.Above)]
    [InlineData(0.9, Guarantee.Declared, Guarantee.None, Verdict.Above)]
    [InlineData(0.9, Guarantee.None, Guarantee.Certain, Verdict.Undecided)]
    [InlineData(1, Guarantee.Certain, Guarantee.Certain, Verdict.Undecided)]
    [InlineData(1.9, Guarantee.Certain, Guarantee.Certain, Verdict.Undecided)]
    [InlineData(2, Guarantee.Certain, Guarantee.Probable, Verdict.AtMost)]
    [InlineData(2, Guarantee.None, Guarantee.Certain, Verdict.AtMost)]
    [InlineData(9, Guarantee.Declared, Guarantee.Declared, Verdict.AtMost)]
    [InlineData(9, Guarantee.Certain, Guarantee.None, Verdict.Undecided)]
    public void A_verdict_needs_a_proof_of_its_own_end(
        double limit, Guarantee ofLower, Guarantee ofUpper, Verdict verdict)
    {
        var findings = new Findings(Method.Lanczos, lower: 1, upper: 2, delta: 0.1, products: 1, seed: 0)
        {
            OfLower = ofLower,
            OfUpper = ofUpper,
            Starts = 1,
            Rounds = 1,
            Statistic = 2,
            StopReason = StopReason.Decided,
            EveryProductWasZero = false,
        };
        Assert.Equal(verdict, new NormDecision(limit, new NormEstimate(findings)).Verdict);
    }

    [Fact]
    public void An_error_that_assumes_a_size_decides_nothing_on_either_side()
    {
        foreach (double limit in new[] { 0.01, 1e6 })
        {
            NormDecision decision = SpectralNorm.Decide(Function * Function, limit, rounds: 2, seed: Gate.Seed);
            Assert.True(limit < decision.Estimate.Lower || limit > decision.Estimate.Upper, $"{decision}");
            Assert.Equal((Verdict.Undecided, StopReason.Precision), (decision.Verdict, decision.Estimate.StopReason));
        }
    }

    /// <summary>Every entry of a product is 5% off, at random.</summary>
    [Fact]
    public void Products_that_are_too_far_from_linear_decide_nothing()
    {
        var random = new RandomSource(Gate.SeedFor());
        var noisy = LinearOperator.Symmetric(50, x => [.. x.Select(entry => entry * random.Pick(0.95, 1.05))]);
        foreach (int products in new[] { 20, 10_000 })
        {
            NormDecision decision = SpectralNorm.Decide(noisy, limit: 0.01, products: products, seed: Gate.Seed);
            Assert.Equal((Verdict.Undecided, Guarantee.None), (decision.Verdict, decision.Estimate.Guarantee));
        }
    }

    /// <summary>The budget has no room to find out whether rounding or the transpose is at fault.</summary>
    [Fact]
    public void A_mismatch_that_was_not_explained_decides_nothing()
    {
        var a = LinearOperator.FromFunctions(1, 1, x => [x[0]], y => [1.0001 * y[0]]);
        NormDecision decision = SpectralNorm.Decide(a, limit: 0.01, products: 2, seed: Gate.Seed);
        Assert.Equal((Verdict.Undecided, Guarantee.None), (decision.Verdict, decision.Estimate.Guarantee));
        Assert.Equal(Guarantee.None, SpectralNorm.Deflated(a, seed: Gate.Seed).Guarantee);
    }

    [Fact]
    public void Errors_that_leave_no_upper_end_still_leave_a_lower_one()
    {
        var inexact = LinearOperator.Symmetric(1000, x => x, precision: 1e-3);
        Assert.Equal(Verdict.Undecided, SpectralNorm.Decide(inexact, 1e30, starts: 1, seed: Gate.Seed).Verdict);
        Assert.Equal(Verdict.Above, SpectralNorm.Decide(inexact, 0.9, starts: 1, seed: Gate.Seed).Verdict);
    }

    [Fact]
    public void Only_entries_make_a_zero_certain()
    {
        LinearOperator zero = new double[3, 2];
        Assert.Equal(Guarantee.Certain, SpectralNorm.Bound(zero).Guarantee);
        Assert.Equal(Guarantee.Declared, SpectralNorm.Bound(zero.WithoutEntries()).Guarantee);
    }
}
