using NormBound.Conditioning;
using Complex = System.Numerics.Complex;

namespace NormBound.Tests.Regression;

/// <summary>Condition numbers of particular matrices, refusals and progress. The seeds are constants.</summary>
public class ConditionTests
{
    private static readonly ConditionOptions Seeded = new() { Seed = 1 };

    /// <summary>The values are those of the rounded entries.</summary>
    [Theory, InlineData(8, 1.5257576e10, 1.01), InlineData(10, 1.6024841e13, 1.05)]
    [InlineData(13, 2.1717027e18, double.PositiveInfinity)]
    public void Hilbert_matrices_are_bounded_as_far_as_rounding_allows(int order, double condition, double width)
    {
        Matrix<double> hilbert = CreateMatrix.Dense(order, order, (i, j) => 1.0 / (i + j + 1));
        ConditionEstimate estimate = ConditionNumber.Bound(hilbert, Seeded);
        Assert.InRange(condition, estimate.Lower, estimate.Upper);
        Assert.InRange(estimate.Upper / estimate.Lower, 1, width);
        Assert.InRange(estimate.Lower, Math.Min(condition / width, 1e15), condition);
    }

    [Fact]
    public void Bad_scaling_costs_nothing() =>
        AssertTight(1e200, ConditionNumber.Bound(LinearOperator.Diagonal(1e100, -3, 1e-100), Seeded));

    /// <summary>Its smallest singular value is far above its largest entry.</summary>
    [Fact]
    public void A_long_orthogonal_pair_has_the_condition_number_one()
    {
        Matrix<double> pair = CreateMatrix.Dense(300, 2, (i, j) => i % 2 == 1 && j == 1 ? -1.0 : 1);
        AssertTight(1, ConditionNumber.Bound(pair, Seeded));
        AssertTight(1, ConditionNumber.Bound(CreateMatrix.SparseOfMatrix(pair), Seeded));
    }

    /// <summary>Here 1% needs the rounding of the entries to be charged once, and not to every residual.</summary>
    [Fact]
    public void A_dense_cluster_of_smallest_values_reaches_one_percent()
    {
        Matrix<double> matrix = Spectrum.Parse("1x150,5e-12x150").ToMatrix(300, 300, seed: 1);
        ConditionEstimate estimate = ConditionNumber.Bound(matrix, Seeded);
        Assert.True(estimate.Converged, estimate.ToString());
        Expect.Close(2e11, estimate.Lower, 0.01);
    }

    /// <summary>Dense, it would take 3 GB.</summary>
    [Fact]
    public void A_sparse_matrix_stays_sparse()
    {
        const int Side = 140;
        double condition = Math.Pow(Math.Tan(Math.PI / (2 * (Side + 1))), -2);
        LinearOperator laplacian = Matrices.Laplacian(Side).Operator;
        AssertTight(condition, ConditionNumber.Bound(laplacian, Seeded));
        Assert.IsType<SparseEntries>(StoredMatrix.CopyOf(laplacian));
    }

    [Fact]
    public void A_sparse_matrix_whose_factors_are_full_gets_the_dense_answer()
    {
        var random = new RandomSource(1);
        Matrix<double> dense = random.Gaussian(500, 500).Map(entry => Math.Abs(entry) > 1.5 ? entry : 0);
        ConditionEstimate expected = ConditionNumber.Bound(dense, Seeded with { Tolerance = 1e-4 });
        AssertTight(expected.Lower, ConditionNumber.Bound(CreateMatrix.SparseOfMatrix(dense), Seeded), error: 1e-4);
    }

    /// <summary>Partial pivoting doubles the last column at every step.</summary>
    [Fact]
    public void Growth_of_the_pivots_does_no_harm()
    {
        const int Order = 300;
        Matrix<double> growing = CreateMatrix.Dense(
            Order, Order, (i, j) => i == j || j == Order - 1 ? 1.0 : Math.Min(Math.Sign(j - i), 0));
        AssertTight(growing.ConditionNumber(), ConditionNumber.Bound(growing, Seeded));
        AssertTight(growing.ConditionNumber(), ConditionNumber.Bound(CreateMatrix.SparseOfMatrix(growing), Seeded));
    }

    [Theory, InlineData(2, 2), InlineData(3, 2)]
    public void A_zero_operator_is_singular(int rows, int columns)
    {
        LinearOperator ones = CreateMatrix.Dense(rows, columns, 1.0);
        foreach (LinearOperator zero in new[] { 0 * ones, ones - ones, (0 * ones).WithoutEntries() })
            Assert.Equal(double.PositiveInfinity, ConditionNumber.Bound(zero, Seeded).Upper);
    }

    [Fact]
    public void A_decided_limit_does_not_call_the_matrix_singular()
    {
        ConditionEstimate estimate = ConditionNumber.Bound(LinearOperator.Diagonal(1, 1000), Seeded with { Limit = 2 });
        Assert.Equal(Verdict.Above, estimate.Verdict);
        Assert.DoesNotContain("singular", estimate.ToString(), StringComparison.Ordinal);
    }

    /// <summary>The stored matrix is I, and the meant one may be any within 1e-3 of it.</summary>
    [Fact]
    public void The_smallest_value_allows_for_the_distance_from_the_meant_matrix()
    {
        var loose = SparseOperator.Of(2, 2, [0, 1, 2], [0, 1], [1, 1], entryError: 1e-3);
        SingularValueBounds smallest = ConditionNumber.Bound(loose, Seeded with { Tolerance = 1e-9 }).Smallest;
        Assert.InRange(smallest.Lower, 0.99, 0.999);
        Assert.InRange(smallest.Upper, 1.001, 1.01);
    }

    [Fact]
    public void A_seed_repeats_a_result()
    {
        Matrix<double> matrix = new RandomSource(1).Gaussian(30, 20);
        ConditionEstimate first = ConditionNumber.Bound(matrix);
        ConditionEstimate again = ConditionNumber.Bound(matrix, new ConditionOptions { Seed = first.Seed });
        Assert.Equal((first.Lower, first.Upper, first.Solves), (again.Lower, again.Upper, again.Solves));
    }

    [Theory, InlineData(false, 0), InlineData(true, 0), InlineData(false, 2000), InlineData(true, -2000)]
    public void Exp_agrees_with_its_explicit_derivative(bool isSymmetric, double shift)
    {
        const int Order = 5;
        Matrix<double> h = new RandomSource(1).Gaussian(Order, Order);
        h = isSymmetric ? h + h.Transpose() : h;
        LinearOperator derivative = LinearOperator.ExponentialDerivative(h);
        double[][] units = CreateMatrix.DenseIdentity<double>(Order * Order).ToColumnArrays();
        double norm = CreateMatrix.DenseOfColumnArrays(units.Select(unit => derivative.Apply(unit))).L2Norm();

        // The derivative in the direction I is exp H.
        Matrix<double> identity = CreateMatrix.DenseIdentity<double>(Order);
        double ofExponential = Vectors.Norm(derivative.Apply(identity.ToRowMajorArray()));
        Matrix<double> shifted = h + (shift * identity);
        AssertTight(norm * shifted.FrobeniusNorm() / ofExponential, ConditionNumber.OfExponential(shifted, Seeded));
    }

    /// <summary>For a diagonal H, the derivative multiplies each entry by a divided difference of exp.</summary>
    [Fact]
    public void Exp_of_a_complex_matrix_is_perturbed_only_by_complex_ones()
    {
        Complex[,] h = { { new(0, 3), 0 }, { 0, new(-1, 4) } };
        AssertTight(Math.Sqrt(26 / (1 + Math.Exp(-2))), ConditionNumber.OfExponential(h, Seeded));
    }

    [Fact]
    public void Exp_without_a_proved_rounding_is_not_guaranteed_and_decides_nothing()
    {
        double[,] h = { { -1, 1000 }, { 0, -2 } };
        ConditionInterval interval = ConditionNumber.OfExponential(h, Seeded with { Limit = 1e30 });
        Assert.Equal((Guarantee.None, Guarantee.None), (interval.Guarantee, interval.LowerGuarantee));
        Assert.Equal(Verdict.Undecided, interval.Verdict);
    }

    [Theory, InlineData(false), InlineData(true)]
    public void The_errors_of_exp_hold_for_a_nearby_matrix(bool isSymmetric)
    {
        const double Distance = 1e-8;
        Matrix<double> h = CreateMatrix.DenseOfArray(new[,] { { 3, 1e-3 }, { isSymmetric ? 1e-3 : 0, -3.0 } });
        var here = ExponentialDerivativeOperator.At(h, Distance);
        var near = ExponentialDerivativeOperator.At(h + CreateMatrix.DenseDiagonal(2, Distance));
        double gain = Vectors.Norm(here.Apply([1, 0, 0, 0]));
        double change = Vectors.Norm(near.Apply([1, 0, 0, 0])) - gain;
        Assert.InRange(here.Error(ErrorUse.Whole).At(gain), 0.999 * change, 100 * change);
        double ofNorm = near.ExponentialNorm - here.ExponentialNorm;
        Assert.InRange(here.ExponentialError, ofNorm, 100 * ofNorm);
    }

    [Theory]
    [InlineData(ConditionStage.Factorising, false), InlineData(ConditionStage.Factorising, true)]
    [InlineData(ConditionStage.Solving, false), InlineData(ConditionStage.Multiplying, false)]
    public void Each_stage_reports_and_can_be_cancelled(ConditionStage stage, bool isSparse)
    {
        LinearOperator matrix = isSparse ? Matrices.Laplacian(40).Operator : new RandomSource(1).Gaussian(200, 200);
        using var source = new CancellationTokenSource();
        var progress = new Relay<ConditionProgress>(report =>
        {
            if (report.Stage == stage && report.Count > 0)
                source.Cancel();
        });
        Assert.ThrowsAny<OperationCanceledException>(
            () => ConditionNumber.Bound(matrix, Seeded, progress, source.Token));
    }

    [Fact]
    public void Bad_input_is_refused_with_its_cause()
    {
        LinearOperator square = LinearOperator.Diagonal(1, 2);
        LinearOperator wide = new double[2, 3];
        var oneWay = LinearOperator.FromFunctions(2, 2, x => x);
        LinearOperator huge = LinearOperator.Identity(100_000);
        Expect.Refuses<ArgumentException>("delta", () => ConditionNumber.Bound(square, Seeded with { Delta = 0 }));
        Expect.Refuses<ArgumentException>("limit", () => ConditionNumber.Bound(square, Seeded with { Limit = -1 }));
        Expect.Refuses<ArgumentException>("is 3x2", () => ConditionNumber.FromInverse(wide, wide));
        Expect.Refuses<ArgumentException>("not a 2x3", () => ConditionNumber.OfExponential(wide));
        Expect.Refuses<NotSupportedException>("transpose", () => ConditionNumber.Bound(oneWay));
        Expect.Refuses<NotSupportedException>("give a solver", () => ConditionNumber.Bound(huge.WithoutEntries()));
        Expect.Refuses<NotSupportedException>("stored", () => ConditionNumber.OfExponential(square.WithoutEntries()));
        Expect.Refuses<ArithmeticException>("NaN", () => ConditionNumber.Bound(new[,] { { 1, double.NaN } }));
        Expect.Refuses<InsufficientMemoryException>("exp", () => ConditionNumber.OfExponential(huge));
        Expect.Refuses<IOException>("mine", () => ConditionNumber.Bound(square, Failing, Failing));

        static double[] Failing(double[] b) => throw new IOException("mine");
    }

    private static void AssertTight(double condition, ConditionInterval interval, double error = 1e-12)
    {
        Assert.InRange(condition, interval.Lower * (1 - error), interval.Upper * (1 + error));
        Assert.InRange(interval.Upper, 0, 1.01 * interval.Lower);
        Assert.Equal((true, StopReason.Tolerance), (interval.Converged, interval.StopReason));
        Assert.NotEqual(Guarantee.None, interval.Guarantee);
    }
}
