using MathNet.Numerics.LinearAlgebra;

namespace NormBound.Verification;

/// <summary>
/// Square matrices with a singular value of 1 above many at or under one level, which differ only in that level.
/// The largest values are rotated into one dense block, the rest lie on a diagonal, and the rows and the columns are
/// shuffled. So a product takes O(n), and so does a file.
/// </summary>
internal sealed class HiddenTop
{
    /// <summary>A top vector of this many entries meets a probe of any distribution much as a normal one.</summary>
    public const int MostRotated = 40;

    // Values that are spread under a lower level act like equal ones.
    private const double LowestSpreadLevel = 0.1;

    private readonly bool isSpread;
    private readonly long rotationSeed;

    // The row of the unshuffled matrix that each row holds, and the place of each unshuffled column.
    private readonly int[] sourceRows;
    private readonly int[] columnPlaces;

    /// <param name="order">At least 2.</param>
    /// <param name="isSpread">Equal values defeat the power method, and spread ones a Krylov method.</param>
    /// <param name="leastMass">About the least that the squares of the lower values are to sum to.</param>
    /// <param name="random">Gives the rotation and the shuffles.</param>
    public HiddenTop(int order, bool isSpread, double leastMass, RandomSource random)
    {
        Order = order;
        double meanSquare = leastMass / (order + 1);
        LowestLevel = isSpread ? Math.Max(LowestSpreadLevel, Math.Sqrt(2 * meanSquare)) : Math.Sqrt(meanSquare);
        this.isSpread = isSpread;
        rotationSeed = random.NextSeed();
        sourceRows = Shuffled(order, random);
        columnPlaces = Shuffled(order, random);

        // The block's rotation is uniform, so the order of its columns is free to be the tidy one.
        Array.Sort(columnPlaces, 0, Rotated);
    }

    public int Order { get; }

    public double LowestLevel { get; }

    private int Rotated => Math.Min(Order, MostRotated);

    public AuditCase At(double level)
    {
        double[] values = Values(level);
        Matrix<double> block = Spectrum.Of(values[..Rotated]).ToMatrix(Rotated, Rotated, rotationSeed);
        bool isDense = Order == Rotated;
        string kind = isDense ? "dense" : "sparse";
        LinearOperator matrix = isDense ? LinearOperator.From(block.ToArray()) : Sparse(block, values);
        if (!isSpread)
            return AuditCase.Of(kind, new Spectrum([(1, 1), (level, Order - 1)]), matrix);

        string description = FormattableString.Invariant(
            $"a {kind} {Order}x{Order} matrix with a singular value of 1 and {Order - 1} spread from 0 to {level}");
        return new AuditCase(description, matrix, norm: 1, () => Spectrum.Of(values));
    }

    private static int[] Shuffled(int count, RandomSource random)
    {
        int[] indices = [.. Enumerable.Range(0, count)];
        random.Shuffle(indices);
        return indices;
    }

    /// <summary>Spread values have their squares at Chebyshev's points, the hardest for a polynomial.</summary>
    private double[] Values(double level)
    {
        double[] values = new double[Order];
        values[0] = 1;
        double angle = isSpread ? Math.PI / 2 / (Order - 1) : 0;
        for (int i = 1; i < Order; i++)
            values[i] = level * Math.Cos(angle * (i - 1));
        return values;
    }

    private LinearOperator Sparse(Matrix<double> block, double[] values)
    {
        return StructuredMatrices.Sparse(Order, row => EntriesOf(sourceRows[row]));

        (int, double)[] EntriesOf(int source) =>
            source < Rotated ? [.. columnPlaces.Zip(block.Row(source))] : [(columnPlaces[source], values[source])];
    }
}
