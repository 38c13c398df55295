using static NormBound.Tests.Regression.TypedFile;

namespace NormBound.Tests.Regression;

/// <summary>Arrays whose names, or whose neighbours' names, say that they are not the matrix.</summary>
public class WeightTests
{
    [Theory]
    [InlineData("rnn.weight_hh_l0_v", "rnn.weight_hh_l0_g", "weight norm")]
    [InlineData("fc.parametrizations.weight.original", "fc.bias", "parametrisation")]
    [InlineData("fc.weight_bar", "fc.weight_u", "spectral norm")]
    [InlineData("weight_orig", "weight_mask", "pruning")]
    [InlineData("dense/kernel:0", "dense/mask:0", "pruning")]
    [InlineData("fc.weight", "fc.lora_A", "LoRA")]
    [InlineData("block.q.linear.weight", "block.q.lora_a", "LoRA")]
    [InlineData("q.lora_A.weight", "q.lora_B.weight", "LoRA")]
    [InlineData("fc.weight", "fc.weight_scale_inv", "scale")]
    [InlineData("edge_index", "edge_weight", "without 'edge_weight'")]
    [InlineData("fc.weight", "fc2.weight_g fc2.weight_v", null)]
    [InlineData("fc1.weight", "fc10.weight_mask", null)]
    [InlineData("k.weight", "q.lora_A.weight q.base_layer.weight", null)]
    [InlineData("attn.in_proj_weight", "attn.mask", null)]
    [InlineData("attn.weight_v", "attn.weight_q attn.weight_k", null)]
    [InlineData("rho_v", "rho_g", null)]
    [InlineData("image", "image_mask", null)]
    [InlineData("fc.weight", "fc.scale", null)]
    [InlineData("data", "row col", null)]
    public void A_neighbour_may_say_that_a_tensor_is_not_the_layer(string name, string others, string? warning) =>
        Says(ReadAmong(name, others.Split(' '), [2, 3], new()).Warnings, warning);

    [Fact]
    public void One_part_of_a_sparse_matrix_is_not_taken_for_it() =>
        Says(ReadAmong("A_data", ["A_row", "A_col"], [5], new()).Warnings, "parts of a sparse matrix");

    [Theory]
    [InlineData("params/Conv_0/kernel", "--kernel-order hwio")]
    [InlineData("conv2d/kernel:0", "--kernel-order hwio")]
    [InlineData("mlx/conv.weight", "MLX")]
    [InlineData("up.deconv1.weight", "transposed")]
    [InlineData("ConvTranspose_0.weight", "transposed")]
    [InlineData("decoder.convtr.weight", "transposed")]
    [InlineData("kernel", null)]
    [InlineData("conv_transform.weight", null)]
    [InlineData("transformer.conv.weight", null)]
    public void A_name_may_put_the_order_of_a_kernel_in_doubt(string name, string? warning) =>
        Says(ReadAmong(name, [], [3, 3, 3, 3], new() { Layer = new(6) }).Warnings, warning);

    [Theory]
    [InlineData("a", new[] { 1, 2, 3 }, null)]
    [InlineData("a", new[] { 2, 1, 3 }, null)]
    [InlineData("a", new[] { 1, 1, 2, 1, 3 }, null)]
    [InlineData("conv.weight", new[] { 2, 3, 1, 1 }, null)]
    [InlineData("conv.weight", new[] { 2, 1, 3 }, "--conv or --layout table")]
    public void Axes_of_length_one_are_dropped(string name, int[] shape, string? warning) =>
        Says(Holds(ReadAmong(name, [], shape, new()), "0.5 1.5 2.5/3.5 4.5 5.5").Warnings, warning);

    /// <summary>Reads one of the arrays of an archive, each of which holds 0.5, 1.5, 2.5 and so on.</summary>
    private static MatrixFile ReadAmong(string name, string[] others, int[] shape, ReadOptions options)
    {
        int count = shape.Aggregate((product, side) => product * side);
        IEnumerable<byte> values = Enumerable.Range(0, count).SelectMany(i => BitConverter.GetBytes(i + 0.5));
        byte[] array = Files.Npy("<f8", $"({string.Join(", ", shape)},)", values);
        byte[] archive = Files.Zip(compressed: false, [.. others.Append(name).Select(each => (each + ".npy", array))]);
        return MatrixFile.Read(new MemoryStream(archive), "model", options with { Name = name });
    }
}
