namespace NormBound.Verification;

/// <summary>
/// A compass search for a riskier spectrum. It changes each lower level's mass, the sum of its squares, and its
/// multiplicity, both by factors. Multiplicities are whole numbers, which rules out Math.NET's smooth minimisers.
/// </summary>
internal sealed class Climb(Spectrum start, double risk, Func<Spectrum, double> measure, long mostRepeats)
{
    private const int MostSteps = 120;

    // A stride is the logarithm of the factor by which a mass changes.
    private const double FirstStride = 0.5;
    private const double LeastStride = 1e-3;
    private const double StrideDivisor = 3;

    // A multiplicity moves by this many strides at once.
    private const int MultiplicityStrides = 6;

    private readonly HashSet<Spectrum> tried = [start];

    public Spectrum Best { get; private set; } = start;

    public double Risk { get; private set; } = risk;

    /// <summary>The number of spectra measured, without the start.</summary>
    public int Steps => tried.Count - 1;

    /// <summary>Climbs, and returns the greatest risk found.</summary>
    public double Run()
    {
        double stride = FirstStride;
        while (stride > LeastStride && Steps < MostSteps)
        {
            if (!TryImprove(stride))
                stride /= StrideDivisor;
        }

        return Risk;
    }

    /// <summary>For each lower level: the spectrum without it, and with its multiplicity or its mass changed.</summary>
    private IEnumerable<Spectrum> Neighbours(Spectrum centre, double stride)
    {
        // The first value stays, and its repeats become a level like any other.
        List<(double Value, long Multiplicity)> levels = [.. centre.Levels];
        levels[0] = (1, levels[0].Multiplicity - 1);
        levels.RemoveAll(level => level.Multiplicity == 0);
        for (int j = 0; j < levels.Count; j++)
        {
            List<(double, long)> others = [(1, 1), .. levels.Where((_, k) => k != j)];
            yield return new Spectrum(others);

            (double value, long repeats) = levels[j];
            double mass = value * value * repeats;
            foreach (int sign in (int[])[1, -1])
            {
                double scaledRepeats = repeats * Math.Exp(sign * MultiplicityStrides * stride);
                long newRepeats = (long)Math.Clamp(Math.Round(scaledRepeats), 1, mostRepeats);
                yield return new Spectrum([.. others, SpectrumFamilies.Level(mass, newRepeats)]);

                double newMass = mass * Math.Exp(sign * stride);
                yield return new Spectrum([.. others, SpectrumFamilies.Level(newMass, repeats)]);
            }
        }
    }

    /// <summary>Moves to the first new neighbour that is riskier, if there is one.</summary>
    private bool TryImprove(double stride)
    {
        foreach (Spectrum candidate in Neighbours(Best, stride))
        {
            bool isNew = tried.Add(candidate);
            double found = isNew ? measure(candidate) : 0;
            if (found <= Risk)
                continue;

            Best = candidate;
            Risk = found;
            return true;
        }

        return false;
    }
}
