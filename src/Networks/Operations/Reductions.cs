namespace NormBound.Networks;

/// <summary>The nodes that work along whole axes.</summary>
internal static class Reductions
{
    private const int AxesAreInputSince = 18;

    /// <summary>Makes an entry of the result from each group.</summary>
    public delegate Value Reduction(Node node, Groups groups);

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

    public static Value Mean(Node node, Groups groups) => Average(node, groups, divisor: groups.Windows[0].Length);

    public static Value Sum(Node node, Groups groups) => Average(node, groups, divisor: 1);

    public static Value Max(Node node, Groups groups) =>
        node.Builder.Activate(node.Input(0), new MaxPool(groups.Windows, groups.Owners, groups.Numbers), groups.Shape);

    public static Value Product(Node node, Groups groups) =>
        OfConstant(node, groups, entries => entries.Aggregate((product, entry) => product * entry));

    public static Value Length(Node node, Groups groups) => OfConstant(node, groups, entries => Vectors.Norm(entries));

    /// <summary>Before opset 13, a row is all the axes from the given one on.</summary>
    public static Value Softmax(Node node, bool isLogarithm)
    {
        const int OneAxisSince = 13;
        Value x = node.Input(0);
        bool isOneAxis = node.Opset >= OneAxisSince;
        int axis = Shapes.Axis(node.Integer("axis") ?? (isOneAxis ? -1 : 1), x.Rank);
        return Reduce(node, Normalise, isOneAxis ? [axis] : AxesFrom(axis, x.Rank), keepsAxes: true);

        Value Normalise(Node _, Groups rows) =>
            node.Builder.Activate(x, new Softmax(rows.Windows, rows.Owners, isLogarithm), x.Shape);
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
        return reduce(node, new Groups(Windows.Partition(owners, Shapes.Size(reduced)), owners, shape));
    }

    private static Value Average(Node node, Groups groups, int divisor)
    {
        SparseOperator map = Maps.Averages(groups.Windows, _ => divisor);
        return node.Builder.Map(node.Input(0), map, groups.Shape, groups.Numbers, node.AsLayer);
    }

    private static Constant OfConstant(Node node, Groups groups, Func<double[], double> reduce)
    {
        Constant x = Constants.Only(node, 0);
        return x with { Shape = groups.Shape, Entries = Array.ConvertAll(groups.Numbers, Reduced) };

        double Reduced(int group) => reduce(Array.ConvertAll(groups.Windows[group].ToArray(), i => x.Entries[i]));
    }

    /// <summary>The entries of a tensor that differ only along the reduced axes.</summary>
    /// <param name="Windows">The entries of each group.</param>
    /// <param name="Owners">The group of each entry.</param>
    /// <param name="Shape">That of a result with an entry for each group.</param>
    internal sealed record Groups(Windows Windows, int[] Owners, int[] Shape)
    {
        public int[] Numbers => [.. Enumerable.Range(0, Windows.Count)];
    }
}
