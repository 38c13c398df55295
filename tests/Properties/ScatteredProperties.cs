using System.Runtime.InteropServices;
using NormBound.Methods;

namespace NormBound.Tests.Properties;

/// <summary>The interleaved pass over a scattered sparse matrix, against the pass that takes one vector.</summary>
public class ScatteredProperties
{
    private const int LeastColumns = SparseSample.MostCachedColumns + 1;
    private const int MostVectors = 8;

    // Two orders of summing a few hundred terms differ by less than this.
    private const double Rounding = 1e-12;

    // A short group, a whole one, a whole one and a single vector, and a second group that is short or whole.
    private static readonly int[] Counts = [2, 4, 5, 7, MostVectors];

    [GateProperty(1)]
    public void A_block_product_is_its_vectors_one_at_a_time(Seeded test)
    {
        RandomSource random = test.Random();
        LinearOperator a = Scattered(random);
        Assert.Equal(ColumnLines.Lanes, a.Traits.BestStarts);
        CheckProducts(a, random, transposed: false);
        CheckProducts(a, random, transposed: true);
    }

    [GateProperty(1)]
    public void A_sweep_is_its_vectors_one_at_a_time(Seeded test)
    {
        RandomSource random = test.Random();
        LinearOperator a = Scattered(random);
        Assert.Equal(ColumnLines.Lanes, a.Traits.BestStarts);
        double[][] inputs = Normals(random, a.Columns);
        double[][] oldImages = Normals(random, a.Rows);
        double[] carries = random.NextNormals(MostVectors);
        carries[random.Next(Counts[0])] = 0;
        Sweep[] alone = [.. Enumerable.Range(0, MostVectors).Select(i => Run(i..(i + 1), returns: 1))];

        foreach (int count in Counts)
            Check(count, returns: random.Next(1, count));
        Check(MostVectors, returns: MostVectors);
        Check(Counts[0], returns: 0);

        void Check(int count, int returns)
        {
            string what = $"{count} inputs and {returns} returns";
            Sweep sweep = Run(..count, returns);
            for (int i = 0; i < count; i++)
            {
                ExpectClose(alone[i].Images[0], sweep.Images[i], what);
                Expect.Close(alone[i].ImageNorms[0], sweep.ImageNorms[i], Rounding, what);
            }

            for (int i = 0; i < returns; i++)
            {
                ExpectClose(alone[i].Returns[0], sweep.Returns[i], what);
                Expect.Close(alone[i].ReturnScales[0], sweep.ReturnScales[i], Rounding, what);
            }

            Sweep again = Run(..count, returns);
            ExpectSameBits([.. sweep.Images, .. sweep.Returns], [.. again.Images, .. again.Returns], what);
        }

        Sweep Run(Range vectors, int returns)
        {
            double[][] images = Array.ConvertAll(oldImages[vectors], image => image.ToArray());
            var sweep = new Sweep(inputs[vectors], images, Dirty(returns, a.Columns));
            carries[vectors].CopyTo(sweep.Carries, 0);
            a.Run(sweep);
            return sweep;
        }
    }

    /// <summary>
    /// On the way one run stops, and the last round is a half. At the last three scales the first norms, or only the
    /// second ones, are too large or too small for vectors that are not normalised.
    /// </summary>
    [Theory]
    [InlineData(2, 1, false)]
    [InlineData(3, 1, true)]
    [InlineData(4, 1, false)]
    [InlineData(4, 1e200, false)]
    [InlineData(3, 1e-200, false)]
    [InlineData(3, 2e99, false)]
    public void Runs_that_stay_interleaved_are_the_plain_ones(int count, double scale, bool isByColumns)
    {
        var random = new RandomSource(Gate.SeedFor((count, scale)));
        LinearOperator byRows = Scattered(random, scale: scale);
        Assert.IsType<InterleavedRecurrence<int, double>>(byRows.Recur(new Sweep(byRows, count, count)));
        LinearOperator a = isByColumns ? byRows.Transpose() : byRows;
        double[][] starts = Normals(random, a.Columns)[..count];
        var together = new GolubKahan(a, Array.ConvertAll(starts, start => start.ToArray()));
        GolubKahan[] alone = Array.ConvertAll(starts, start => new GolubKahan(a, [start]));
        Tridiagonal[] runs = Array.ConvertAll(starts, _ => new Tridiagonal(capacity: 1));
        foreach ((int round, int wanted) in new[] { 2, 2, 2, 2, 2, 1 }.Index())
        {
            runs[0].HasStopped = round > 2;
            together.DropStopped(runs);
            int steps = Math.Min(wanted, together.StepsInSweep);
            foreach (GolubKahan vectors in alone.Append(together))
                vectors.Multiply(steps);
            while (together.HasGammas)
            {
                foreach ((int run, double gamma) in together.TakeGammas())
                    Expect.Close(1, gamma / alone[run].TakeGammas()[0].Gamma, Rounding);
            }
        }

        Assert.InRange(together.LargestMismatch / together.LargestGamma, 0, Rounding);
    }

    [GateProperty(1)]
    public void Bound_takes_four_starts_only_for_scattered_entries_of_both_signs(Seeded test)
    {
        RandomSource random = test.Random();
        Assert.Equal(4, Starts(Scattered(random)));
        Assert.Equal(1, Starts(Scattered(random, hasNegatives: false)));
        Assert.Equal(1, Starts(Band(random)));

        // A loose tolerance keeps the runs short.
        int Starts(LinearOperator a) => SpectralNorm.Bound(a, tolerance: 1, seed: test.Seed).Starts;
    }

    private static void CheckProducts(LinearOperator a, RandomSource random, bool transposed)
    {
        double[][] inputs = Normals(random, transposed ? a.Rows : a.Columns);
        double[][] alone = Array.ConvertAll(inputs, input => Multiply([input])[0]);
        foreach (int count in Counts)
        {
            string what = $"{count} vectors, transposed: {transposed}";
            double[][] together = Multiply(inputs[..count]);
            for (int i = 0; i < count; i++)
                ExpectClose(alone[i], together[i], what);
            ExpectSameBits(together, Multiply(inputs[..count]), what);
        }

        double[][] Multiply(double[][] block)
        {
            double[][] outputs = Dirty(block.Length, transposed ? a.Columns : a.Rows);
            a.Product(block, outputs, transposed);
            return outputs;
        }
    }

    /// <summary>Ragged rows, some empty, with enough entries for two cores. The outer columns are empty.</summary>
    private static LinearOperator Scattered(RandomSource random, bool hasNegatives = true, double scale = 1)
    {
        const int LeastRows = 4000;
        const int MostPerRow = 300;
        const int MostExtra = 300;
        int rows = LeastRows + random.Next(MostExtra);
        int columns = LeastColumns + random.Next(MostExtra);
        int[] starts = new int[rows + 1];
        for (int row = 0; row < rows; row++)
            starts[row + 1] = starts[row] + random.Next(MostPerRow);

        int[] indices = new int[starts[rows]];
        for (int k = 0; k < indices.Length; k++)
            indices[k] = random.Next(1, columns - 1);
        double[] normals = random.NextNormals(indices.Length);
        double[] values = Array.ConvertAll(normals, normal => scale * (hasNegatives ? normal : Math.Abs(normal)));
        return LinearOperator.FromCsr(rows, columns, starts, indices, values);
    }

    /// <summary>It has the columns, the entries and the signs for four starts, and lacks only the scatter.</summary>
    private static LinearOperator Band(RandomSource random)
    {
        const int Rows = LeastColumns;
        const int Width = 5;
        int[] starts = [.. Enumerable.Range(0, Rows + 1).Select(row => row * Width)];
        int[] indices = [.. Enumerable.Range(0, Rows * Width).Select(k => (k / Width) + (k % Width))];
        return LinearOperator.FromCsr(Rows, Rows + Width - 1, starts, indices, random.NextNormals(indices.Length));
    }

    private static double[][] Normals(RandomSource random, int length) =>
        [.. Enumerable.Range(0, MostVectors).Select(_ => random.NextNormals(length))];

    /// <summary>An entry that is read, or is left unwritten, stays NaN.</summary>
    private static double[][] Dirty(int count, int length)
    {
        double[][] block = Vectors.Block(count, length);
        foreach (double[] vector in block)
            Array.Fill(vector, double.NaN);
        return block;
    }

    /// <summary>By norms, which is much faster on these long vectors than going entry by entry.</summary>
    private static void ExpectClose(double[] expected, double[] actual, string what)
    {
        double[] difference = new double[expected.Length];
        Vectors.Combine(1, actual, -1, expected, difference);
        double error = Vectors.Norm(difference) / Vectors.Norm(expected);
        Assert.True(error <= Rounding, $"{what}: off by {error} relative");
    }

    private static void ExpectSameBits(double[][] first, double[][] second, string what)
    {
        foreach ((double[] one, double[] other) in first.Zip(second))
        {
            bool same = MemoryMarshal.AsBytes(one.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(other.AsSpan()));
            Assert.True(same, $"{what}: a repeat gave other bits");
        }
    }
}
