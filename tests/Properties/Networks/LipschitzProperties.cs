using NormBound.Networks;

namespace NormBound.Tests.Properties.Networks;

/// <summary>
/// Searches random networks for two inputs that beat the bound. A bound is wrong by chance with probability 1e-12. The
/// controls show that the search finds slopes that are 10% too small, and a max pool without its overlap.
/// </summary>
public class LipschitzProperties
{
    // About 8% of the networks show each fault. Even at 4%, a control would miss it with probability below 1e-10.
    private const int MostNetworksOfControl = 600;

    // The two inputs stay this far apart, so that the rounding of their outputs is within the slack.
    private const double Distance = 1e-3;
    private const double Slack = 1e-8;

    [GateProperty(150)]
    public void No_pair_of_inputs_beats_the_bound(Seeded test)
    {
        RandomSource random = test.Random();
        Network network = new RandomNetwork(random).Model.Read();
        LipschitzEstimate bound = network.Lipschitz(Options(random));
        Assert.False(IsBeaten(network, bound.Upper, random), bound.ToString());
        Assert.InRange(bound.Upper, bound.Lower, bound.Product);
        Assert.NotEqual(Guarantee.None, bound.Guarantee);
    }

    [Fact]
    public void A_wrong_slope_is_caught() =>
        AssertCaught(activation => activation is Elementwise curve
            ? curve with { Centre = 0.9 * curve.Centre, Radius = 0.9 * curve.Radius }
            : null);

    [Fact]
    public void A_dropped_overlap_is_caught() =>
        AssertCaught(activation => activation is MaxPool pool ? pool with { Radius = 1 } : null);

    [GateProperty(60)]
    public void The_jacobian_is_the_derivative_of_the_forward_pass(Seeded test)
    {
        const double Step = 1e-7;
        RandomSource random = test.Random();
        Network network = new RandomNetwork(random).Model.Read();
        Vector<double> x = RandomInput(network, random);
        Vector<double> direction = RandomInput(network, random);
        LinearOperator jacobian = network.Jacobian(x.AsArray());
        jacobian.CheckTranspose(random.NextSeed());

        // A kink may lie within the step on one side.
        Vector<double> expected = CreateVector.Dense(jacobian.Apply(direction.AsArray()));
        Vector<double> here = At(network, x);
        Assert.InRange(Math.Min(Miss(Step), Miss(-Step)), 0, 1e-3 * (1 + expected.L2Norm() + here.L2Norm()));

        double Miss(double step) => (((At(network, x + (step * direction)) - here) / step) - expected).L2Norm();
    }

    /// <summary>A linear network's constant is the norm of one matrix, however its branches cancel.</summary>
    [GateProperty(20)]
    public void A_linear_network_gets_its_norm(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double>[] weights = [.. Enumerable.Range(0, 3).Select(_ => random.Gaussian(5, 5))];
        var model = new OnnxModel(1, 5);
        string hidden = model.Add("MatMul", OnnxModel.X, model.Weights(weights[0]));
        string deep = model.Add("MatMul", hidden, model.Weights(weights[1]));
        model.Add("Sub", deep, model.Add("MatMul", OnnxModel.X, model.Weights(weights[2])));

        LipschitzEstimate bound = model.Read().Lipschitz(Options(random));
        double norm = ((weights[0] * weights[1]) - weights[2]).L2Norm();
        double product = (weights[0].L2Norm() * weights[1].L2Norm()) + weights[2].L2Norm();
        Assert.InRange(bound.Upper, norm, 1.03 * norm);
        Assert.InRange(bound.Lower, 0.9 * norm, norm);
        Assert.InRange(bound.Product, product, 1.011 * product);
    }

    private static LipschitzOptions Options(RandomSource random) => new() { Delta = 1e-12, Seed = random.NextSeed() };

    private static Vector<double> RandomInput(Network network, RandomSource random) =>
        CreateVector.Dense(random.NextNormals(network.InputShape.Aggregate((a, b) => a * b)));

    private static Vector<double> At(Network network, Vector<double> x) =>
        CreateVector.Dense(network.Evaluate(x.AsArray()));

    /// <summary>Breaks the activations for which there is a replacement, in networks that have one.</summary>
    private static void AssertCaught(Func<Activation?, Activation?> broken)
    {
        var random = new RandomSource(Gate.SeedFor());
        Assert.Contains(true, Networks().Take(MostNetworksOfControl).Select(IsCaught));

        IEnumerable<Network> Networks()
        {
            while (true)
            {
                Network network = new RandomNetwork(random).Model.Read();
                if (network.Graph.Steps.Any(step => broken(step.Activation) is not null))
                    yield return network;
            }
        }

        bool IsCaught(Network network)
        {
            Step[] steps =
                [.. network.Graph.Steps.Select(s => s with { Activation = broken(s.Activation) ?? s.Activation })];
            var faulty = new Network(new StepGraph(steps, steps.Length - 1), [.. network.InputShape], [], outputs: 1);
            return IsBeaten(network, faulty.Lipschitz(Options(random)).Upper, random);
        }
    }

    /// <summary>The Jacobian only guides a random climb. What counts is the outputs of the two inputs.</summary>
    private static bool IsBeaten(Network network, double bound, RandomSource random)
    {
        const int Starts = 3;
        const int Moves = 40;
        for (int start = 0; start < Starts; start++)
        {
            Vector<double> x = random.Pick(0.1, 1, 3) * RandomInput(network, random);
            double steepest = 0;
            for (int move = 0; move < Moves; move++)
            {
                Vector<double> at = x + (random.LogUniform(0.1, 2) * RandomInput(network, random));
                Vector<double> gap = Distance * SteepDirection(network, at, random);
                double slope = (At(network, at + gap) - At(network, at)).L2Norm() / Distance;
                if (slope > steepest)
                    (steepest, x) = (slope, at);
            }

            if (steepest > bound + (Slack * (1 + bound)))
                return true;
        }

        return false;
    }

    private static Vector<double> SteepDirection(Network network, Vector<double> at, RandomSource random)
    {
        const int Rounds = 8;
        LinearOperator jacobian = network.Jacobian(at.AsArray());
        double[] direction = RandomInput(network, random).AsArray();
        for (int round = 0; round < Rounds; round++)
        {
            direction = jacobian.ApplyTranspose(jacobian.Apply(direction));
            Vectors.MakeUnit(direction);
        }

        return CreateVector.Dense(direction);
    }
}
