using NormBound.Methods;
using Aim = NormBound.Tests.Properties.InflatedGains.Aim;

namespace NormBound.Tests.Properties;

/// <summary>
/// For all starts, and all errors within the declared ones, the lower end is at most the norm. Nothing is sampled.
/// </summary>
public class LowerEndProperties
{
    private const double Delta = 1e-3;

    [Fact]
    public void Errors_aimed_at_the_lower_end_cannot_lift_it_above_the_norm()
    {
        Gate.ForAll(Seeded.Cases(), (int)(60 * Gate.Scale), CheckAimedErrors);
        RunLog.Confirm(Method.Lanczos, "Planted rounding errors never took its lower bound above the norm.");
    }

    /// <summary>The property can fail, and the test loses little: from the top vector, about one error.</summary>
    [GateProperty(12)]
    public void With_half_the_error_declared_the_pivot_test_passes_the_norm(Seeded test)
    {
        RandomSource random = test.Random();
        double error = random.LogUniform(1e-10, 1e-3);
        Assert.InRange(LowerEnd(declared: error), 1 - error, 1);
        Assert.InRange(LowerEnd(declared: error / 2), 1 + (error / 8), 1 + error);

        double LowerEnd(double declared)
        {
            var a = new InflatedGains([1, 0.5], error, Aim.AlongTheImage, InflatedGains.Stating(declared, random));
            return ChosenStarts.Run(a, [[1, 0]], Delta, steps: 1).Lower;
        }
    }

    /// <summary>So no fixed margin of one error below the Ritz value would do.</summary>
    [Fact]
    public void The_Ritz_value_can_pass_the_norm_by_more_than_the_error()
    {
        const double Error = 1e-4;
        const int Order = 2000;
        double[] values = [.. Enumerable.Range(0, Order).Select(i => Math.Cos(Math.PI * i / (2 * Order)))];
        var a = new InflatedGains(values, Error, Aim.AlongTheNextVector, ErrorBound.Declared(Error, Order, Order));
        var vectors = new GolubKahan(a, [[.. values.Select(_ => 1.0)]]);
        var run = new Tridiagonal(capacity: 400);
        while (run.Steps < 400)
        {
            if (!vectors.HasGammas)
                vectors.Multiply(steps: 2);
            run.Add(vectors.TakeGammas()[0].Gamma);
        }

        Assert.NotNull(run.StepsToReach(1 + (1.5 * Error)));
        Assert.False(run.ProvesNormAbove(1, Error, lengthError: 0));
        Assert.True(run.ProvesNormAbove(0.9, Error, lengthError: 0));
    }

    /// <summary>
    /// The weights z come from a linear solve here. Each term of the slack must decide the test at just its own size.
    /// </summary>
    [GateProperty(40)]
    public void The_pivot_test_has_the_slack_of_its_proof(Seeded test)
    {
        RandomSource random = test.Random();
        var run = new Tridiagonal(capacity: 1);
        List<double> gammas = [];
        run.Begin(weight: 1);
        double sigma = random.LogUniform(1e-100, 1e100);
        while (run.StepsToReach(sigma) is null)
        {
            gammas.Add(0.48 + (0.1 * random.NextDouble()));
            run.Add(sigma * gammas[^1]);
        }

        // z ends in 1, and (I − T)z is zero but for its last entry, which is the pivot.
        int order = gammas.Count + 1;
        Matrix<double> shifted = CreateMatrix.Dense(order, order, Entry);
        Vector<double> column = shifted.Inverse().Column(order - 1);
        double pivot = 1 / column[^1];
        Vector<double> z = column * pivot;
        double even = z.Where((_, i) => i % 2 == 0).Sum();
        double mostError = -pivot / (2 * even * (z.Sum() - even));
        double mostLengthError = -pivot / ((z * z) - (2 * pivot));

        Assert.True(run.ProvesNormAbove(sigma, 0.999 * mostError * sigma, lengthError: 0));
        Assert.False(run.ProvesNormAbove(sigma, 1.001 * mostError * sigma, lengthError: 0));
        Assert.True(run.ProvesNormAbove(sigma, error: 0, 0.999 * mostLengthError));
        Assert.False(run.ProvesNormAbove(sigma, error: 0, 1.001 * mostLengthError));
        Assert.False(run.ProvesNormAbove(sigma, double.NaN, lengthError: 0));

        double Entry(int i, int j) => Math.Abs(i - j) switch
        {
            0 => 1,
            1 => -gammas[Math.Min(i, j)],
            _ => 0,
        };
    }

    [GateProperty(40)]
    public void Errors_cannot_lift_the_lower_end_above_the_gain_of_the_witness(Seeded test)
    {
        RandomSource random = test.Random();
        double[] values = Values(random);
        double error = random.LogUniform(1e-12, 1e-3);
        var a = new InflatedGains(values, error, AnyAim(random), InflatedGains.Stating(error, random));
        SingularPair top = SpectralNorm.TopPair(a, new BoundOptions { Delta = 1e-10, Seed = test.Seed });
        double[] image = [.. top.Right.Zip(values, (entry, value) => entry * value)];
        Assert.InRange(top.Estimate.Lower, 0.9, Vectors.Norm(image));
    }

    [GateProperty(12)]
    public void With_half_the_error_declared_the_witness_passes_the_norm(Seeded test)
    {
        RandomSource random = test.Random();
        double error = random.LogUniform(1e-10, 1e-6);
        var a = new InflatedGains([1, 1], error, Aim.AlongTheImage, InflatedGains.Stating(error / 2, random));
        SingularPair top = SpectralNorm.TopPair(a, new BoundOptions { Seed = test.Seed });
        Assert.InRange(top.Estimate.Lower, 1 + (error / 4), 1 + error);
    }

    /// <summary>A miss of the norm, or of the tolerance, has probability 1e-10.</summary>
    [Fact]
    public void Where_the_pivot_test_loses_too_much_a_witness_takes_over()
    {
        const double Error = 2e-6;
        const double Tolerance = 5e-4;
        double[] values = [.. Enumerable.Range(0, 200).Select(i => Math.Cos(Math.PI * i / 400))];
        var a = new InflatedGains(values, error: 0, Aim.AlongTheImage, ErrorBound.Declared(Error, 200, 200));
        var request = new IntervalRequest(1e-10, new Goal(Tolerance), Products: 100_000, Gate.SeedFor());
        LanczosResult result = Lanczos.Run(Planner.Plan(a, request));
        Assert.Equal(StopReason.Tolerance, result.Findings.StopReason);
        Assert.InRange(result.Findings.Lower, result.Witness.Gain - (2 * Error), result.Witness.Gain - (Error / 2));
        Assert.InRange(1, result.Findings.Lower, result.Findings.Upper);
    }

    private static void CheckAimedErrors(Seeded test)
    {
        RandomSource random = test.Random();
        double[] values = Values(random);
        double error = random.LogUniform(1e-12, 1e-2);
        var a = new InflatedGains(values, error, AnyAim(random), InflatedGains.Stating(error, random));
        double[][] starts = [.. Enumerable.Range(0, random.Pick(1, 1, 3)).Select(_ => Start(values, random))];
        foreach (int steps in new[] { 1, 2, 3, 4, 7, 12, 30, 80 })
            Assert.InRange(ChosenStarts.Run(a, starts, Delta, steps).Lower, 0, 1);
    }

    private static Aim AnyAim(RandomSource random) => random.Pick(Enum.GetValues<Aim>());

    /// <summary>The largest is 1, and the others may crowd against it.</summary>
    private static double[] Values(RandomSource random)
    {
        double spread = random.Pick(0, 1e-6, 1e-2, 1, 1);
        return [1, .. Enumerable.Range(0, random.Pick(1, 5, 60)).Select(_ => 1 - (spread * random.NextDouble()))];
    }

    private static double[] Start(double[] values, RandomSource random) =>
        [random.Pick(1, 1, 1e-6, 1e6), .. random.NextNormals(values.Length - 1)];
}
