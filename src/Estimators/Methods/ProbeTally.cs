namespace NormBound.Methods;

/// <summary>What the repeats of a <see cref="ProbeEstimator"/> have shown so far.</summary>
internal sealed class ProbeTally(ProbeEstimator estimator, bool testsTranspose)
{
    /// <summary>The largest statistic, without its θ.</summary>
    public double LargestStatistic { get; private set; }

    /// <summary>The largest ‖Ax‖/‖x‖ or ‖Aᵀy‖/‖y‖. Up to rounding, each is at most the norm.</summary>
    public double LargestRatio { get; private set; }

    public double ShortestProbe { get; private set; } = double.PositiveInfinity;

    /// <summary>The least ‖Ax₁‖.</summary>
    public double ShortestImage { get; private set; } = double.PositiveInfinity;

    /// <summary>The largest |⟨Ax, u⟩ − ⟨x, Aᵀu⟩| for a unit x₁ and u = Ax₁/‖Ax₁‖, if the transpose is tested.</summary>
    public double LargestMismatch { get; private set; }

    public Repeat Last { get; private set; }

    public int Blocks { get; private set; }

    /// <summary>Adds a sweep whose inputs are every repeat's x₁, and then every repeat's x₂.</summary>
    public void Add(Sweep sweep, int repeats)
    {
        Blocks++;
        double longestProbe = Last.LongestProbe;
        for (int i = 0; i < sweep.Inputs.Length; i++)
        {
            // Rounding up keeps a ratio of zero for an image of zero.
            double length = Vectors.Norm(sweep.Inputs[i]);
            double least = sweep.ImageNorms[i] == 0 ? 0 : double.Epsilon;
            longestProbe = Math.Max(longestProbe, length);
            ShortestProbe = Math.Min(ShortestProbe, length);
            LargestRatio = Math.Max(LargestRatio, Math.Max(sweep.ImageNorms[i] / length, least));
        }

        for (int repeat = 0; repeat < repeats; repeat++)
        {
            double firstImage = sweep.ImageNorms[repeat];
            double ratio = estimator.UsesTranspose ? sweep.ReturnNorm(repeat) : 0;
            double wholeSecond = estimator.UsesTranspose ? sweep.ImageNorms[repeats + repeat] : 0;
            double secondImage = estimator.UsesTranspose ? estimator.SecondImage(sweep, repeat, repeats + repeat) : 0;
            Last = new Repeat(firstImage, ratio, secondImage, wholeSecond, longestProbe, sweep.HoldsNoImages);
            LargestStatistic = Math.Max(LargestStatistic, estimator.Statistic(firstImage, ratio, secondImage));
            LargestRatio = Math.Max(LargestRatio, ratio);
            ShortestImage = Math.Min(ShortestImage, firstImage);
            if (testsTranspose && estimator.UsesTranspose)
                LargestMismatch = Math.Max(LargestMismatch, Mismatch(sweep, repeat));
        }
    }

    private static double Mismatch(Sweep sweep, int repeat)
    {
        double[] probe = sweep.Inputs[repeat];
        double back = Vectors.Dot(probe, sweep.Returns[repeat]) * sweep.ReturnScales[repeat];
        double mismatch = Math.Abs(sweep.ImageNorms[repeat] - back) / Vectors.Norm(probe);
        return double.IsFinite(mismatch) ? mismatch : 0;
    }
}
