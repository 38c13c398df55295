using System.Text.Json;

namespace NormBound.Tests.Cli;

/// <summary>Convolution layers and whole models, through the tool.</summary>
[Trait("Speed", "Slow")]
public sealed class ModelTests : IDisposable
{
    private readonly Scratchpad scratch = new();

    /// <summary>Between them, these have each setting on and off, in 1-D and in 2-D.</summary>
    [Theory]
    [InlineData(0b1010110)]
    [InlineData(0b0101000)]
    [InlineData(0b1101101)]
    [InlineData(0b0010011)]
    public async Task A_layer_matches_its_explicit_matrix(int kind)
    {
        var random = new RandomLayer(new RandomSource(Gate.Seed), kind);
        ConvolutionLayer layer = random.Layer;
        string shape = $"({string.Join(", ", random.Shape)})";
        await Write("kernel.npy", Files.Npy("<f8", shape, random.Flat.SelectMany(BitConverter.GetBytes)));

        string padding = layer.SamePadding ? "same" : Pair(layer.Padding, layer.WidthPadding);
        Tool run = await Run(
            "kernel.npy",
            $"--conv {Pair(layer.Size, layer.Width)} --stride {Pair(layer.Stride, layer.WidthStride)} "
            + $"--padding {padding} --padding-mode {layer.PaddingMode} --groups {layer.Groups} "
            + $"--dilation {Pair(layer.Dilation, layer.WidthDilation)} --kernel-order {layer.KernelOrder} "
            + "--delta 1e-10 --tolerance 1e-5 --json");

        Matrix<double> matrix = random.Matrix();
        Assert.Equal("", run.Succeeded().Errors);
        Assert.Equal((matrix.RowCount, matrix.ColumnCount), ((int)run.Number("rows"), (int)run.Number("columns")));
        Assert.InRange(matrix.L2Norm(), run.Number("lower"), run.Number("upper"));

        static string Pair(int first, int? width) => width is null ? $"{first}" : $"{first}x{width}";
    }

    [Fact]
    public async Task Every_matrix_is_bounded_with_its_share_of_delta_and_the_rest_is_listed()
    {
        await Write("model.safetensors", Model());
        Tool run = await Run("model.safetensors", "--all --delta 0.01 --json");

        Assert.Equal(0.01, run.Succeeded().Number("delta"));
        AssertNorms(run, ("first", 5), ("last", 13));
        foreach (JsonElement matrix in Items(run, "matrices"))
            Assert.InRange(matrix.GetProperty("delta").GetDouble(), 0.0033, 0.01 / 3);

        JsonElement[] skipped = Items(run, "skipped");
        Assert.Equal(["bias", "broken", "kernel"], skipped.Select(each => Text(each, "name")));
        Assert.Equal([false, true, false], skipped.Select(each => each.GetProperty("unreadable").GetBoolean()));
        Assert.Contains("NaN", Text(skipped[1], "reason"), StringComparison.Ordinal);
        Assert.Contains("warning: skipped 'broken'", run.Errors, StringComparison.Ordinal);

        Tool withKernels = await Run("model.safetensors", "--all --conv 1 --json");
        AssertNorms(withKernels, ("first", 5), ("kernel", 10), ("last", 13));
    }

    [Theory]
    [InlineData(true, "20 --conv 1", 2, "undecided whether at most 20: broken")]
    [InlineData(true, "1", 1, "above 1: first, last")]
    [InlineData(false, "20", 2, "undecided whether at most 20: kernel")]
    [InlineData(false, "20 --conv 1", 0, "every norm in the table is at most 20")]
    [InlineData(false, "13 --conv 1", 3, "undecided whether at most 13: last")]
    public async Task A_limit_names_the_layers_that_fail(bool hasBroken, string limit, int status, string verdict)
    {
        await Write("model.safetensors", Model(hasBroken));
        Tool run = await Run("model.safetensors", $"--all --at-most {limit}");
        Assert.Equal(status, run.ExitCode);
        Assert.Contains(verdict, run.Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_index_leads_to_its_shards_and_nowhere_else()
    {
        await Write("one.safetensors", Model());
        await Write("model.safetensors.index.json", Files.Text(
            """
            {"metadata": {}, "weight_map": {"first": "one.safetensors", "lost": "two.safetensors",
              "last": "one.safetensors", "outside": "../one.safetensors", "loop": "model.safetensors.index.json"}}
            """));

        Tool all = await Run("model.safetensors.index.json", "--all --json");
        AssertNorms(all, ("first", 5), ("last", 13));
        Assert.Collection(
            Items(all, "skipped").Select(each => Text(each, "reason")),
            reason => Assert.Contains("two.safetensors: there is no such file", reason, StringComparison.Ordinal),
            reason => Assert.Contains("outside its folder", reason, StringComparison.Ordinal),
            reason => Assert.Contains("index of a model", reason, StringComparison.Ordinal));

        Tool one = await Run("model.safetensors.index.json", "--name last --stream --json");
        Assert.InRange(13, one.Succeeded().Number("lower"), one.Number("upper"));
    }

    [Fact]
    public async Task Archives_inside_archives_are_searched()
    {
        byte[] matlab = await File.ReadAllBytesAsync(Reference.Case("matlab.mat"));
        byte[] arrays = Files.Zip(true, (".w.npy", Files.Npy(CreateMatrix.Dense(1, 2, [3.0, 4]))));
        byte[] tar = Files.Tar(("README", [1]), ("a.npz", arrays), ("b.mat", matlab), ("c.csv", Files.Text("7")));
        await Write("all.tar.gz", Files.Gzip(tar));

        Tool run = await Run("all.tar.gz", "--all --json");
        AssertNorms(run, ("a.npz/.w", 5), ("b.mat/A", 8.60744091434095), ("c.csv", 7));
        Assert.Equal("README", Text(Assert.Single(Items(run, "skipped")), "name"));
    }

    [Fact]
    public async Task Two_matrices_of_one_name_are_not_taken_for_each_other()
    {
        byte[] small = Files.Npy(CreateMatrix.Dense(1, 1, 1.0));
        byte[] large = Files.Npy(CreateMatrix.Dense(1, 1, 100.0));
        await Write("m.zip", Files.Zip(true, ("m.npz", Files.Zip(true, ("w.npy", small))), ("m.npz/w.npy", large)));

        Tool run = await Run("m.zip", "--all --at-most 2");
        Assert.Equal(2, run.ExitCode);
        Assert.Contains("two things have this name", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_model_larger_than_the_heap_is_held_one_tensor_at_a_time()
    {
        const int Side = 1500;
        float[] single = new float[Side * Side];
        single[0] = 2;
        string[] names = [.. Enumerable.Range(0, 8).Select(i => $"w{i}")];
        await Write("model.safetensors", Safetensors([.. names.Select(name => (name, $"{Side},{Side}", single))]));

        string[] arguments = ["estimate", scratch["model.safetensors"], "--all", "--json", "--seed", "1"];
        Tool run = await Tool.Run(arguments, environment: ("DOTNET_GCHeapHardLimit", "0x2800000"));
        AssertNorms(run, [.. names.Select(name => (name, 2.0))]);
    }

    [Theory]
    [InlineData("two-arrays.npz --all --name left", "Drop either")]
    [InlineData("- --all", "Give a file")]
    [InlineData("two-arrays.npz --all --delta 1e-12", "below 1e-12")]
    [InlineData("kernel.npy --groups 2", "--groups describes a convolution")]
    public async Task Options_that_do_not_go_together_are_refused(string arguments, string cause) =>
        (await Tool.Run($"estimate {arguments}")).Refused(cause);

    public void Dispose() => scratch.Dispose();

    private static byte[] Model(bool hasBroken = true) => Safetensors(
        ("first", "1,2", [3, 4]),
        ("bias", "2", [100, 100]),
        ("broken", "1,2", [1, hasBroken ? float.NaN : 0]),
        ("kernel", "1,2,1,1", [6, 8]),
        ("last", "2,1", [5, 12]));

    private static byte[] Safetensors(params (string Name, string Shape, float[] Values)[] tensors)
    {
        List<string> entries = [];
        int end = 0;
        foreach ((string name, string shape, float[] values) in tensors)
        {
            int start = end;
            end += sizeof(float) * values.Length;
            string fields = $$"""{"dtype": "F32", "shape": [{{shape}}], "data_offsets": [{{start}}, {{end}}]}""";
            entries.Add($"\"{name}\": {fields}");
        }

        byte[] data = new byte[end];
        Buffer.BlockCopy(tensors.SelectMany(tensor => tensor.Values).ToArray(), 0, data, 0, end);
        return Files.Safetensors($"{{{string.Join(',', entries)}}}", data);
    }

    private static JsonElement[] Items(Tool run, string key) => [.. run.Json.GetProperty(key).EnumerateArray()];

    private static string Text(JsonElement item, string key) => item.GetProperty(key).GetString()!;

    private static void AssertNorms(Tool run, params (string Name, double Norm)[] expected)
    {
        JsonElement[] matrices = Items(run.Succeeded(), "matrices");
        Assert.Equal(expected.Select(each => each.Name), matrices.Select(each => Text(each, "name")));
        foreach ((JsonElement matrix, double norm) in matrices.Zip(expected.Select(each => each.Norm)))
            Assert.InRange(norm, matrix.GetProperty("lower").GetDouble(), matrix.GetProperty("upper").GetDouble());
    }

    private Task Write(string name, byte[] content) => File.WriteAllBytesAsync(scratch[name], content);

    private Task<Tool> Run(string name, string options) => Tool.Run($"estimate --seed 1 {options}", scratch[name]);
}
