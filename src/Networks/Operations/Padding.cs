namespace NormBound.Networks;

/// <summary>Pad. A negative amount cuts entries off, before any are added.</summary>
internal static class Padding
{
    private const int AreInputsSince = 11;
    private const int HasAxesSince = 18;

    public static Value Pad(Node node)
    {
        Value x = node.Input(0);
        long[] pads = node.Integers("pads", 1, AreInputsSince) ?? [];
        double filling = node.Opset < AreInputsSince ? node.Real("value", 0) : node.Scalar(2) ?? 0;
        long[]? given = node.Opset < HasAxesSince ? null : node.Integers("axes", 3, HasAxesSince);
        int[] axes = Shapes.Axes(given ?? [.. Enumerable.Range(0, x.Rank)], x.Rank);
        string mode = node.Text("mode") ?? "constant";
        if (mode is not ("constant" or "edge" or "reflect" or "wrap"))
            throw new RefusalException($"the mode {UserText.Quote(mode)} is unknown.");
        RefusalException.Unless(pads.Length == 2 * axes.Length, "its pads are not two for each axis.");
        RefusalException.Unless(pads.All(pad => pad is > int.MinValue and < int.MaxValue), "its pads are too large.");
        RefusalException.Unless(double.IsFinite(filling), "it pads with a value that is NaN or infinite.");

        long[] before = new long[x.Rank];
        long[] after = new long[x.Rank];
        foreach ((int k, int axis) in axes.Index())
            (before[axis], after[axis]) = (pads[k], pads[axes.Length + k]);
        int[] shape = node.Builder.ShapeFrom(x, x.Shape.Select((side, axis) => before[axis] + side + after[axis]));
        int[] indices = Shapes.Indices(shape, Offset);
        Value padded = node.Builder.Select(x, shape, indices);
        if (filling == 0)
            return padded;
        return node.Builder.Shift(padded, Array.ConvertAll(indices, index => index == Maps.Nowhere ? filling : 0));

        int Offset(int axis, int index)
        {
            long first = Math.Max(-before[axis], 0);
            long kept = x.Shape[axis] - first - Math.Max(-after[axis], 0);
            long? source = Source(index - before[axis] - first, kept, mode);
            return source is null ? Maps.Nowhere : (int)(first + source) * Shapes.Stride(x.Shape, axis);
        }
    }

    /// <summary>The entry that a position shows, on an axis of this length; null for the constant.</summary>
    private static long? Source(long position, long length, string mode)
    {
        if (position >= 0 && position < length)
            return position;
        if (mode == "constant")
            return null;

        RefusalException.Unless(length > 0, "it cuts off every entry that it would copy.");
        long period = mode == "wrap" ? length : Math.Max(2 * (length - 1), 1);
        long phase = ((position % period) + period) % period;
        return mode switch
        {
            "edge" => Math.Clamp(position, 0, length - 1),
            "wrap" => phase,
            _ => Math.Min(phase, period - phase),
        };
    }
}
