using NormBound.Networks;
using static NormBound.Tests.OnnxModel;
using DataType = Onnx.TensorProto.Types.DataType;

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

    [Theory, InlineData(0.9, 1), InlineData(-3, 3)]
    public void The_product_takes_the_steepest_slope_of_a_prelu(double slope, double product)
    {
        var model = new OnnxModel(1, 2);
        model.Add("PRelu", X, model.Weights([0.1, slope], 2));
        Expect.Close(product, model.Read().Lipschitz(Seeded).Product, 1e-9);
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
    public void A_gate_whose_terms_cancel_keeps_its_slopes()
    {
        const double Huge = 1L << 52;
        var model = new OnnxModel(1, 1);
        string gate = model.Add("Sub", model.Add("Clip", model.Add("Add", X, Huge), Huge, Huge + 1), Huge);
        model.Add("Mul", model.Add("Mul", gate, 0.6), X);
        Assert.InRange(model.Read().Lipschitz(Seeded).Upper, 1.2, double.MaxValue);
    }

    [Theory]
    [InlineData(DataType.Bfloat16, 1.004, 1.0078125), InlineData(DataType.Bfloat16, 1.00390625, 1)]
    [InlineData(DataType.Bfloat16, 1.01171875, 1.015625), InlineData(DataType.Float16, 1.0005, 1.0009765625)]
    public void A_constant_is_rounded_as_its_cast_says(DataType type, double written, double meant)
    {
        foreach (bool isLike in new[] { false, true })
        {
            var model = new OnnxModel(1);
            model.Graph.Input[0].Type.TensorType.ElemType = (int)type;
            string factor = isLike ? model.Add("CastLike", written, X) : model.Add("Cast", written, ("to", (int)type));
            model.Add("Mul", X, factor);
            Assert.Equal([meant], model.Read().Evaluate([1]));
        }
    }

    /// <summary>Without the dead branch it is |x|, whose product of norms is 2.</summary>
    [Theory, InlineData(0, 100), InlineData(100, 0)]
    public void A_dead_branch_does_not_spoil_the_scales(double before, double after)
    {
        var model = new OnnxModel(1, 1);
        string dead = model.Add("Mul", model.Add("Relu", model.Add("Mul", X, before)), after);
        string hidden = model.Add("MatMul", model.Add("Add", X, dead), model.Weights([1, -1], 1, 2));
        model.Add("MatMul", model.Add("Relu", hidden), model.Weights([1, 1], 2, 1));
        Assert.InRange(model.Read().Lipschitz(Seeded).Upper, 1, 1.03);
    }

    [Fact]
    public void A_slope_that_no_quotient_can_see_is_still_found()
    {
        var model = new OnnxModel(1, 1);
        _ = Enumerable.Range(0, 30).Aggregate(X, (x, _) => model.Add("Sigmoid", x));
        LipschitzEstimate bound = model.Read().Lipschitz(Seeded);
        Assert.InRange(bound.Lower, bound.Upper / 100, bound.Upper);
    }

    [Fact]
    public void The_longest_stride_leaves_one_output()
    {
        var layer = new ConvolutionLayer(3) { Stride = int.MaxValue, Padding = 1 };
        Assert.Equal([8], LinearOperator.Convolution(new double[,,] { { { 1, 2, 3 } } }, layer).Apply([1, 2, 3]));
    }

    [Fact]
    public void A_long_chain_of_normalisations_is_read()
    {
        var model = new OnnxModel(1, 2);
        string factors = model.Weights([1, -1], 2);
        _ = Enumerable.Range(0, 20_001).Aggregate(X, (x, _) => model.Add("Mul", x, factors));
        Assert.Equal([1, -1], model.Read().Evaluate([1, 1]));
    }

    [Theory, InlineData("Identity", 1), InlineData("Relu", 0)]
    public void A_tie_at_zero_is_a_kink_unless_a_relu_made_it(string before, int kinks)
    {
        var model = new OnnxModel(1, 1, 2);
        model.Add("GlobalMaxPool", model.Add("Max", model.Add(before, model.Add("Add", X, 1.0 * kinks))));
        Network network = model.Read();
        Assert.Equal(kinks, network.Graph.Kinks(network.ValuesAt([-1, -1])));
    }

    [Fact]
    public void Each_stage_reports_and_can_be_cancelled()
    {
        Network network = Network.Read(Reference.Network("dense.onnx"));
        Assert.All(Enum.GetValues<LipschitzStage>(), stage =>
        {
            using var source = new CancellationTokenSource();
            var progress = new Relay<LipschitzProgress>(report =>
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
