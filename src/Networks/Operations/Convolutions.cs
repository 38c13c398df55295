using static NormBound.Networks.SlidingAxis;

namespace NormBound.Networks;

/// <summary>Conv and ConvTranspose in one and two dimensions.</summary>
internal static class Convolutions
{
    public static Value Conv(Node node)
    {
        (Value x, Constant kernel, int groups) = Operands(node);
        RequireChannels(x, (long)kernel.Shape[1] * groups);
        SlidingAxis[] axes = Of(node, x.Shape, Taps(node, kernel));
        int[] shape = node.Builder.ShapeFrom(x, [x.Shape[0], kernel.Shape[0], .. axes.Select(axis => axis.Outputs())]);
        int[] padded = node.Builder.ShapeFrom(x, [x.Shape[1], .. axes.Select(a => a.Size + a.Before + a.After)]);
        if (axes.All(axis => axis.Before == axis.After))
            return Layer(node, x, Operator(kernel, groups, axes), shape);

        // The built-in operator pads both sides alike.
        SlidingAxis[] bare = [.. axes.Select((axis, k) => axis with { Size = padded[k + 1], Before = 0, After = 0 })];
        LinearOperator padding = Shifted(x.Shape[1..], padded, k => -axes[k].Before);
        return Layer(node, x, Operator(kernel, groups, bare) * padding, shape);
    }

    /// <summary>The transpose of a convolution without padding, cut or extended to the output's size.</summary>
    public static Value ConvTranspose(Node node)
    {
        (Value x, Constant kernel, int groups) = Operands(node);
        RequireChannels(x, kernel.Shape[0]);
        (SlidingAxis[] axes, string? same) = AsWritten(node, x.Shape, Taps(node, kernel));
        long channels = (long)kernel.Shape[1] * groups;
        int[] full = node.Builder.ShapeFrom(x, [channels, .. axes.Select(a => ((a.Size - 1L) * a.Stride) + a.Reach)]);
        int[] extra = Setting(node, "output_padding", axes.Length, least: 0);
        long[]? wanted = WantedSides(node, axes, same);
        long[] sides = wanted ?? [.. axes.Select((axis, k) => (long)full[k + 1] + extra[k] - axis.Before - axis.After)];
        if (wanted is not null)
            axes = [.. axes.Select((axis, k) => axis.Padded((long)full[k + 1] + extra[k] - sides[k], same))];

        // The specification then had two rules for the odd pixel.
        const int PaddingIsSettledSince = 11;
        if (node.Opset < PaddingIsSettledSince && wanted is not null && axes.Any(axis => axis.Before != axis.After))
            throw new RefusalException("its padding is ambiguous in this opset. Export it with opset 11 or later.");

        int[] shape = node.Builder.ShapeFrom(x, [x.Shape[0], channels, .. sides]);
        SlidingAxis[] bare = [.. axes.Select((axis, k) => axis with { Size = full[k + 1], Before = 0, After = 0 })];
        LinearOperator cut = Shifted(full, shape[1..], k => axes[k].Before);
        return Layer(node, x, cut * Operator(kernel, groups, bare).Transpose(), shape);
    }

    private static long[]? WantedSides(Node node, SlidingAxis[] axes, string? same)
    {
        if (node.Integers("output_shape") is not long[] given)
            return same is null ? null : [.. axes.Select(axis => (long)axis.Size * axis.Stride)];
        RefusalException.Unless(given.Length == axes.Length, "its output_shape must have a number for each axis.");
        return [.. Room.Shape(given)];
    }

    private static (Value X, Constant Kernel, int Groups) Operands(Node node)
    {
        Value x = node.Input(0);
        RefusalException.Unless(node.Input(1) is Constant, Arithmetic.NoGlobalConstant);
        Constant kernel = node.Constant(1);
        RefusalException.Unless(kernel.Rank is 3 or 4, "only convolutions in one or two dimensions are supported.");
        RefusalException.Unless(x.Rank == kernel.Rank, "its input and its kernel have different dimensions.");
        long groups = node.Integer("group") ?? 1;
        RefusalException.Unless(groups >= 1 && groups <= kernel.Shape[0], "its group does not fit its kernel.");
        return (x, kernel, (int)groups);
    }

    private static void RequireChannels(Value x, long channels) =>
        RefusalException.Unless(x.Shape[1] == channels, $"its input has {x.Shape[1]} channels, and not {channels}.");

    private static long[] Taps(Node node, Constant kernel)
    {
        long[] taps = [.. kernel.Shape[First..]];
        long[] stated = node.Integers("kernel_shape") ?? taps;
        RefusalException.Unless(stated.SequenceEqual(taps), "its kernel_shape is not that of its kernel.");
        return taps;
    }

    private static ConvolutionOperator Operator(Constant kernel, int groups, SlidingAxis[] axes)
    {
        SlidingAxis down = axes[0];
        SlidingAxis? across = axes.Length > 1 ? axes[1] : null;
        var layer = new ConvolutionLayer(down.Size, across?.Size)
        {
            Stride = down.Stride,
            WidthStride = across?.Stride,
            Padding = (int)down.Before,
            WidthPadding = (int?)across?.Before,
            Dilation = down.Dilation,
            WidthDilation = across?.Dilation,
            Groups = groups,
        };
        return ConvolutionOperator.Of(kernel.Finite(), new ConvolutionGeometry(kernel.Shape, layer));
    }

    /// <summary>Copies each channel's pixels from further along each axis, or zeros where there are none.</summary>
    private static SparseOperator Shifted(int[] source, int[] target, Func<int, long> shift)
    {
        return Maps.Selection(Shapes.Indices(target, Offset), Shapes.Size(source));

        int Offset(int axis, int index)
        {
            long from = index + (axis == 0 ? 0 : shift(axis - 1));
            return from < 0 || from >= source[axis] ? Maps.Nowhere : (int)from * Shapes.Stride(source, axis);
        }
    }

    private static Value Layer(Node node, Value x, LinearOperator ofItem, int[] shape)
    {
        int[] channels = Shapes.Coordinates(shape, axis: 1);
        Value result = node.Builder.Map(x, RepeatedOperator.Of(ofItem, x.Shape[0]), shape, channels, node.AsLayer);
        if (!node.Has(2))
            return result;

        double[] bias = node.Constant(2).Finite();
        RefusalException.Unless(bias.Length == shape[1], $"its bias does not have {shape[1]} channels.");
        return node.Builder.Shift(result, Array.ConvertAll(channels, channel => bias[channel]));
    }
}
