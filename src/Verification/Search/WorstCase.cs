namespace NormBound.Verification;

/// <summary>
/// The riskiest spectrum that a search found for the claim "this method with this θ is too low with probability at
/// most δ".
/// </summary>
public sealed record WorstCase
{
    /// <summary>The false-alarm rate of each comparison with <see cref="Sampled"/>.</summary>
    internal const double FalseAlarmRate = 1e-9;

    internal WorstCase(
        Method method, double delta, double theta, Spectrum spectrum, double probability, int spectra, long seed)
    {
        Method = method;
        Delta = delta;
        Theta = theta;
        Spectrum = spectrum;
        Probability = probability;
        Spectra = spectra;
        Seed = seed;
    }

    /// <summary>The estimator.</summary>
    public Method Method { get; }

    /// <summary>The claimed risk.</summary>
    public double Delta { get; }

    /// <summary>The factor under test.</summary>
    public double Theta { get; }

    /// <summary>The witness.</summary>
    public Spectrum Spectrum { get; }

    /// <summary>The risk on <see cref="Spectrum"/>. It is exact, except for Deflated, where it is sampled.</summary>
    public double Probability { get; }

    /// <summary>The standard error of <see cref="Probability"/>, or null if that is exact.</summary>
    public double? StandardError => Conditional?.StandardError;

    /// <summary>How many spectra were tried.</summary>
    public int Spectra { get; }

    /// <summary>The seed that repeats the search.</summary>
    public long Seed { get; }

    /// <summary>
    /// The failures in independent draws on <see cref="Spectrum"/>, or null if the risk is too small for sampling to
    /// resolve.
    /// </summary>
    public Frequency? Sampled { get; internal init; }

    /// <summary>
    /// Whether the risk exceeds δ by more than its numerical error, or 6.5 standard errors. If not, that is evidence,
    /// and no proof.
    /// </summary>
    public bool IsViolation => Conditional?.IsAbove(Delta) ?? Probability - Risk.Error(Probability) > Delta;

    /// <summary>
    /// Whether <see cref="Sampled"/> agrees with <see cref="Probability"/>, at a false-alarm rate of 1e-9; null without
    /// a sample.
    /// </summary>
    public bool? SampleAgrees => Sampled is null ? null : Agrees(Sampled);

    /// <summary>Where <see cref="Probability"/> comes from, if it is sampled.</summary>
    internal SampledRisk? Conditional { get; init; }

    private bool Agrees(Frequency sampled)
    {
        double room = SampledRisk.SignificantErrors * (StandardError ?? 0);
        double nearest = Math.Clamp(sampled.Rate, Probability - room, Probability + room);
        return BinomialTest.Agrees(sampled, nearest, FalseAlarmRate);
    }
}
