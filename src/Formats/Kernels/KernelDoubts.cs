namespace NormBound.Formats;

/// <summary>No file says how its kernel is applied, but its shape or name may speak against our reading.</summary>
internal sealed class KernelDoubts(int[] shape, ConvolutionLayer layer, KernelNames names)
{
    private const int LongestUsualSide = 11;
    private const int LongestPatch = 32;

    /// <summary>How much some numbers look like the sides of a kernel, and not like channels.</summary>
    private enum Likeness
    {
        None,
        Possible,
        Uncommon,
        Pointwise,
        Common,
    }

    /// <summary>Whether an array that is a matrix but for axes of length 1 could be a layer of another norm.</summary>
    public static bool CouldBeKernel(long[] shape, KernelNames names)
    {
        bool isPointwise = shape is [> 1, > 1, ..];
        bool isOneFilter = shape is [1, 1, 3, 3] or [1, 1, 5, 5] or [1, 1, 7, 7];
        return shape.Length > 2 && (isOneFilter || names.IsOfKeras || (names.IsOfLayer && !isPointwise));
    }

    public IEnumerable<string> All()
    {
        const string OrOnnx = $"; or {Neighbours.UseOnnx}";
        if (layer.KernelOrder != KernelOrder.Oihw && (names.IsOfMlx || (layer.KernelOrder is null && SuggestsMlx())))
        {
            yield return $"{Sign(names.IsOfMlx)} suggests MLX's order (out, height, width, in), which is not read. "
                + $"Move the last axis to the second place, and give --kernel-order oihw{OrOnnx}";
        }
        else if (layer.KernelOrder is null && (names.IsOfKeras || SuggestsKeras()))
        {
            yield return $"{Sign(names.IsOfKeras)} suggests the order of Keras and Flax, with the channels last, but "
                + $"it was read in PyTorch's. Say which with --kernel-order hwio or --kernel-order oihw{OrOnnx}";
        }

        if (names.IsTransposed)
        {
            yield return "the name suggests a transposed convolution, but it was read as an ordinary one. The two have "
                + $"one norm if --conv is the size of its output: check that, and save it under another name{OrOnnx}";
        }

        if (layer.Groups is null && DepthwiseGroups() is int groups)
        {
            yield return "the kernel could be depthwise, but was read as that of an ordinary layer. "
                + $"Say which with --groups {groups} (the layer's input channels) or --groups 1";
        }
    }

    private static Likeness AsSides(int[] sides)
    {
        int longest = sides.Max();
        bool isSquare = sides.Min() == longest;
        return longest switch
        {
            1 => Likeness.Pointwise,
            3 or 5 or 7 when isSquare => Likeness.Common,
            9 or LongestUsualSide when isSquare => Likeness.Uncommon,
            <= LongestUsualSide when sides.Min() == 1 && int.IsOddInteger(longest) => Likeness.Uncommon,
            <= LongestUsualSide => Likeness.Possible,
            <= LongestPatch when isSquare => Likeness.Possible,
            _ => Likeness.None,
        };
    }

    private string Sign(bool isByName) => isByName ? "the file or the name" : $"the shape {string.Join('x', shape)}";

    /// <summary>The sides of an ordinary square kernel lie in the middle, and at neither end.</summary>
    private bool SuggestsMlx() => shape is [_, _, _, _] && !names.IsOfKeras
        && AsSides(shape[1..3]) == Likeness.Common && shape[0] != shape[1] && shape[2] != shape[3] && shape[3] > 1;

    private bool SuggestsKeras()
    {
        int[] asKeras = ConvolutionGeometry.Channels(shape, KernelOrder.Hwio).Sides;
        int[] asPyTorch = ConvolutionGeometry.Channels(shape, KernelOrder.Oihw).Sides;
        if (AsSides(asKeras) != AsSides(asPyTorch))
            return AsSides(asKeras) > AsSides(asPyTorch);

        // Between two unusual readings, the smaller kernel is the likelier.
        return AsSides(asKeras) <= Likeness.Possible && 2L * asKeras.Max() <= asPyTorch.Max();
    }

    /// <summary>
    /// PyTorch and Flax give a depthwise kernel one input channel, and Keras commonly one output channel.
    /// </summary>
    private int? DepthwiseGroups()
    {
        KernelOrder order = layer.KernelOrder ?? KernelOrder.Oihw;
        (int outputs, int inputs, _) = ConvolutionGeometry.Channels(shape, order);
        if (inputs == 1)
            return outputs > 1 ? outputs : null;
        return order == KernelOrder.Hwio && (outputs == 1 || names.IsDepthwise) ? inputs : null;
    }
}
