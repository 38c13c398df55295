using NormBound.Verification.Experiments;
using OxyPlot;

namespace NormBound.Cli.Report;

/// <summary>The report's figures. Every number in a caption is computed from the results.</summary>
internal static class Figures
{
    private const string EstimateAxis = "estimate / true norm";

    public static Figure Counterexample(Counterexample family)
    {
        (double at, double worst) = family.Published.MaxBy(point => point.Y);
        double end = family.Published[^1].X, sharp = family.Sharp.Max(point => point.Y);
        var chart = new Chart(Chart.Linear($"size of the {TheoryChecks.CounterexampleRepeats} small singular values", 0, end), Chart.Linear("exact risk", 0, 1.12 * worst, family.Delta / 4));
        chart.Line("published (unsafe)", family.Published, Chart.ColourOf(Method.Counterbalance), LineStyle.Dash);
        chart.Line("sharp", family.Sharp, Chart.ColourOf(Method.Counterbalance));
        chart.Reference($"promised {family.Delta}", (0, family.Delta), (end, family.Delta));
        return chart.Draw(
            $"counterexample-{family.Delta}", $"The promise δ = {family.Delta}",
            $"With the published θ the risk {(worst > family.Delta ? "crosses" : "stays under")} the dotted line, and reaches {Digits.Nearest(worst, 4)} near {Digits.Nearest(at, 2)}. "
            + $"With the sharp θ it {(sharp > family.Delta ? "crosses it" : "stays under it")}, at {Digits.Nearest(sharp, 4)}.");
    }

    public static Figure Theorem(TheoremPlot plot)
    {
        const double Lowest = 1e-4;
        var chart = new Chart(Chart.Logarithmic("effective rank - 1", plot.Bound[0][0].X - 1, plot.Bound[^1][^1].X - 1), Chart.Logarithmic("risk", Lowest, 0.3));
        chart.Dots("exact risk of a spectrum", plot.Risks.Where(point => point.Y > Lowest).Select(point => (point.X - 1, point.Y)), Chart.ColourOf(Method.Counterbalance));
        foreach ((double X, double Y)[] range in plot.Bound)
            chart.Line(range == plot.Bound[0] ? "the bound g" : null, range.Select(point => (point.X - 1, point.Y)), Chart.Ink);
        return chart.Draw(
            "theorem", $"The theorem at θ = {plot.Theta}",
            $"{plot.Violations} of {plot.Risks.Length} random spectra lie above g(θ, ρ); {plot.Risks.Count(point => point.Y <= Lowest)} have risks too small to show. "
            + $"g jumps from {Digits.Nearest(plot.Bound[0][^1].Y, 3)} to {Digits.Nearest(plot.Bound[1][0].Y, 3)} at ρ = 1 + θ⁻², and again at ρ = 7. "
            + $"Its supremum is on the left of the first jump, far above the {Contender.Delta} that the paper gives for this θ.");
    }

    public static Figure OracleDensities(Reproduction results, TestMatrix matrix)
    {
        (Contender, (double, double)[])[] curves =
            [.. results.OracleThetas.Select(oracle => (oracle.Key, results.Of(matrix, oracle.Key).FromSpectrum.Density(oracle.Value / oracle.Key.Theta!.Value)))];
        (Chart chart, string cut) = Densities(curves);
        return chart.Draw(
            $"density-{matrix.Id}-oracle", $"{matrix.Title}, oracle θ",
            $"Each method has the θ that puts exactly 5% of its mass left of the true norm on this matrix: "
            + $"{string.Join(", ", results.OracleThetas.Select(oracle => $"{oracle.Value:F3} for {oracle.Key.Method}"))}. The closer a curve stays to the line, the tighter the method.{cut} {results.Samples:N0} draws.");
    }

    public static Figure Densities(Reproduction results, TestMatrix matrix)
    {
        Comparison[] rows = [.. Contender.Proved.Select(contender => results.Of(matrix, contender))];
        string means = string.Join(", ", rows.OrderBy(row => row.FromSpectrum.Mean).Select(row => $"{row.Contender.Method} {Digits.Nearest(row.FromSpectrum.Mean, 3)}"));
        (Chart chart, string cut) = Densities([.. rows.Select(row => (row.Contender, row.FromSpectrum.Density()))]);
        return chart.Draw(
            $"density-{matrix.Id}", $"{matrix.Title}, calibrated θ",
            $"Mass left of the dotted line is failure, and mass far right of it is waste. The means, tightest first: {means}.{cut} {results.Samples:N0} draws.");
    }

    public static Figure Convergence(Convergence convergence)
    {
        Tally[,] tallies = convergence.ByContenderAndBudget;
        int budgets = tallies.GetLength(1), lanczos = Array.FindIndex(Contender.Proved, contender => contender.Method == Method.Lanczos);
        double top = tallies.Cast<Tally>().Max(tally => tally.Mean + tally.Deviation);
        var chart = new Chart(Chart.Linear("budget of products", 3, 3 * budgets, 3), Chart.Logarithmic(EstimateAxis, 0.85, 1.15 * top));
        for (int c = 0; c < Contender.Proved.Length; c++)
        {
            (double X, Tally Tally)[] points = [.. Enumerable.Range(0, budgets).Select(b => (3.0 * (b + 1), tallies[c, b]))];
            chart.Band(points.Select(p => (p.X, Math.Max(0.85, p.Tally.Mean - p.Tally.Deviation), p.Tally.Mean + p.Tally.Deviation)), Chart.ColourOf(Contender.Proved[c].Method));
            chart.Line(Contender.Proved[c], points.Select(p => (p.X, p.Tally.Mean)));
        }

        chart.Reference("true norm", (3, 1), (3 * budgets, 1));
        int best = Enumerable.Range(0, Contender.Proved.Length).Where(c => c != lanczos).MinBy(c => tallies[c, budgets - 1].Mean);
        return chart.Draw(
            $"convergence-{convergence.Matrix.Id}", convergence.Matrix.Title,
            $"With {3 * budgets} products Lanczos is at {tallies[lanczos, budgets - 1].Mean:F3} times the norm, and the best of the others, {Contender.Proved[best].Method}, "
            + $"at {Digits.Nearest(tallies[best, budgets - 1].Mean, 3)}. {tallies[0, 0].Draws:N0} draws.");
    }

    public static Figure Decay(TestMatrix matrix)
    {
        double[] values = [.. matrix.Spectrum.Values().TakeWhile(value => value > 0).Select(value => value / matrix.Spectrum.Norm)];
        var chart = new Chart(Chart.Linear("index", 0, 1.04 * values.Length), Chart.Logarithmic("singular value / largest", values[^1] / 2, 1.5));
        int step = Math.Max(1, values.Length / 400);
        chart.Line(null, values.Select((value, i) => (i + 1.0, value)).Where((_, i) => i % step == 0 || i < 50 || i > values.Length - 50), Chart.Ink,
            marker: values.Length < 50 ? MarkerType.Circle : MarkerType.None);
        double rank = matrix.Spectrum.EffectiveRank;
        return chart.Draw(
            $"decay-{matrix.Id}", matrix.Title,
            $"The effective rank is {Digits.Nearest(rank, 4)}, so a random ‖Ax‖ is about {Digits.Nearest(Math.Sqrt(rank), 3)} times the norm before any θ is applied."
            + (values.Length < matrix.Spectrum.Count ? $" The other {matrix.Spectrum.Count - values.Length} values are zero or below 1e-13." : ""));
    }

    private static (Chart Chart, string Cut) Densities((Contender Contender, (double X, double Y)[] Points)[] curves)
    {
        // One narrow spike must not flatten the other curves.
        (Method Method, double Height)[] peaks = [.. curves.Select(curve => (curve.Contender.Method, curve.Points.Max(point => point.Y))).OrderByDescending(peak => peak.Item2)];
        bool isCut = peaks[0].Height > 3.5 * peaks[1].Height;
        double top = isCut ? 2 * peaks[1].Height : 1.06 * peaks[0].Height;
        var chart = new Chart(Chart.Linear(EstimateAxis, 0, curves.Max(curve => curve.Points[^1].X)), Chart.Linear("density", 0, top));
        foreach ((Contender contender, (double X, double Y)[] points) in curves)
            chart.Line(contender, points);
        chart.Reference("true norm", (1, 0), (1, top));
        return (chart, isCut ? $" The peak of {peaks[0].Method}, at {Digits.Nearest(peaks[0].Height, 2)}, is above the frame." : "");
    }
}
