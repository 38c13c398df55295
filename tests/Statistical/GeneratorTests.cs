namespace NormBound.Tests.Statistical;

public class GeneratorTests
{
    /// <summary>
    /// The sample is sized to detect a mass 30% off within 3e-5 of zero. It then detects about 0.5% in the wide bins, and
    /// 10% beyond the ziggurat's last layer.
    /// </summary>
    [Fact]
    public void Normals_have_the_right_mass_near_zero_in_the_body_and_in_the_tail()
    {
        double[] edges = [0, 3e-6, 3e-5, 3e-4, 1e-3, 4e-3, 0.03, 0.21, 0.5, 1, 1.5, 2, 3, 3.6541528853610088, 4, 4.5, double.PositiveInfinity];
        double nearZero = ChiSquare.Cdf(1, 9e-10);
        long[] counts = new long[edges.Length];
        long draws = 0, negative = 0;
        var generator = new Generator(Gate.SeedFor());
        double[] normals = new double[4099];
        for (long needed = Gate.Draws(nearZero, 1.3 * nearZero); draws < needed; draws += normals.Length)
        {
            generator.FillNormal(normals);
            foreach (double x in normals)
            {
                int bin = Math.Abs(x) >= 0.21 ? 7 : 0;
                while (Math.Abs(x) >= edges[bin + 1])
                    bin++;
                counts[bin]++;
                negative += x < 0 ? 1 : 0;
            }
        }

        Gate.Agrees(new Frequency(negative, draws), 0.5, "x < 0");
        for (int bin = 0; bin + 1 < edges.Length; bin++)
            Gate.Agrees(new Frequency(counts[bin], draws), ChiSquare.Cdf(1, edges[bin + 1] * edges[bin + 1]) - ChiSquare.Cdf(1, edges[bin] * edges[bin]), $"|x| from {edges[bin]}");
    }

    /// <summary>No sample reaches 1e-16, so the bits that would give exactly zero are handed in.</summary>
    [Fact]
    public void The_resolution_does_not_run_out_at_zero()
    {
        var generator = new Generator(Gate.SeedFor());
        double[] smallest = [.. Enumerable.Range(0, 100).Select(_ => generator.RareNormal(bits: 7))];
        Assert.Equal(100, smallest.Distinct().Count());
        Assert.All(smallest, x => Assert.InRange(x, double.Epsilon, 5e-16));
    }

    /// <summary>Users count their seeds up from 1, and batches their streams. Detects a probability of 0.26 for 0.25.</summary>
    [Theory]
    [InlineData(1, 0)]
    [InlineData(0, 1)]
    public void Neighbouring_seeds_and_streams_start_independently(int seedStep, int streamStep)
    {
        long seed = Gate.SeedFor(seedStep) / 2;
        int draws = (int)Gate.Draws(0.25, 0.26);
        Gate.Agrees(new Frequency(Enumerable.Range(0, draws).Count(i => StartsSmall(2 * i) && StartsSmall((2 * i) + 1)), draws), 0.25, "two neighbours");

        bool StartsSmall(long i) => Math.Abs(new Generator(seed + (seedStep * i), streamStep * i).NextNormal()) < 0.6744897501960817;
    }

    /// <summary>Detects a probability 5% off at each point.</summary>
    [Theory]
    [InlineData(2, 0.1)]
    [InlineData(2, 3)]
    [InlineData(3, 0.5)]
    [InlineData(10, 5)]
    [InlineData(1_000_000, 999_000)]
    public void Repeated_values_draw_a_chi_square(int degrees, double x)
    {
        var probes = new ProbeSampler(new Spectrum([(1, degrees)]), new Generator(Gate.SeedFor((degrees, x))));
        double exact = ChiSquare.Cdf(degrees, x);
        int draws = (int)Gate.Draws(exact, 1.05 * exact);
        Gate.Agrees(new Frequency(Enumerable.Range(0, draws).Count(_ => probes.NextImage() <= Math.Sqrt(x)), draws), exact, $"chi-square({degrees}) <= {x}");
    }

    /// <summary>Every method of the base class must draw from our seed. Detects 0.52 for 0.5.</summary>
    [Fact]
    public void The_inherited_methods_follow_the_seed()
    {
        Func<Random, bool>[] coins =
        [
            r => r.Next() % 2 == 0, r => r.Next(10) < 5, r => r.Next(int.MinValue, int.MaxValue) < 0, r => r.NextInt64() % 2 == 0, r => r.NextInt64(-7, 7) < 0,
            r => r.NextDouble() < 0.5, r => r.NextSingle() < 0.5, r =>
            {
                byte[] bytes = new byte[3];
                r.NextBytes(bytes);
                return bytes[2] < 128;
            },
        ];
        for (int i = 0; i < coins.Length; i++)
            Gate.Agrees(Sampling.Count(random => coins[i](new RandomSource(random.NextSeed())), Gate.Draws(0.5, 0.52), Gate.SeedFor(i)), 0.5, $"method {i}");
    }
}
