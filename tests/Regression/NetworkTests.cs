using NormBound.Formats;
using NormBound.Networks;
using static NormBound.Tests.OnnxModel;

namespace NormBound.Tests.Regression;

/// <summary>The bounds of particular networks. The seeds are constants.</summary>
public class NetworkTests
{
    private static readonly LipschitzOptions Seeded = new() { Seed = 1 };

    /// <summary>The Jacobians' norms are PyTorch's, in single precision. The goal is a prototype's bound.</summary>
    [Theory]
    [InlineData("dense", 0.02737, 0.07558, 0.0221333)]
    [InlineData("orthogonal", 0.7646, 1.02, 0.706408)]
    [InlineData("batch_norm_pool_skip", 1.848, 17.45, 1.67076)]
    [InlineData("denoiser", 1.527, 3.654, 1.44266)]
    public void Exported_networks_have_their_known_values(string name, double steepest, double goal, double atInput)
    {
        Network network = Network.Read(Reference.Network($"{name}.onnx"));
        LipschitzEstimate bound = network.Lipschitz(Seeded);
        Assert.InRange(bound.Upper, steepest, goal);
        Assert.InRange(bound.Lower, 0.9 * steepest, bound.Upper);

        double[] input = ArrayFile.Read(Reference.Network($"{name}.npy"), default).Values;
        NormEstimate norm = SpectralNorm.Bound(network.Jacobian(input), seed: 1);
        Expect.Holds(atInput, norm, name, error: 1e-5);
        Assert.True(norm.Converged && norm.IsGuaranteed);
    }

    [Fact]
    public void A_network_that_is_always_zero_has_no_slope_though_its_kink_has()
    {
        var model = new OnnxModel(1, 2);
        string identity = model.Add("Sub", model.Add("Relu", X), model.Add("Relu", model.Add("Neg", X)));
        model.Add("Sub", identity, X);
        Network network = model.Read();
        Assert.Equal(0, network.Lipschitz(Seeded).Lower);
        Assert.Equal([-1, 0], network.Jacobian([0, 3]).Apply([1, 1]));
        Assert.Equal(2, network.Graph.Kinks(network.ValuesAt([0, 3])));
    }

    /// <summary>Keras exports the normalisation as a product and a sum.</summary>
    [Theory, InlineData(false), InlineData(true)]
    public void Normalisation_is_folded_into_its_layer_unless_that_has_another_reader(bool isShared)
    {
        var model = new OnnxModel(0, 2);
        string dense = model.Add("Add", model.Add("MatMul", X, model.Weights([1, 0, 0, 4], 2, 2)), 1.0);
        string normalised = model.Add("Add", model.Add("Mul", dense, model.Weights([3, 0.5], 2)), 1.0);
        if (isShared)
            model.Add("Add", normalised, dense);

        Network network = model.Read();
        Assert.Equal(isShared ? [9, 8.5] : [7, 3.5], network.Evaluate([1, 1]));
        Assert.Equal(isShared ? ["matmul0", "mul2"] : ["matmul0"], network.Layers.Select(layer => layer.Name));
        Expect.Holds(isShared ? 4 : 3, network.Lipschitz(Seeded).Layers[0]);
    }

    [Fact]
    public void The_product_follows_the_graph()
    {
        var model = new OnnxModel(1, 1, 8);
        string pooled = model.Add("MaxPool", X, ("kernel_shape", Enumerable.Repeat(4, 1).ToArray()));
        string joined = model.Add("Concat", model.Add("Mul", pooled, -1.5), model.Add("Mul", X, 4.0), ("axis", 2));
        model.Add("Softmax", model.Add("Add", joined, model.Add("Sigmoid", joined)));
        Expect.Close(5 * 1.25 / 2, model.Read().Lipschitz(Seeded).Product, 1e-9);
    }

    [Theory, InlineData(0), InlineData(1e-100), InlineData(1e100)]
    public void Extreme_weights_are_bounded(double weight)
    {
        var model = new OnnxModel(1, 1);
        string hidden = model.Add("Relu", model.Add("MatMul", X, model.Weights([weight, -weight], 1, 2)));
        model.Add("MatMul", hidden, model.Weights([1, 1], 2, 1));
        LipschitzEstimate bound = model.Read().Lipschitz(Seeded);
        Assert.InRange(bound.Lower, 0.99 * weight, weight);
        Assert.InRange(bound.Upper, weight, 1.03 * weight);
    }

    [Fact]
    public void A_saturated_softmax_still_has_a_tight_jacobian()
    {
        var model = new OnnxModel(1, 2);
        model.Add("Softmax", X);
        NormEstimate norm = SpectralNorm.Bound(model.Read().Jacobian([0, 50]), seed: 1);
        Expect.Holds(2 * Math.Exp(-50), norm, error: 1e-12);
        Assert.True(norm.Converged);
    }

    [Fact]
    public void Gelu_is_recognised_in_any_order()
    {
        var model = new OnnxModel(1, 3);
        string square = model.Add("Add", 1.0, model.Add("Mul", 0.044715, model.Add("Mul", X, X)));
        string gate = model.Add("Tanh", model.Add("Mul", model.Add("Mul", X, Math.Sqrt(2 / Math.PI)), square));
        model.Add("Mul", model.Add("Div", model.Add("Add", gate, 1.0), 2.0), X);

        Network network = model.Read();
        double[] input = [-2, 0.3, 1];
        Expect.Close(Array.ConvertAll(input, Curves.ApproximateGelu.Value.Invoke), network.Evaluate(input), 1e-14);
        Assert.InRange(network.Lipschitz(Seeded).Upper, 1.129, 1.131);
    }

    [Fact]
    public void Each_stage_reports_and_can_be_cancelled()
    {
        Network network = Network.Read(Reference.Network("dense.onnx"));
        Assert.All(Enum.GetValues<LipschitzStage>(), stage =>
        {
            using var source = new CancellationTokenSource();
            var progress = new Conditioning.Relay<LipschitzProgress>(report =>
            {
                if (report.Stage == stage)
                    source.Cancel();
            });
            Assert.ThrowsAny<OperationCanceledException>(() => network.Lipschitz(Seeded, progress, source.Token));
        });
    }

    [Fact]
    public void A_seed_repeats_a_result()
    {
        Network network = Network.Read(Reference.Network("dense.onnx"));
        LipschitzEstimate first = network.Lipschitz();
        Assert.Equal(first.ToString(), network.Lipschitz(new LipschitzOptions { Seed = first.Seed }).ToString());
    }
}
