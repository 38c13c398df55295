namespace NormBound.Networks;

/// <summary>One axis of an image, and how a convolution's or a pool's window slides along it.</summary>
/// <param name="Size">The pixels of the input.</param>
/// <param name="Taps">The pixels of a window.</param>
/// <param name="Stride">The step from one window to the next.</param>
/// <param name="Dilation">The step from one tap to the next.</param>
/// <param name="Before">The padding at the start.</param>
/// <param name="After">The padding at the end.</param>
internal readonly record struct SlidingAxis(int Size, int Taps, int Stride, int Dilation, long Before, long After)
{
    // A tensor's axes begin with the batch and the channels.
    public const int First = 2;

    public long Reach => ((Taps - 1L) * Dilation) + 1;

    /// <summary>The axes with the padding as written, and auto_pad if it is SAME_UPPER or SAME_LOWER.</summary>
    public static (SlidingAxis[] Axes, string? Same) AsWritten(Node node, int[] shape, long[] taps)
    {
        int count = shape.Length - First;
        RefusalException.Unless(count >= 1 && taps.Length == count, "its kernel does not have the input's axes.");
        RefusalException.Unless(taps.All(side => side is >= 1 and <= int.MaxValue), "its kernel is empty or huge.");
        int[] strides = Setting(node, "strides", count, least: 1);
        int[] dilations = Setting(node, "dilations", count, least: 1);
        int[] pads = Setting(node, "pads", 2 * count, least: 0);
        string mode = node.Text("auto_pad") ?? "NOTSET";
        if (mode is not ("NOTSET" or "VALID" or "SAME_UPPER" or "SAME_LOWER"))
            throw new RefusalException($"the auto_pad {UserText.Quote(mode)} is unknown.");
        RefusalException.Unless(mode == "NOTSET" || pads.All(pad => pad == 0), "it has both pads and auto_pad.");

        IEnumerable<SlidingAxis> axes = taps.Select(
            (n, k) => new SlidingAxis(shape[First + k], (int)n, strides[k], dilations[k], pads[k], pads[count + k]));
        return ([.. axes], mode is "NOTSET" or "VALID" ? null : mode);
    }

    /// <summary>The axes of a convolution or a pool, with auto_pad worked out.</summary>
    public static SlidingAxis[] Of(Node node, int[] shape, long[] taps)
    {
        (SlidingAxis[] axes, string? same) = AsWritten(node, shape, taps);
        return same is null ? axes : Array.ConvertAll(axes, axis => axis.Padded(axis.PaddingForSame(), same));
    }

    /// <summary>A list with a number for each axis, which by default are all the least one.</summary>
    public static int[] Setting(Node node, string name, int count, int least)
    {
        long[] values = node.Integers(name) ?? [.. Enumerable.Repeat(least, count)];
        if (values.Length != count || values.Any(value => value < least || value > int.MaxValue))
            throw new RefusalException($"its {name} must be {count} numbers, from {least} to 2^31.");
        return Array.ConvertAll(values, value => (int)value);
    }

    /// <summary>An odd pixel of padding goes at the end for SAME_UPPER, and otherwise at the start.</summary>
    public SlidingAxis Padded(long total, string? same)
    {
        long sum = Math.Max(total, 0);
        long before = same == "SAME_UPPER" ? sum / 2 : sum - (sum / 2);
        return this with { Before = before, After = sum - before };
    }

    /// <summary>When rounding up, a last window that would start beyond the input is dropped.</summary>
    public long Outputs(bool roundsUp = false)
    {
        long slack = Size + Before + After - Reach + (roundsUp ? Stride - 1 : 0);
        RefusalException.Unless(slack >= 0, "its kernel is larger than its padded input.");
        long last = slack / Stride;
        return roundsUp && last * Stride >= Size + Before ? last : last + 1;
    }

    private long PaddingForSame() => ((Size - 1) / Stride * Stride) + Reach - Size;
}
