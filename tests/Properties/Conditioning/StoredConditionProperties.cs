using Complex = System.Numerics.Complex;

namespace NormBound.Tests.Properties.Conditioning;

/// <summary>Matrices that are factorised for the user. A call is wrong by chance with probability 1e-12.</summary>
public class StoredConditionProperties
{
    [GateProperty(40)]
    public void Every_storage_shape_and_scale_reaches_one_percent(Seeded test)
    {
        RandomSource random = test.Random();
        var known = KnownSvd.Draw(random, mostCondition: 2e10);
        double scale = Math.ScaleB(1, random.Pick(0, -900, 900));
        Matrix<double> matrix = scale * known.Matrix;
        foreach (Storage storage in Storage.Dense(matrix).Concat(Storage.Sparse(matrix)))
        {
            ConditionEstimate estimate = ConditionNumber.Bound(storage.Operator, Options(random));
            known.AssertTight(estimate, storage.Name, scale);
            Assert.Equal(Guarantee.Certain, estimate.LowerGuarantee);
            Assert.Contains(estimate.Guarantee, new[] { Guarantee.Probable, Guarantee.Certain });
        }
    }

    [GateProperty(20)]
    public void A_complex_matrix_reaches_one_percent(Seeded test)
    {
        RandomSource random = test.Random();
        var known = KnownSvd.Draw(random, mostCondition: 2e10, mostSide: 12);
        Complex[] phases = [new(3, 4), new(0, 5), new(-4, 3)];
        Complex[] units = [1, Complex.ImaginaryOne];
        Matrix<Complex> dense = known.Matrix.ToComplex().MapIndexed((i, j, x) => phases[i % 3] * x * units[j % 2]);
        foreach (LinearOperator matrix in new LinearOperator[] { dense, CreateMatrix.SparseOfMatrix(dense) })
        {
            known.AssertTight(ConditionNumber.Bound(matrix, Options(random)), scale: 5);
            known.AssertTight(ConditionNumber.Bound(matrix.Transpose(), Options(random)), "transposed", scale: 5);
        }
    }

    [GateProperty(20)]
    public void An_operator_without_entries_is_written_out(Seeded test)
    {
        RandomSource random = test.Random();
        var known = KnownSvd.Draw(random, mostCondition: 1e6);
        LinearOperator half = known.Matrix / 2;
        known.AssertTight(ConditionNumber.Bound(half + half, Options(random)), "a sum");

        ConditionEstimate ofFunctions = ConditionNumber.Bound(known.Matrix.WithoutEntries(), Options(random));
        known.AssertTight(ofFunctions, "functions");
        Assert.Equal(Guarantee.Declared, ofFunctions.Guarantee);
    }

    [GateProperty(20)]
    public void A_multiple_keeps_the_reach_of_its_matrix(Seeded test)
    {
        RandomSource random = test.Random();
        var known = KnownSvd.Draw(random, mostCondition: 2e10);
        LinearOperator multiple = -(6 * LinearOperator.From(known.Matrix)) / 3;
        known.AssertTight(ConditionNumber.Bound(multiple, Options(random)), "factorised", scale: 2);
        ConditionEstimate solved = known.BoundWith((b, side) => known.Solve(b, side) / -2, Options(random), multiple);
        known.AssertInside(solved, "with a solver", scale: 2);
        Assert.True(solved.Converged || known.Condition > 1e7, $"{known} gave {solved}");
    }

    [GateProperty(20)]
    public void A_loose_tolerance_is_met(Seeded test)
    {
        RandomSource random = test.Random();
        ConditionOptions options = Options(random) with { Tolerance = random.LogUniform(0.1, 100) };
        Assert.True(ConditionNumber.Bound(random.Gaussian(30, 30), options).Converged);
    }

    [GateProperty(40)]
    public void A_singular_matrix_has_a_certain_lower_bound_and_no_upper(Seeded test)
    {
        RandomSource random = test.Random();
        (int rows, int columns) = random.Pick((2, 2), (9, 9), (20, 20), (20, 7), (5, 17));
        int count = Math.Min(rows, columns);
        int rank = random.Next(0, count);
        double[] values = [.. Enumerable.Range(0, count).Select(i => Math.Max(rank - i, 0.0))];
        Matrix<double> matrix = new KnownSvd(random, rows, columns, values).Matrix;
        foreach (Storage storage in Storage.Dense(matrix).Concat(Storage.Sparse(matrix)))
        {
            ConditionEstimate estimate = ConditionNumber.Bound(storage.Operator, Options(random));
            Assert.InRange(estimate.Lower, 1e13, double.MaxValue);
            Assert.Equal((double.PositiveInfinity, 0), (estimate.Upper, estimate.Smallest.Lower));
            Assert.Equal((Guarantee.Certain, Guarantee.None), (estimate.LowerGuarantee, estimate.Guarantee));
            Assert.False(estimate.Converged);
        }
    }

    [GateProperty(30)]
    public void An_interval_that_rounding_widens_still_holds(Seeded test)
    {
        RandomSource random = test.Random();
        int order = random.Next(2, 21);
        double top = Math.ScaleB(1, random.Next(38, 45));
        var known = new KnownSvd(random, order + random.Pick(0, 3), order, [top, .. Enumerable.Repeat(1.0, order - 1)]);
        ConditionOptions options = Options(random) with { Tolerance = random.Pick(1e-2, 1e-12) };
        known.AssertInside(ConditionNumber.Bound(random.Pick(Storage.All(known.Matrix)).Operator, options));
    }

    [GateProperty(30)]
    public void A_limit_is_decided_unless_it_is_the_condition_number(Seeded test)
    {
        RandomSource random = test.Random();
        var known = KnownSvd.Draw(random, mostCondition: 1e6);
        double factor = random.Pick(1.00001, 1.01, 100);
        Assert.Equal(Verdict.AtMost, VerdictFor(known.Condition * factor));
        Assert.Equal(Verdict.Above, VerdictFor(known.Condition / factor));
        Assert.NotEqual(Verdict.Above, VerdictFor(Math.BitIncrement(known.Condition)));

        Verdict? VerdictFor(double limit) =>
            ConditionNumber.Bound(known.Matrix, Options(random) with { Limit = limit }).Verdict;
    }

    internal static ConditionOptions Options(RandomSource random) => new() { Delta = 1e-12, Seed = random.NextSeed() };
}
