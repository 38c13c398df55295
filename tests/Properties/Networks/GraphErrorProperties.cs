using NormBound.Networks;

namespace NormBound.Tests.Properties.Networks;

/// <summary>The stated error of a graph of linear maps, both plain and measured.</summary>
public class GraphErrorProperties
{
    private const int Size = 3;

    [GateProperty(60)]
    public void Rounding_is_within_it(Seeded test)
    {
        RandomSource random = test.Random();
        Check(random, () =>
        {
            Matrix<double> matrix = random.LogUniform(1e-3, 1e3) * random.Gaussian(Size, Size);
            return (matrix, ExactMatrix.Of(matrix));
        });
    }

    /// <summary>Every link errs by all that it states, and in one direction.</summary>
    [GateProperty(60)]
    public void Aimed_errors_are_within_it(Seeded test)
    {
        RandomSource random = test.Random();
        Check(random, () =>
        {
            double gain = random.LogUniform(1e-3, 1e3);
            double error = gain * random.LogUniform(1e-12, 1e-7);
            return (new Overshooting(gain, error), new ExactMatrix(Size, Size, (i, j) => i == j ? gain : 0));
        });
    }

    /// <summary>The product of its layers' norms is some 1e20 times the Jacobian's.</summary>
    [Fact]
    public void The_jacobian_of_a_deep_network_reaches_one_percent()
    {
        const int Width = 30;
        var random = new RandomSource(Gate.SeedFor());
        var model = new OnnxModel(1, Width);
        string x = OnnxModel.X;
        for (int layer = 0; layer < 60; layer++)
            x = model.Add("LeakyRelu", model.Add("MatMul", x, model.Weights(random.Gaussian(Width, Width) / 4)));

        LinearOperator jacobian = model.Read().Jacobian(random.NextNormals(Width));
        double[][] units = CreateMatrix.DenseIdentity<double>(Width).ToColumnArrays();
        double norm = CreateMatrix.DenseOfColumnArrays(units.Select(unit => jacobian.Apply(unit))).L2Norm();
        Assert.True(jacobian.Error(ErrorUse.Whole).Absolute > norm);
        foreach (LinearOperator each in new[] { jacobian, jacobian.Transpose() })
        {
            NormEstimate estimate = SpectralNorm.Bound(each, delta: 1e-12, seed: random.NextSeed());
            Expect.Holds(norm, estimate, error: 1e-9);
            Assert.Equal((true, Guarantee.Probable), (estimate.Converged, estimate.Guarantee));
        }
    }

    /// <summary>Vectors 0 and 1 are the inputs, and the last two the outputs.</summary>
    private static void Check(RandomSource random, Func<(LinearOperator Map, ExactMatrix Exact)> newLink)
    {
        int count = random.Next(4, 9);
        List<Link> links = [];
        List<ExactMatrix> exact =
            [new(Size, 2 * Size, (i, j) => j == i ? 1 : 0), new(Size, 2 * Size, (i, j) => j == i + Size ? 1 : 0)];
        for (int to = 2; to < count; to++)
        {
            exact.Add(new ExactMatrix(Size, 2 * Size, (_, _) => 0));
            for (int terms = random.Next(1, 4); terms > 0; terms--)
            {
                int from = random.Next(Math.Min(to, count - 2));
                (LinearOperator map, ExactMatrix ofLink) = newLink();
                links.Add(new Link(from, to, map));
                exact[to] = exact[to].Plus(ofLink.Times(exact[from]));
            }
        }

        var graph = new LinearGraph([.. Enumerable.Repeat(Size, count)], [.. links], [0, 1], [count - 2, count - 1]);
        ExactMatrix whole = exact[^2].Above(exact[^1]);
        AssertWithin(graph, whole, random);

        WatchedSteps watched = graph.Watched();
        var pilot = new Generator(random.NextSeed());
        (CheckedInverse inverse, Action<double> accept) = watched.PrepareMeasuring(pilot)!.Value;
        double[][] units = CreateMatrix.DenseIdentity<double>(inverse.Columns).ToColumnArrays();
        accept(1.001 * CreateMatrix.DenseOfColumnArrays(units.Select(unit => inverse.Apply(unit))).L2Norm());
        AssertWithin(watched, whole, random);
    }

    private static void AssertWithin(LinearOperator graph, ExactMatrix exact, RandomSource random)
    {
        ErrorBound error = graph.Error(ErrorUse.Whole);
        Assert.True(exact.NormBelow() <= error.Size);
        foreach (bool transposed in new[] { false, true })
        {
            double[] x = [.. random.NextNormals(2 * Size).Select(Math.Abs)];
            double[] computed = transposed ? graph.ApplyTranspose(x) : graph.Apply(x);
            Dyadic miss = Dyadic.SumOfSquares(exact.Apply(Dyadic.Of(x), transposed).Select((y, i) => y - computed[i]));
            Dyadic allowed = (error.Absolute * Vectors.Norm(x)) + error.Underflow;
            Assert.True(miss <= allowed * allowed, $"{Math.Sqrt(miss.ToDouble())} exceeds {allowed.ToDouble()}");
        }
    }

    private sealed class Overshooting(double gain, double error) : BlockOperator(Size, Size)
    {
        internal override ErrorBound Error(ErrorUse use) =>
            ErrorBound.None with { Absolute = 1.01 * error, Size = gain };

        internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
        {
            for (int i = 0; i < inputs.Length; i++)
                Vectors.Scale(gain + error, inputs[i], outputs[i]);
        }
    }
}
