namespace NormBound.Tests.Cli;

/// <summary><c>normbound lipschitz</c>.</summary>
public sealed class LipschitzTests : IDisposable
{
    private readonly Scratchpad scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task It_prints_the_layers_both_bounds_and_their_distance()
    {
        Tool run = (await Tool.Run("lipschitz --seed 1", Reference.Network("dense.onnx"))).Succeeded();
        Assert.Matches(@"/0/Gemm +Gemm +1\.45\d* +1\.4[56]", run.Output);
        Assert.Matches(@"upper +0\.07.*probability at most 1e-6.*\nlower +0\.0[23].*\nproduct +0\.30", run.Output);
        Assert.Contains("far apart", run.Errors, StringComparison.Ordinal);
    }

    [Theory, InlineData("1.02", 0), InlineData("0.5", 1), InlineData("0.99", 3)]
    public async Task A_limit_sets_the_exit_status(string limit, int status)
    {
        Tool run = await Tool.Run($"lipschitz --seed 1 --at-most {limit}", Reference.Network("orthogonal.onnx"));
        Assert.Equal((status, ""), (run.ExitCode, run.Errors));
    }

    [Theory]
    [InlineData("(1, 2, 3)", false, "")]
    [InlineData("(2, 3)", true, "")]
    [InlineData("(6,)", false, "--input 1x2x3")]
    public async Task An_input_has_the_networks_shape_or_is_flat(string shape, bool fortran, string options)
    {
        // Only the entry at (0, 1) is positive, and it has the weight 2.
        double[] entries = fortran ? [-1, -1, 1, -1, -1, -1] : [-1, 1, -1, -1, -1, -1];
        Tool run = (await RunAt(shape, entries, options, fortran)).Succeeded();
        Assert.InRange(2, run.Number("lower"), run.Number("upper"));
        Assert.Equal(("", true), (run.Errors, run.Json.GetProperty("converged").GetBoolean()));
    }

    [Fact]
    public async Task A_kink_draws_a_warning()
    {
        Tool run = (await RunAt("(2, 3)", [0, 1, 1, 1, 1, 1], "")).Succeeded();
        Assert.Contains("1 activation is exactly at a kink", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_input_of_another_layout_is_refused()
    {
        (await RunAt("(3, 2)", new double[6], "--input 1x2x3")).Refused("the input's shape is 3x2");
        (await RunAt("(2, 3)", [double.NaN, 1, 1, 1, 1, 1], "")).Refused("NaN");
    }

    [Theory]
    [InlineData("../networks/gated.onnx", "node '/1/LayerNormalization'")]
    [InlineData("../networks/dense.onnx --input 1x21", "1x21 does not fit")]
    [InlineData("../networks/dense.onnx --input 1x0", "--input")]
    [InlineData("../networks/dense.onnx --at plain.csv", "not one real array")]
    [InlineData("plain.csv", "ONNX model")]
    [InlineData("absent.onnx", "no such file")]
    public async Task Bad_input_is_refused(string arguments, string cause) =>
        (await Tool.Run($"lipschitz {arguments}")).Refused(cause);

    [Fact]
    public async Task Estimate_points_the_way() =>
        (await Tool.Run("estimate ../networks/dense.onnx")).Refused("normbound lipschitz");

    [Fact]
    public async Task A_nodes_name_stays_text()
    {
        var model = new OnnxModel(1, 1);
        model.Add("MatMul", OnnxModel.X, model.Weights([2], 1, 1));
        model.Graph.Node[0].Name = "\u001b[2J";
        Tool run = await Tool.Run("lipschitz", model.Save(scratch["model.onnx"]));
        Assert.Contains(@"\u001b[2J", run.Succeeded().Output, StringComparison.Ordinal);
    }

    private async Task<Tool> RunAt(string shape, double[] entries, string options, bool fortran = false)
    {
        var model = new OnnxModel(0, 0, 3);
        model.Add("Mul", model.Add("Relu", OnnxModel.X), model.Weights([1, 2, 3, 4, 5, 6], 2, 3));
        byte[] array = Files.Npy("<f8", shape, entries.SelectMany(BitConverter.GetBytes), fortran);
        await File.WriteAllBytesAsync(scratch["x.npy"], array);
        string path = model.Save(scratch["model.onnx"]);
        return await Tool.Run($"lipschitz --json --seed 1 {options}", path, "--at", scratch["x.npy"]);
    }
}
