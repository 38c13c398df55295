using System.Globalization;
using FsCheck;
using FsCheck.Fluent;

namespace NormBound.Tests.Properties;

/// <summary>A spectrum of norm 1 with a θ, and a seed for the draws.</summary>
internal sealed record SpectrumCase(Spectrum Spectrum, double Theta, long Seed)
{
    public override string ToString() => FormattableString.Invariant($"{Spectrum} at theta {Theta}");
}

/// <summary>Generates spectra family by family, so that no seed can leave a family out.</summary>
internal static class Spectra
{
    public static TheoryData<string> Families => [.. Enum.GetNames<SpectrumFamily>()];

    public static Arbitrary<SpectrumCase> Of(string family, Gen<double> thetas, long mostRepeats = 1_000_000) => Arb.From(
        from theta in thetas
        from seed in Gen.Choose(0, int.MaxValue - 1)
        select new SpectrumCase(SpectrumFamilies.Draw(Enum.Parse<SpectrumFamily>(family), theta, mostRepeats, new RandomSource(seed, stream: -1)), theta, seed),
        failing => Simpler(failing.Spectrum).Select(spectrum => failing with { Spectrum = spectrum }));

    public static Gen<double> Thetas(double most) => Gen.Choose(0, 100).Select(step => Math.Round(Math.Pow(most, step / 100.0), 2));

    /// <summary>Fewer levels, fewer digits, and fewer repeats of the same mass.</summary>
    private static IEnumerable<Spectrum> Simpler(Spectrum spectrum)
    {
        for (int j = 0; j < spectrum.Levels.Count; j++)
        {
            (double value, long repeats) = spectrum.Levels[j];
            (double, long)[] others = [.. spectrum.Levels.Where((_, k) => k != j)];
            if (j > 0)
                yield return new Spectrum(others);
            if (repeats > 1)
                yield return new Spectrum([.. others, j == 0 ? (value, repeats / 2) : SpectrumFamilies.Level(value * value * repeats, repeats / 2)]);
            if (Reference.Number(value.ToString("G2", CultureInfo.InvariantCulture)) is double rounded && rounded != value)
                yield return new Spectrum([.. others, (rounded, repeats)]);
        }
    }
}
