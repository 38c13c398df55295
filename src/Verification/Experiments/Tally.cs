namespace NormBound.Verification.Experiments;

/// <summary>Running sums over estimates of a norm of 1, with a histogram if it is given a range.</summary>
internal sealed class Tally(double low = 0, double high = 0)
{
    private const int Bins = 120;

    private readonly long[] counts = new long[high > low ? Bins : 0];
    private double sum;
    private double errors;
    private double squaredErrors;
    private long failures;

    public long Draws { get; private set; }

    public Frequency Failures => new(failures, Draws);

    public double Mean => 1 + (sum / Draws);

    public double Deviation => Spread(sum);

    /// <summary>The mean of |T − ‖A‖₂|/‖A‖₂.</summary>
    public double MeanError => errors / Draws;

    public double ErrorDeviation => Spread(errors);

    public double MeanErrorStandardError => ErrorDeviation / Math.Sqrt(Draws);

    /// <summary>Adds up tallies of one range, in their order, so that the rounding is the same every time.</summary>
    public static Tally Merge(IEnumerable<Tally> parts) => parts.Aggregate((total, part) =>
    {
        (total.sum, total.errors, total.squaredErrors) = (total.sum + part.sum, total.errors + part.errors, total.squaredErrors + part.squaredErrors);
        (total.failures, total.Draws) = (total.failures + part.failures, total.Draws + part.Draws);
        for (int bin = 0; bin < total.counts.Length; bin++)
            total.counts[bin] += part.counts[bin];
        return total;
    });

    public void Add(double estimate)
    {
        double error = estimate - 1, place = (estimate - low) / (high - low) * Bins;
        (sum, errors, squaredErrors, Draws) = (sum + error, errors + Math.Abs(error), squaredErrors + (error * error), Draws + 1);

        // Lanczos can hit the norm exactly, up to rounding.
        failures += error < -1e-12 ? 1 : 0;
        if (place >= 0 && place < counts.Length)
            counts[(int)place]++;
    }

    /// <summary>The histogram of the estimates times <paramref name="factor"/>, as points of a density.</summary>
    public (double X, double Y)[] Density(double factor = 1)
    {
        double width = factor * (high - low) / Bins;
        return [.. counts.Select((count, bin) => ((factor * low) + ((bin + 0.5) * width), count / width / Draws))];
    }

    private double Spread(double total) => Math.Sqrt(Math.Max(0, squaredErrors - (total * total / Draws)) / Math.Max(1, Draws - 1));
}
