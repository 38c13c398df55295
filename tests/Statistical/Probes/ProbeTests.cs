namespace NormBound.Tests.Statistical;

/// <summary>
/// The vectors that the public estimators really hand to an operator are independent standard normals. Lanczos hands
/// over only its starts' directions, which get independent lengths here; <see cref="PlanTests"/> has their own lengths.
/// Seeds count up by one, as users' do.
/// </summary>
public class ProbeTests
{
    // Among more than 200 entries this detects a correlation of 0.6 between any two. Among fewer it detects one of 0.2,
    // or one entry that is scaled by 20%.
    private const double RoughChance = 0.7;
    private const double FineChance = 0.56;
    private const int MostFineEntries = 200;

    private const int SegmentWords = 64;
    private const int SegmentLength = 64 * SegmentWords;

    /// <summary>Every entry of every vector against every other, over many runs. A block is 256 repeats.</summary>
    [Theory]
    [InlineData("Counterbalance 3", 1)]
    [InlineData("Counterbalance 3", 9)]
    [InlineData("Counterbalance 300", 4)]
    [InlineData("Deflated", 9)]
    [InlineData("Dixon 3", 33)]
    [InlineData("Dixon 9", 3)]
    [InlineData("Dixon 768", 1)]
    [InlineData("Vanilla 1", 17)]
    [InlineData("Vanilla 3", 4)]
    [InlineData("Vanilla 256", 2)]
    [InlineData("Vanilla 257", 2)]
    [InlineData("Lanczos", 2)]
    [InlineData("Lanczos", 67)]
    [InlineData("Lanczos in single precision", 9)]
    [InlineData("Decide", 33)]
    [InlineData("Bound", 8)]
    [InlineData("Bound 2", 3)]
    [InlineData("Bound 65", 5)]
    [InlineData("Bound in blocks", 7)]
    [InlineData("Bound in one round", 5)]
    [InlineData("Bound by columns", 6)]
    [InlineData("Bound of an expression", 5)]
    public void Every_two_entries_are_independent_normals(string call, int columns)
    {
        long seed = Gate.SeedFor((call, columns)) / 2;
        var lengths = new RandomSource(Gate.SeedFor((call, columns, "lengths")));
        int vectors = Normals(seed).Count;
        int entries = vectors * columns;
        int runs = FairCoins.Tosses(entries <= MostFineEntries ? FineChance : RoughChance, 4L * entries * entries);
        List<double[]>[] recorded = [.. Enumerable.Range(1, runs).Select(run => Normals(seed + run))];

        var coins = new FairCoins();
        ulong[][] ofEntries = [.. Enumerable.Range(0, 2 * entries).Select(CoinOfEntry)];
        foreach ((int index, ulong[] coin) in ofEntries.Index())
            coins.Add(coin, runs, () => Name(index));
        coins.AddPairs(ofEntries, runs, Name);
        for (int vector = 0; vector < vectors; vector++)
            AddWholeVector(coins, recorded, vector);
        coins.Check(call);
        CheckMagnitudes(recorded.SelectMany(run => run), call);

        List<double[]> Normals(long runSeed) =>
            AsNormals(ProbeCalls.Record(call, rows: 3, columns, runSeed), lengths);

        ulong[] CoinOfEntry(int index)
        {
            (int vector, int column) = Math.DivRem(index / 2, columns);
            Func<double, bool> isHeads = index % 2 == 0 ? double.IsNegative : FairCoins.IsSmall;
            return FairCoins.Pack(runs, run => isHeads(recorded[run][vector][column]));
        }

        string Name(int index) => $"{(index % 2 == 0 ? "sign" : "size")} {index / 2 / columns}[{index / 2 % columns}]";
    }

    [Theory, Trait("Speed", "Slow")]
    [InlineData("Dixon 1542", 2)]
    [InlineData("Vanilla 770", 2)]
    [InlineData("Bound 1024", 2)]
    public void So_are_those_of_the_largest_calls(string call, int columns) =>
        Every_two_entries_are_independent_normals(call, columns);

    /// <summary>
    /// Just past every power of two, which is on both sides of each threshold in the vector loops. This finds a single
    /// entry that is zero or a copy, and a stretch of 4,096 with a spread that is 25% off.
    /// </summary>
    [Theory]
    [InlineData("Counterbalance 6")]
    [InlineData("Deflated")]
    [InlineData("Dixon 3")]
    [InlineData("Vanilla 2")]
    [InlineData("Lanczos")]
    [InlineData("Bound 3")]
    [InlineData("Decide")]
    public void Long_probes_are_independent_normals(string call)
    {
        const int LargestPower = 18;
        var coins = new FairCoins();
        List<double[]> all = [];
        for (int power = 3; power <= LargestPower; power++)
            all.AddRange(AddTwoRuns(coins, call, rows: 3, columns: (1 << power) + 1));
        coins.Check(call);
        CheckMagnitudes(all, call);
    }

    /// <summary>Long vectors make the blocks shorter, down to the paper's three products.</summary>
    [Theory]
    [InlineData("Vanilla 450", 40_000)]
    [InlineData("Dixon 450", 40_000)]
    [InlineData("Counterbalance 60", 300_000)]
    [InlineData("Vanilla 7", 2_900_000)]
    [InlineData("Counterbalance 9", 2_900_000)]
    [InlineData("Bound in blocks", 300_000)]
    public void Blocks_that_memory_limits_are_independent(string call, int rows)
    {
        var coins = new FairCoins();
        List<double[]> vectors = AddTwoRuns(coins, call, rows, columns: 1024);
        coins.Check($"{call} on {rows} rows");
        CheckMagnitudes(vectors, call);
    }

    [Fact]
    public void A_call_without_a_seed_draws_a_fresh_one()
    {
        LinearOperator a = LinearOperator.Diagonal(1, 2);
        Func<NormEstimate>[] calls =
        [
            () => SpectralNorm.Counterbalance(a),
            () => SpectralNorm.Dixon(a),
            () => SpectralNorm.Vanilla(a),
            () => SpectralNorm.Lanczos(a),
            () => SpectralNorm.Bound(a),
            () => SpectralNorm.Decide(a, limit: 3).Estimate,
        ];

        // Two of twelve seeds of 53 bits are equal with a chance below 1e-14.
        Assert.Distinct(calls.Concat(calls).Select(call => call().Seed));
    }

    private static List<double[]> AsNormals((List<double[]> Vectors, bool AreUnit) recorded, RandomSource lengths)
    {
        if (!recorded.AreUnit)
            return recorded.Vectors;
        return recorded.Vectors.ConvertAll(direction =>
        {
            double[] normal = lengths.NextNormals(direction.Length);
            Vectors.Scale(Vectors.Norm(normal), direction, normal);
            return normal;
        });
    }

    /// <summary>What no two entries show: a vector that is normalised, centred or orthogonal to the last.</summary>
    private static void AddWholeVector(FairCoins coins, List<double[]>[] runs, int vector)
    {
        int length = runs[0][vector].Length;
        double medianSquare = ChiSquareQuantile.Below(length, 0.5);
        double[] constant = [.. Enumerable.Repeat(1.0, length)];
        double[] alternating = [.. Enumerable.Range(0, length).Select(i => i % 2 == 0 ? 1.0 : -1)];
        Add("length", run => Vectors.Dot(run[vector], run[vector]) < medianSquare);
        Add("mean", run => IsSmallAlong(constant, run[vector]));
        Add("alternating sum", run => IsSmallAlong(alternating, run[vector]));
        if (vector > 0)
            Add("overlap with the last", run => IsSmallAlong(run[vector - 1], run[vector]));

        void Add(string name, Func<List<double[]>, bool> isHeads) =>
            coins.Add(FairCoins.Pack(runs.Length, run => isHeads(runs[run])), runs.Length, () => $"{name} of {vector}");

        static bool IsSmallAlong(double[] direction, double[] x) =>
            FairCoins.IsSmall(Vectors.Dot(direction, x) / Vectors.Norm(direction));
    }

    /// <summary>Adds each vector's signs and sizes along its length, and against those of the others.</summary>
    private static List<double[]> AddTwoRuns(FairCoins coins, string call, int rows, int columns)
    {
        long seed = Gate.SeedFor((call, rows, columns)) / 2;
        var first = ProbeCalls.Record(call, rows, columns, seed);
        var second = ProbeCalls.Record(call, rows, columns, seed + 1);
        AssertNoEntryRepeats(first.Vectors, second.Vectors, $"{call} on {rows}x{columns}");

        var lengths = new RandomSource(Gate.SeedFor((call, rows, columns, "lengths")));
        List<double[]> vectors = [.. AsNormals(first, lengths), .. AsNormals(second, lengths)];
        List<ulong[]> along = [];
        foreach (double[] x in vectors)
        {
            along.Add(FairCoins.Pack(columns, i => double.IsNegative(x[i])));
            along.Add(FairCoins.Pack(columns, i => FairCoins.IsSmall(x[i])));
        }

        coins.AddPairs(along, columns, Name);
        foreach ((int index, ulong[] coin) in along.Index())
        {
            foreach ((int segment, ulong[] words) in coin.Chunk(SegmentWords).Index())
            {
                int start = segment * SegmentLength;
                coins.Add(words, Math.Min(SegmentLength, columns - start), () => $"{Name(index)} from {start}");
            }
        }

        return vectors;

        string Name(int index) => $"{(index % 2 == 0 ? "signs" : "sizes")} of {index / 2} at length {columns}";
    }

    /// <summary>Two of a million magnitudes can be equal by chance, but not in both of two runs.</summary>
    private static void AssertNoEntryRepeats(List<double[]> firstRun, List<double[]> secondRun, string what)
    {
        double[] first = [.. firstRun.SelectMany(x => x)];
        double[] second = [.. secondRun.SelectMany(x => x)];
        var seen = new HashSet<(double, double)>(first.Length);
        for (int i = 0; i < first.Length; i++)
        {
            if (first[i] == 0 || !seen.Add((Math.Abs(first[i]), Math.Abs(second[i]))))
                Assert.Fail($"{what}: entry {i} of the probes is zero or a copy {Gate.Replay}");
        }
    }

    /// <summary>All the entries together, near zero, where every promise is made, and in the tail.</summary>
    private static void CheckMagnitudes(IEnumerable<double[]> vectors, string call)
    {
        const double Near = 0.05;
        const double Far = 2;
        long near = 0;
        long far = 0;
        long count = 0;
        foreach (double[] vector in vectors)
        {
            count += vector.Length;
            foreach (double x in vector)
            {
                near += Math.Abs(x) < Near ? 1 : 0;
                far += Math.Abs(x) > Far ? 1 : 0;
            }
        }

        Gate.Agrees(Claims.Probes, new Frequency(near, count), ChiSquare.Cdf(1, Near * Near), $"{call}: near zero");
        Gate.Agrees(Claims.Probes, new Frequency(far, count), 1 - ChiSquare.Cdf(1, Far * Far), $"{call}: in the tail");
    }
}
