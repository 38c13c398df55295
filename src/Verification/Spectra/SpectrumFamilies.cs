using System.Globalization;

namespace NormBound.Verification;

/// <summary>The shapes of spectrum that the gate and the worst-case search draw from.</summary>
internal enum SpectrumFamily
{
    RankOne,
    Flat,
    TwoValues,

    /// <summary>One large value over many small ones: where Counterbalance fails most often.</summary>
    Hard,
    Decaying,
    Clustered,

    /// <summary>An effective rank just below the jump of g at 1 + θ⁻².</summary>
    BelowJump,

    /// <summary>An effective rank just above the jump.</summary>
    AboveJump,

    /// <summary>An effective rank above 7.</summary>
    Broad,
}

/// <summary>Random spectra of norm 1.</summary>
internal static class SpectrumFamilies
{
    /// <summary>Draws from a family, with multiplicities up to a limit of at least 20. Small values matter on the scale of θ⁻², so the families follow θ.</summary>
    public static Spectrum Draw(SpectrumFamily family, double theta, long mostRepeats, Random random)
    {
        double s = Math.Min(1, 1 / (theta * theta));
        return new Spectrum(Tail().Prepend((1, 1)));

        IEnumerable<(double, long)> Tail()
        {
            double rate = Between(0.15, 0.9), first = Between(0.05 * Math.Sqrt(s), 1), power = Between(0.5, 3);
            return family switch
            {
                SpectrumFamily.RankOne => [],
                SpectrumFamily.Flat => [(1, Repeats(1, 10))],
                SpectrumFamily.Broad => [Level(Between(6.1, 12), Repeats(12, 40))],
                SpectrumFamily.TwoValues => [(Round(first), 1)],
                SpectrumFamily.Hard => [Level(s * Between(0.1, 0.8), Repeats(20, mostRepeats))],
                SpectrumFamily.BelowJump => [Level(s * Between(0.95, 0.999), Repeats(2, mostRepeats))],
                SpectrumFamily.AboveJump => [Level(s * Between(1.001, 1.05), Repeats(2, mostRepeats))],
                SpectrumFamily.Decaying when random.Next(2) == 0 => Enumerable.Range(0, random.Next(4, 12)).Select(i => (Round(first * Math.Pow(rate, i)), 1L)),
                SpectrumFamily.Decaying => Enumerable.Range(2, random.Next(4, 12)).Select(i => (Round(Math.Pow(i, -power)), 1L)),
                _ => Enumerable.Range(0, random.Next(2, 4)).Select(_ => Level(Between(0.02 * s, 8), Repeats(2, mostRepeats))),
            };
        }

        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

        long Repeats(long least, long most) => Math.Min(mostRepeats, (long)Between(least, Math.Max(least, most) + 1));
    }

    /// <summary>Equal values, none above 1, whose squares sum to <paramref name="mass"/>.</summary>
    public static (double Value, long Multiplicity) Level(double mass, long repeats) => (Math.Min(1, Round(Math.Sqrt(mass / repeats))), repeats);

    // Five digits keep a witness short enough to retype.
    private static double Round(double value) => double.Parse(value.ToString("G5", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
