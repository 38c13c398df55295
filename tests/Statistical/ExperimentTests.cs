using NormBound.Verification.Experiments;

namespace NormBound.Tests.Statistical;

/// <summary>
/// The reproduction's samplers against the reference. Means are held to seven standard errors, a false alarm of 3e-12 in the
/// normal approximation; that detects a mean error about 3% off, and 1% on the large spectra.
/// </summary>
public class ExperimentTests
{
    private static readonly TestMatrix[] Gallery = TestMatrix.All(new RandomSource(Gate.Seed));

    [Theory]
    [InlineData("hilbert", "hilbert")]
    [InlineData("rank-2", "1;0.3")]
    [InlineData("dominant-0.1", "1;0.1x10")]
    [InlineData("dominant-0.5", "1;0.5x10")]
    [InlineData("frechet", "frechet")]
    [InlineData("resnet", null)]
    public void Mean_errors_and_risks_agree_with_the_reference_and_the_real_operator(string id, string? name)
    {
        TestMatrix matrix = Gallery.Single(each => each.Id == id);
        Comparison[] rows = Comparison.Run(matrix, (long)(Gate.Scale * (matrix.IsLarge ? 4000 : 50_000)), new RandomSource(Gate.SeedFor(id)), null, CancellationToken.None);
        foreach (Comparison row in rows)
        {
            if (row.ExactRisk is double exact)
                Gate.Agrees(row.FromSpectrum.Failures, exact, $"{row.Contender}");
            else
                Gate.NotAbove(row.FromSpectrum.Failures, Contender.Delta, "Lanczos");
            WithinSevenErrors(row.OperatorGap, $"{row.Contender} on the operator");
            Assert.InRange(row.FromSpectrum.Density().Sum(point => point.Y) * (row.FromSpectrum.Density()[1].X - row.FromSpectrum.Density()[0].X), 0.97, 1 + 1e-9);
        }

        Reference.Row[] reference = [.. Reference.Table("mean-error").Where(row => row.Text("spectrum") == name)];
        Assert.Equal(name is null ? 0 : 4, reference.Length);
        foreach (Reference.Row expected in reference)
        {
            Tally ours = rows.Single(row => row.Contender.Method == expected.Method && Math.Abs(row.Contender.Theta!.Value - expected["theta"]) < 1e-4).FromSpectrum;
            WithinSevenErrors((ours.MeanError - expected["mean_relative_error"]) / double.Hypot(ours.MeanErrorStandardError, 1.5 * expected["standard_error"]), expected.ToString());
            Expect.Close(expected["effective_rank"], matrix.Spectrum.EffectiveRank, 1e-4);
        }
    }

    [Fact]
    public void Larger_budgets_agree_with_the_public_estimators()
    {
        TestMatrix matrix = Gallery.Single(each => each.Id == "resnet");
        int draws = (int)(400 * Gate.Scale);
        Tally[,] sampled = Comparison.SampleBudgets(matrix, Contender.Proved, 4, 5 * draws, _ => new Tally(), Gate.SeedFor(), null, CancellationToken.None);
        var random = new RandomSource(Gate.SeedFor("operator"));
        for (int c = 0; c < Contender.Proved.Length; c++)
        {
            double mean = Enumerable.Range(0, draws).Average(_ => Contender.Proved[c].Method.Estimate(matrix.Operator, random.NextSeed(), products: 12).Statistic) / matrix.Spectrum.Norm;
            WithinSevenErrors((mean - sampled[c, 3].Mean) / (sampled[c, 3].Deviation * Math.Sqrt(1.2 / draws)), $"{Contender.Proved[c]}");
        }
    }

    [Fact]
    public void The_papers_figures_are_quoted_as_printed()
    {
        foreach (Reference.Row row in Reference.Table("paper-results"))
        {
            TestMatrix matrix = Gallery.Single(each => each.Id == row.Text("matrix"));
            Contender contender = row.Method == Method.Counterbalance ? Contender.Published : new(row.Method);
            var same = new Tally();
            same.Add(1 + row["mean_relative_error"]);
            Assert.Equal(new PaperFigure(Files.Spell(row["mean_relative_error"], "F2"), null), PaperFigures.MeanError(matrix, contender, same));
            Assert.Equal(row["risk"], Reference.Number(PaperFigures.Risk(matrix, contender, row["risk"])!.Printed));
            Assert.NotNull(PaperFigures.Risk(matrix, contender, row["risk"] + 0.002)!.Disagreement);
        }
    }

    private static void WithinSevenErrors(double gap, string what)
    {
        Gate.Spend();
        Assert.True(Math.Abs(gap) <= 7, $"{what}: {gap} standard errors off {Gate.Replay}");
    }
}
