using NormBound.Verification.Experiments;

namespace NormBound.Cli.Report;

/// <summary>The densities of the methods' estimates on one matrix.</summary>
internal static class DensityFigure
{
    // One narrow spike must not flatten the other curves. A peak this many times the next is cut off.
    private const double SpikeRatio = 3.5;

    // The top of the frame: over the second peak if the first is cut off, and otherwise over the first.
    private const double HeadroomUnderSpike = 2;
    private const double Headroom = 1.06;

    /// <summary>Each proved method with its own θ.</summary>
    public static Figure Draw(Reproduction results, TestMatrix matrix)
    {
        Comparison[] rows = [.. Contender.Proved.Select(contender => results.Of(matrix, contender))];
        Curve[] curves = [.. rows.Select(row => new Curve(row.Contender, row.FromSpectrum.Density()))];
        (Chart chart, string spikeNote) = Plot(curves);

        IEnumerable<string> means = rows
            .OrderBy(row => row.FromSpectrum.Mean)
            .Select(row => $"{row.Contender.Method} {Digits.Nearest(row.FromSpectrum.Mean, 3)}");
        string caption =
            "Mass left of the dotted line is failure, and mass far right of it is waste. "
            + $"The means, tightest first: {string.Join(", ", means)}.{spikeNote} {results.Samples:N0} draws.";
        return chart.Draw($"density-{matrix.Id}", $"{matrix.Title}, calibrated θ", caption);
    }

    /// <summary>Each method with the θ at which its risk on this matrix is δ.</summary>
    public static Figure DrawWithOracleTheta(Reproduction results, TestMatrix matrix)
    {
        List<Curve> curves = [];
        List<string> thetas = [];
        foreach ((Contender contender, double oracleTheta) in results.OracleThetas)
        {
            Tally tally = results.Of(matrix, contender).FromSpectrum;
            double rescaling = oracleTheta / contender.Theta!.Value;
            curves.Add(new Curve(contender, tally.Density(rescaling)));
            thetas.Add($"{oracleTheta:F3} for {contender.Method}");
        }

        (Chart chart, string spikeNote) = Plot(curves);
        string caption =
            "Each method has the θ that puts 5% of its mass left of the true norm on this matrix: "
            + $"{string.Join(", ", thetas)}. "
            + $"The closer a curve stays to the line, the tighter the method.{spikeNote} {results.Samples:N0} draws.";
        return chart.Draw($"density-{matrix.Id}-oracle", $"{matrix.Title}, oracle θ", caption);
    }

    /// <summary>The chart, and a sentence for its caption, which is empty unless a spike is cut off.</summary>
    private static (Chart Chart, string SpikeNote) Plot(IReadOnlyList<Curve> curves)
    {
        Curve[] byPeak = [.. curves.OrderByDescending(curve => curve.Peak)];
        Curve highest = byPeak[0];
        Curve next = byPeak[1];

        double top = Headroom * highest.Peak;
        string spikeNote = "";
        if (highest.Peak > SpikeRatio * next.Peak)
        {
            top = HeadroomUnderSpike * next.Peak;
            string height = Digits.Nearest(highest.Peak, 2);
            spikeNote = $" The peak of {highest.Contender.Method}, at {height}, is above the frame.";
        }

        double right = curves.Max(curve => curve.Points[^1].X);
        var chart = new Chart(Chart.Linear(Chart.EstimateTitle, 0, right), Chart.Linear("density", 0, top));
        foreach (Curve curve in curves)
            chart.Line(curve.Contender, curve.Points);
        chart.Reference("true norm", from: (1, 0), to: (1, top));
        return (chart, spikeNote);
    }

    private sealed record Curve(Contender Contender, (double X, double Y)[] Points)
    {
        public double Peak => Points.Max(point => point.Y);
    }
}
