namespace NormBound.Verification;

/// <summary>The audit's own matrices for a claimed δ, with no side above a given size.</summary>
internal sealed class Gallery
{
    public const int LargestOrder = 20_000;

    // A lighter tail is as good as none at any δ that can be sampled.
    private const double LeastSearchedMass = 1e-6;

    private static readonly int[] SearchedOrders = [HiddenTop.MostRotated, 1000, LargestOrder];

    public Gallery(double delta, int maxSize, RandomSource random)
    {
        // The worst case for a three-product bound has a tail whose squares sum to about a third of s = θ⁻².
        // Its θ is near (3√3·δ)^(−1/3).
        double s = Math.Min(1, Math.Pow(3 * Math.Sqrt(3) * delta, 2.0 / 3));
        Small = [.. SmallOnes(s, maxSize, random).Where(Fits)];
        Large = StructuredMatrices.OfOrder(Math.Min(LargestOrder, maxSize));

        // The searches begin above s. Below, they would only crowd the heats with near misses of the small matrices.
        double leastMass = Math.Max(s, LeastSearchedMass);
        List<HiddenTop> families = [];
        foreach (int order in SearchedOrders.Select(order => Math.Min(order, maxSize)).Distinct())
        {
            families.Add(new HiddenTop(order, isSpread: false, leastMass, random));
            families.Add(new HiddenTop(order, isSpread: true, leastMass, random));
        }

        Families = [.. families];

        bool Fits(AuditCase matrix) => Math.Max(matrix.Operator.Rows, matrix.Operator.Columns) <= maxSize;
    }

    /// <summary>Dense matrices up to 104×101.</summary>
    public AuditCase[] Small { get; }

    /// <summary>Those in which a level is searched for, from the smallest order up.</summary>
    public HiddenTop[] Families { get; }

    /// <summary>Structured matrices of the largest order.</summary>
    public AuditCase[] Large { get; }

    private static AuditCase[] SmallOnes(double s, int maxSize, RandomSource random)
    {
        double[,] alternating = { { 1, -1 }, { -1, 1 } };
        double[,] diagonal = new double[20, 20];
        for (int i = 0; i < 20; i++)
            diagonal[i, i] = i == 13 ? 1 : 0.05;
        return
        [
            // A top value that hides just above many others defeats power iteration and its kin.
            Rotated(Spectrum.Parse("1,0.9x39"), 40, 40),
            Rotated(Spectrum.Parse("1000,990x59"), 60, 70),
            Rotated(Spectrum.Parse("1,0.7x49"), 64, 50),
            Rotated(Spectrum.Parse("1,0.999,0.5x4"), 12, 9),

            // Rank one is the worst case for bounds that multiply ‖Ax‖ by a constant.
            Rotated(Spectrum.Of(1), 8, 8),
            Rotated(Spectrum.Of(1e-8), 1, 30),
            Rotated(Spectrum.Of(1e8), 30, 1),

            // Probes of random signs, or of equal entries, miss this matrix.
            AuditCase.Of("dense", Spectrum.Of(2), alternating),

            // Other shapes and scales.
            AuditCase.Of("diagonal", Spectrum.Parse("1,0.05x19"), diagonal),
            Rotated(Spectrum.Of(1, 0.3), 2, 2),
            Rotated(Spectrum.Of(1e30, 1e29), 5, 11),
            Rotated(Spectrum.Parse("1e-30x2"), 9, 4),
            Rotated(Spectrum.Parse("1x16"), 16, 16),
            Rotated(Spectrum.Parse("1,0.5,0.25,0.125,0.0625,0.03125"), 20, 14),

            // One large value over a tail whose squares sum to a share of θ⁻².
            Hard(share: 0.3, repeats: 10, 15, 24),
            Hard(share: 0.1, repeats: 60, 61, 61),
            Hard(share: 0.2, repeats: 100, 101, 101),
            Hard(share: 0.3, repeats: 100, 101, 101),
            Hard(share: 0.45, repeats: 100, 104, 101),
            Hard(share: 0.7, repeats: 60, 61, 72),
        ];

        // No search stands in for these, so they shrink to fit.
        AuditCase Hard(double share, int repeats, int rows, int columns)
        {
            (double, long) tail = SpectrumFamilies.Level(share * s, Math.Min(repeats, maxSize - 1));
            return Rotated(new Spectrum([(1, 1), tail]), Math.Min(rows, maxSize), Math.Min(columns, maxSize));
        }

        AuditCase Rotated(Spectrum spectrum, int rows, int columns) =>
            AuditCase.Of("random", spectrum, spectrum.ToMatrix(rows, columns, random.NextSeed()).ToArray());
    }
}
