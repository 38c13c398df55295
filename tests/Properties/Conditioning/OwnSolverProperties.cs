using static NormBound.Tests.Properties.Conditioning.StoredConditionProperties;
using Solve = System.Func<
    MathNet.Numerics.LinearAlgebra.Vector<double>, bool, MathNet.Numerics.LinearAlgebra.Vector<double>>;

namespace NormBound.Tests.Properties.Conditioning;

/// <summary>Solvers that err on purpose. A call is wrong by chance with probability 1e-12.</summary>
public class OwnSolverProperties
{
    [GateProperty(40)]
    public void No_wrong_solver_gives_a_false_interval(Seeded test)
    {
        RandomSource random = test.Random();
        var known = KnownSvd.Draw(random, mostCondition: 1e8, mostSide: 10);
        LinearOperator matrix = random.Pick(Storage.All(known.Matrix)).Operator;
        foreach ((string name, Solve solve) in WrongSolvers(known, random))
        {
            // An honest beginning gets past the pilot, so that the run itself must notice.
            int honest = random.Pick(0, 4, 12);
            Solve late = (b, transposed) => honest-- > 0 ? known.Solve(b, transposed) : solve(b, transposed);
            known.AssertInside(known.BoundWith(late, Options(random), matrix), name);
        }
    }

    [GateProperty(20)]
    public void A_solver_that_hides_the_smallest_value_gets_no_upper_bound(Seeded test)
    {
        RandomSource random = test.Random();
        var known = new KnownSvd(random, 20, 20, [.. Enumerable.Repeat(1000.0, 19), 1]);
        Solve hiding = (b, transposed) => known.Solve(Without(known.WeakestSide(transposed), b), transposed);
        Assert.Equal(double.PositiveInfinity, known.BoundWith(hiding, Options(random)).Upper);

        // Taken for the inverse, the same solver gives a bound 1,000 times too low.
        var trusted = LinearOperator.FromFunctions(
            20, 20, b => [.. hiding(CreateVector.Dense(b), false)], b => [.. hiding(CreateVector.Dense(b), true)]);
        Assert.InRange(SpectralNorm.Bound(trusted, seed: random.NextSeed()).Upper, 0, 0.002);
    }

    [GateProperty(30)]
    public void A_solver_with_residuals_of_1e_4_reaches_one_percent(Seeded test)
    {
        RandomSource random = test.Random();
        var known = KnownSvd.Draw(random, mostCondition: 1e6);
        Solve noisy = (b, transposed) => known.Solve(b + Noise(random, b, 1e-4), transposed);
        known.AssertTight(known.BoundWith(noisy, Options(random)), "stored");
        known.AssertTight(known.BoundWith(noisy, Options(random), known.Matrix.WithoutEntries()), "functions");
    }

    [GateProperty(20)]
    public void A_factorisation_in_single_precision_reaches_one_percent(Seeded test)
    {
        RandomSource random = test.Random();
        var known = KnownSvd.Draw(random, mostCondition: 1e5, isSquare: true);
        var forward = known.Matrix.ToSingle().LU();
        var backward = known.Matrix.Transpose().ToSingle().LU();
        int order = known.Matrix.RowCount;
        Func<float[], float[]> solve = b => [.. forward.Solve(CreateVector.Dense(b))];
        Func<float[], float[]> solveTranspose = b => [.. backward.Solve(CreateVector.Dense(b))];
        var inverse = LinearOperator.FromSingleFunctions(order, order, solve, solveTranspose);

        ConditionEstimate estimate = ConditionNumber.FromInverse(known.Matrix, inverse, Options(random));
        known.AssertTight(estimate);
        Assert.Contains(estimate.Guarantee, new[] { Guarantee.Probable, Guarantee.Certain });
    }

    [GateProperty(20)]
    public void No_solver_bounds_a_singular_matrix(Seeded test)
    {
        RandomSource random = test.Random();
        double[] values = [.. Enumerable.Repeat(8.0, 15), 0];
        Matrix<double> matrix = new KnownSvd(random, 16, 16, values).Matrix;

        // This is the pseudo-inverse.
        ConditionEstimate estimate = ConditionNumber.FromInverse(matrix, matrix.Transpose() / 64, Options(random));
        Assert.Equal(double.PositiveInfinity, estimate.Upper);
    }

    private static (string Name, Solve Solve)[] WrongSolvers(KnownSvd known, RandomSource random)
    {
        double size = random.LogUniform(1e-6, 1);
        Solve hiding = (b, transposed) => known.Solve(Without(known.WeakestSide(transposed), b), transposed);
        return
        [
            ("hides the smallest value", hiding),
            ("hides it from A", (b, transposed) => transposed ? known.Solve(b, true) : hiding(b, false)),
            ("hides it from Aᵀ", (b, transposed) => transposed ? hiding(b, true) : known.Solve(b, false)),
            ("shrinks its part", (b, transposed) => known.Solve(b - Aimed(b, transposed), transposed)),
            ("inflates its part", (b, transposed) => known.Solve(b + Aimed(b, transposed), transposed)),
            ("adds noise", (b, transposed) => known.Solve(b + Noise(random, b, size), transposed)),
            ("is too small", (b, transposed) => known.Solve(b, transposed) * (1 - size)),
            ("is too large", (b, transposed) => known.Solve(b, transposed) / size),
            ("is huge", (b, transposed) => known.Solve(b, transposed) * 1e300),
            ("gives zeros", (b, transposed) => known.Solve(b, transposed) * 0),
            ("gives NaN", (b, transposed) => known.Solve(b, transposed) * double.NaN),
        ];

        Vector<double> Aimed(Vector<double> b, bool transposed)
        {
            Vector<double> weakest = known.WeakestSide(transposed);
            return Math.Clamp(weakest * b, -size, size) * weakest;
        }
    }

    private static Vector<double> Without(Vector<double> unit, Vector<double> b) => b - (unit * b * unit);

    private static Vector<double> Noise(RandomSource random, Vector<double> b, double share) =>
        CreateVector.Dense(random.NextNormals(b.Count)).Normalize(2) * (share * b.L2Norm());
}
