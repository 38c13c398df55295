namespace NormBound.Networks;

/// <summary>Pools whose window slides, in any number of dimensions.</summary>
internal static class Pools
{
    public static Value AveragePool(Node node)
    {
        bool countsPadding = node.Flag("count_include_pad");
        (SlidingAxis[] axes, int[] shape, Windows windows) = Layout(node);
        SparseOperator map = Maps.Averages(windows, i => countsPadding ? WithPadding(i) : windows[i].Length);
        return node.Builder.Map(node.Input(0), map, shape, Shapes.Coordinates(shape, axis: 1), node.AsLayer);

        // With ceil_mode the last window may run past the padding, and that part is not counted.
        double WithPadding(int window)
        {
            double count = 1;
            foreach ((int k, SlidingAxis axis) in axes.Index())
            {
                long position = window / Shapes.Stride(shape, SlidingAxis.First + k) % shape[SlidingAxis.First + k];
                long left = axis.Before + axis.Size + axis.After - (position * axis.Stride);
                count *= Math.Min(axis.Taps, ((left - 1) / axis.Dilation) + 1);
            }

            return count;
        }
    }

    public static Value MaxPool(Node node)
    {
        Value x = node.Input(0);
        (_, int[] shape, Windows windows) = Layout(node);
        var pool = new MaxPool(windows, Shapes.Coordinates(x.Shape, axis: 1), Shapes.Coordinates(shape, axis: 1));
        return node.Builder.Activate(x, pool, shape);
    }

    private static (SlidingAxis[] Axes, int[] Shape, Windows Windows) Layout(Node node)
    {
        Value x = node.Input(0);
        RefusalException.Unless(x.Size > 0, "its input is empty.");
        SlidingAxis[] axes = SlidingAxis.Of(node, x.Shape, node.Integers("kernel_shape") ?? []);

        // The specification's formulas for auto_pad come to the same either way.
        bool roundsUp = node.Flag("ceil_mode") && node.Text("auto_pad") is null or "NOTSET";
        int[] shape = node.Builder.ShapeFrom(x, [x.Shape[0], x.Shape[1], .. axes.Select(a => a.Outputs(roundsUp))]);
        double taps = axes.Aggregate(1.0, (product, axis) => product * axis.Taps);
        node.Builder.Room.Take(taps * Shapes.Size(shape), isConstant: true);

        int plane = Shapes.Stride(x.Shape, axis: 1);
        IEnumerable<int[]> windows = Enumerable.Range(0, x.Size / plane).Select(k => new[] { k * plane });
        foreach ((int k, SlidingAxis axis) in axes.Index())
        {
            int stride = Shapes.Stride(x.Shape, SlidingAxis.First + k);
            int[][] along = [.. Enumerable.Range(0, shape[SlidingAxis.First + k]).Select(o => Pixels(axis, o, stride))];
            windows = windows.SelectMany(_ => along, Shapes.Sums);
        }

        List<int> starts = [0];
        List<int> indices = [];
        foreach (int[] window in windows)
        {
            RefusalException.Unless(window.Length > 0, "one of its windows holds nothing but padding.");
            indices.AddRange(window);
            starts.Add(indices.Count);
        }

        return (axes, shape, new Windows(x.Size, [.. starts], [.. indices]));
    }

    private static int[] Pixels(SlidingAxis axis, long position, int stride) =>
    [
        .. Enumerable.Range(0, axis.Taps)
            .Select(tap => (position * axis.Stride) + ((long)tap * axis.Dilation) - axis.Before)
            .Where(pixel => pixel >= 0 && pixel < axis.Size)
            .Select(pixel => (int)pixel * stride),
    ];
}
