using NormBound.Conditioning;

namespace NormBound.Tests.Properties.Conditioning;

/// <summary>The rounding behind a condition number, against exact arithmetic and with no tolerance.</summary>
public class ResidualProperties
{
    private const double EntryError = 4 * Upward.UnitRoundoff;

    [GateProperty(100)]
    public void A_residual_is_within_its_error(Seeded test)
    {
        RandomSource random = test.Random();
        (StoredMatrix stored, ExactMatrix doubles) = Draw(random);
        bool transposed = random.Pick(false, true);
        double[] x = Wild(random, transposed ? stored.Rows : stored.Columns);
        AssertWithin(stored.AsExact, doubles, x, transposed, random);

        // Every entry is misread in the direction that moves the residual most.
        var meant = new ExactMatrix(stored.Rows, stored.Columns, (i, j) =>
            doubles[i, j] + (Dyadic.Abs(doubles[i, j]) * double.CopySign(EntryError, x[transposed ? i : j])));
        AssertWithin(stored, meant, x, transposed, random);
    }

    [GateProperty(50)]
    public void An_augmented_residual_is_within_its_error(Seeded test)
    {
        RandomSource random = test.Random();
        (StoredMatrix stored, ExactMatrix a) = Draw(random);
        double alpha = Math.ScaleB(1, random.Next(-40, 5));
        var shift = new ExactMatrix(a.Rows, a.Rows, (i, j) => i == j ? alpha : 0);
        var corner = new ExactMatrix(a.Columns, a.Columns, (_, _) => 0);
        ExactMatrix augmented = shift.Beside(a).Above(a.Transpose().Beside(corner));
        double[] x = Wild(random, augmented.Rows);
        AssertWithin(new AugmentedMatrix(stored.AsExact, alpha), augmented, x, transposed: false, random);
    }

    [GateProperty(50)]
    public void The_meant_matrix_is_within_its_distance(Seeded test)
    {
        (StoredMatrix stored, ExactMatrix doubles) = Draw(test.Random());
        Dyadic farthest = doubles.Abs().Scale(EntryError).NormBelow();
        Assert.True(farthest <= stored.DistanceFromMeant());
        Assert.True(stored.DistanceFromMeant() <= farthest * 5);
    }

    [GateProperty(100)]
    public void Products_and_quotients_of_intervals_round_outward(Seeded test)
    {
        RandomSource random = test.Random();
        double a = random.LogUniform(1e-160, 1e-10) * random.Pick(1, 1e20);
        double b = random.LogUniform(1e-160, 1e10);
        Enclosure product = Enclosure.Certain(a, a).Times(Enclosure.Certain(b, b));
        Assert.True(product.Lower <= (Dyadic)a * b && (Dyadic)a * b <= product.Upper);
        Enclosure quotient = Enclosure.Certain(a, a).Over(Enclosure.Certain(b, b));
        Assert.True((Dyadic)quotient.Lower * b <= a && a <= (Dyadic)quotient.Upper * b);
    }

    [GateProperty(100)]
    public void The_augmented_matrix_gives_an_upper_end_only_below_alpha(Seeded test)
    {
        RandomSource random = test.Random();
        double alpha = Math.ScaleB(1, random.Next(-600, 5));
        double beta = alpha * random.Pick(1, random.LogUniform(1e-20, 1));
        Enclosure found = SmallestValue.FromAugmented(Enclosure.Certain(beta, beta), alpha);
        Dyadic square = beta * ((Dyadic)beta + alpha);
        Assert.True((Dyadic)found.Lower * found.Lower <= square);
        Assert.Equal(beta == alpha, double.IsPositiveInfinity(found.Upper));
        Assert.True(beta == alpha || square <= (Dyadic)found.Upper * found.Upper);
    }

    private static (StoredMatrix Stored, ExactMatrix Scaled) Draw(RandomSource random)
    {
        double spread = random.Pick(1, 1e6);
        Matrix<double> matrix = random.Ragged().Map(entry => entry * random.LogUniform(1, spread));
        Storage storage = random.Pick([.. Storage.Dense(matrix), .. Storage.Sparse(matrix)]);
        StoredMatrix stored = StoredMatrix.CopyOf(storage.Operator)!;
        return (stored, ExactMatrix.Of(matrix).Scale(Math.ScaleB(1, -stored.Exponent)));
    }

    private static double[] Wild(RandomSource random, int length)
    {
        double scale = random.Pick(1, 1e14, 1e-310);
        return [.. random.NextNormals(length).Select(entry => scale * entry * random.LogUniform(1, 1e4))];
    }

    /// <summary>The right side either cancels the product, as in a good solve, or is random.</summary>
    private static void AssertWithin(
        Residuals judge, ExactMatrix exact, double[] x, bool transposed, RandomSource random)
    {
        Dyadic[] image = exact.Apply(Dyadic.Of(x), transposed);
        double[] b = random.Pick([.. image.Select(entry => entry.ToDouble())], Wild(random, image.Length));
        double[] residual = random.NextNormals(b.Length);
        Dyadic error = judge.Compute(b, x, residual, transposed);
        Dyadic miss = Dyadic.SumOfSquares(image.Select((entry, i) => b[i] - entry - residual[i]));
        Assert.True(miss <= error * error, $"{Math.Sqrt(miss.ToDouble())} exceeds {error.ToDouble()}");
    }
}
