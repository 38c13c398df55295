namespace NormBound.Networks;

/// <summary>The nodes that work along whole axes.</summary>
internal static class Reductions
{
    private const int AxesAreInputSince = 18;

    /// <summary>Makes an entry of the result from each window. The owners are the input entries' windows.</summary>
    public delegate Value Reduction(Node node, Windows windows, int[] owners, int[] shape);

    public static Value OverImage(Node node, Reduction reduce)
    {
        int rank = node.Input(0).Rank;
        RefusalException.Unless(rank > SlidingAxis.First, "its input is no image.");
        return Reduce(node, reduce, AxesFrom(SlidingAxis.First, rank), keepsAxes: true);
    }

    public static Value OverAxes(Node node, Reduction reduce, int axesAreInputSince = AxesAreInputSince)
    {
        Value x = node.Input(0);
        int[] axes = Shapes.Axes(node.Integers("axes", 1, axesAreInputSince) ?? [], x.Rank);
        bool meansAll = !node.Flag("noop_with_empty_axes") && axes.Length == 0;
        return Reduce(node, reduce, meansAll ? AxesFrom(0, x.Rank) : axes, node.Flag("keepdims", byDefault: true));
    }

    public static Value Mean(Node node, Windows windows, int[] owners, int[] shape) =>
        Average(node, windows, shape, divisor: windows[0].Length);

    public static Value Sum(Node node, Windows windows, int[] owners, int[] shape) =>
        Average(node, windows, shape, divisor: 1);

    public static Value Max(Node node, Windows windows, int[] owners, int[] shape) =>
        node.Builder.Activate(node.Input(0), new MaxPool(windows, owners, AxesFrom(0, windows.Count)), shape);

    public static Value Product(Node node, Windows windows, int[] owners, int[] shape) =>
        OfConstant(node, windows, shape, entries => entries.Aggregate((product, entry) => product * entry));

    public static Value Length(Node node, Windows windows, int[] owners, int[] shape) =>
        OfConstant(node, windows, shape, entries => Vectors.Norm(entries));

    /// <summary>Before opset 13, a row is all the axes from the given one on.</summary>
    public static Value Softmax(Node node, bool isLogarithm)
    {
        const int OneAxisSince = 13;
        Value x = node.Input(0);
        bool isOneAxis = node.Opset >= OneAxisSince;
        int axis = Shapes.Axis(node.Integer("axis") ?? (isOneAxis ? -1 : 1), x.Rank);
        return Reduce(node, Normalise, isOneAxis ? [axis] : AxesFrom(axis, x.Rank), keepsAxes: true);

        Value Normalise(Node _, Windows rows, int[] owners, int[] shape) =>
            node.Builder.Activate(x, new Softmax(rows, owners, isLogarithm), x.Shape);
    }

    private static int[] AxesFrom(int first, int end) => [.. Enumerable.Range(first, end - first)];

    private static Value Reduce(Node node, Reduction reduce, int[] axes, bool keepsAxes)
    {
        Value x = node.Input(0);
        RefusalException.Unless(x.Size > 0, "its input is empty.");
        node.Builder.Room.Take(x.Size, x is Constant);
        int[] reduced = [.. x.Shape.Select((side, axis) => axes.Contains(axis) ? 1 : side)];
        int[] owners = Shapes.Spread(reduced, x.Shape);
        int[] shape = keepsAxes ? reduced : [.. x.Shape.Where((_, axis) => !axes.Contains(axis))];
        return reduce(node, Windows.Partition(owners, Shapes.Size(reduced)), owners, shape);
    }

    private static Value Average(Node node, Windows windows, int[] shape, int divisor)
    {
        SparseOperator map = Maps.Averages(windows, _ => divisor);
        return node.Builder.Map(node.Input(0), map, shape, AxesFrom(0, windows.Count), node.AsLayer);
    }

    private static Constant OfConstant(Node node, Windows windows, int[] shape, Func<double[], double> reduce)
    {
        Constant x = Constants.Only(node, 0);
        return x with { Shape = shape, Entries = Array.ConvertAll(AxesFrom(0, windows.Count), Reduced) };

        double Reduced(int window) => reduce(Array.ConvertAll(windows[window].ToArray(), index => x.Entries[index]));
    }
}
