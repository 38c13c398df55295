namespace NormBound.Networks;

/// <summary>Chooses the scales of the small-gain bound, before the starts of its run are drawn.</summary>
internal sealed class ScaleSearch(StepGraph graph, SmallGain smallGain, double tolerance, Work work)
{
    // A dense network needs many probes, and can afford them. In a convolution, the pixels stand in for probes.
    private const int LeastProbes = 4;
    private const int MostProbes = 32;
    private const long EntriesOfAllProbes = 2_000_000;

    // Too few probes miss directions, and the calibration then loses more than this. More are tried, if they fit.
    private const double AcceptedLoss = 1.1;
    private const int MoreProbes = 3;
    private const double BytesOfProbe = 3 * sizeof(double);
    private const double ShareOfMemory = 0.5;

    private const int MostCalibrations = 4;
    private const int ProductsOfCalibration = 120;

    /// <summary>Null if there are none within the range of a double.</summary>
    public Scales? Best()
    {
        long entries = graph.Sizes.Sum(size => (long)size);
        int probes = (int)Math.Clamp(EntriesOfAllProbes / entries, LeastProbes, MostProbes);
        (Scales? first, double loss) = Attempt(probes);

        double bytes = BytesOfProbe * MoreProbes * probes * entries;
        if (!(loss > AcceptedLoss) || bytes > ShareOfMemory * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
            return first;
        Scales? second = Attempt(MoreProbes * probes).Scales;
        return second?.OfOutput > first?.OfOutput ? second : first;
    }

    private (Scales? Scales, double Loss) Attempt(int probes)
    {
        if (new Balancing(graph, probes, work).Run() is not Scales balanced)
            return (null, Loss: 1);
        Scales scales = Calibrated(balanced);
        return scales.AreUsable ? (scales, balanced.OfOutput / scales.OfOutput) : (null, 1);
    }

    /// <summary>
    /// Changes the gain from each level to the next until the bound on ‖M‖ will be about 1, where the claim loses
    /// least. log ‖M‖ moves at least as fast as the logarithm of that gain, and a secant finds how much faster.
    /// </summary>
    private Scales Calibrated(Scales scales)
    {
        (double shift, double lastExcess) = (0, 0);
        for (int round = 0; round < MostCalibrations && scales.AreUsable; round++)
        {
            double norm = work.RoughNorm(smallGain.Operator(scales), ProductsOfCalibration);
            double excess = Math.Log(norm * (1 + tolerance));
            if (!double.IsFinite(excess))
                break;

            double slope = shift == 0 ? 1 : Math.Clamp((lastExcess - excess) / shift, 1, smallGain.Levels + 1);
            (shift, lastExcess) = (excess / slope, excess);
            scales = smallGain.Shrunk(scales, shift);
            if (Math.Abs(excess) < tolerance)
                break;
        }

        return scales;
    }
}
