namespace NormBound.Networks;

/// <summary>The nodes that move, drop or copy entries.</summary>
internal static class Rearranging
{
    public static Value Transpose(Node node)
    {
        Value x = node.Input(0);
        long[] given = node.Integers("perm") ?? [.. Enumerable.Range(0, x.Rank).Reverse()];
        RefusalException.Unless(given.Length == x.Rank, "its perm does not have each axis.");
        return Permuted(node.Builder, x, Shapes.Axes(given, x.Rank));
    }

    public static Value SwapLastAxes(Builder builder, Value x) =>
        x.Rank < 2 ? x : Permuted(builder, x, [.. Enumerable.Range(0, x.Rank - 2), x.Rank - 1, x.Rank - 2]);

    public static Value Expand(Node node)
    {
        Value x = node.Input(0);
        int[] wanted = Room.Shape(node.Constant(1).Entries.Select(side => (long)side));
        return node.Builder.Broadcast(x, node.Builder.ShapeFrom(x, Shapes.Broadcast(x.Shape, wanted)));
    }

    public static Value Slice(Node node)
    {
        const int AreInputsSince = 10;
        Value x = node.Input(0);
        long[] starts = node.Integers("starts", 1, AreInputsSince) ?? throw new RefusalException("it has no starts.");
        long[] ends = node.Integers("ends", 2, AreInputsSince) ?? [];
        long[] axes = node.Integers("axes", 3, AreInputsSince) ?? [.. Enumerable.Range(0, starts.Length)];
        long[] steps = node.Integers("steps", 4, AreInputsSince) ?? [.. starts.Select(_ => 1)];
        bool agree = new[] { ends, axes, steps }.All(list => list.Length == starts.Length);
        RefusalException.Unless(agree && !steps.Contains(0), "its starts, ends, axes and steps do not fit together.");

        foreach ((int k, int axis) in Shapes.Axes(axes, x.Rank).Index())
            x = Taken(node.Builder, x, axis, Sliced(x.Shape[axis], starts[k], ends[k], steps[k]));
        return x;
    }

    public static Value Gather(Node node)
    {
        Value x = node.Input(0);
        Constant picks = node.Constant(1);
        int axis = Shapes.Axis(node.Integer("axis") ?? 0, x.Rank);
        int side = x.Shape[axis];
        RefusalException.Unless(picks.Entries.All(pick => pick >= -side && pick < side), "an index is out of range.");
        Value taken = Taken(node.Builder, x, axis, [.. picks.Entries.Select(pick => ((int)pick + side) % side)]);
        return taken with { Shape = Room.Shape([.. x.Shape[..axis], .. picks.Shape, .. x.Shape[(axis + 1)..]]) };
    }

    public static Value[] Split(Node node)
    {
        const int IsInputSince = 13;
        Value x = node.Input(0);
        int axis = Shapes.Axis(node.Integer("axis") ?? 0, x.Rank);
        int side = x.Shape[axis];
        int parts = node.Outputs.Count;
        RefusalException.Unless(parts > 0 && (node.Integer("num_outputs") ?? parts) == parts, "it lacks outputs.");
        long even = (side + parts - 1L) / parts;
        long[] lengths = node.Integers("split", 1, IsInputSince)
            ?? [.. Enumerable.Range(0, parts).Select(part => Math.Min(even, side - (part * even)))];
        bool fits = lengths.Length == parts && lengths.All(n => n >= 0 && n <= side) && lengths.Sum() == side;
        RefusalException.Unless(fits, $"its parts do not add up to {side}.");

        List<Value> results = [];
        int first = 0;
        foreach (int length in lengths.Select(length => (int)length))
        {
            results.Add(Taken(node.Builder, x, axis, [.. Enumerable.Range(first, length)]));
            first += length;
        }

        return [.. results];
    }

    public static Value Concat(Node node)
    {
        Value[] parts = node.AllInputs;
        long axis = node.Integer("axis") ?? throw new RefusalException("it has no axis.");
        return Concat(node.Builder, parts, Shapes.Axis(axis, parts[0].Rank));
    }

    public static Value Concat(Builder builder, Value[] parts, int axis)
    {
        int[] across = Across(parts[0]);
        bool fit = parts.All(part => part.Rank == parts[0].Rank && Across(part).SequenceEqual(across));
        RefusalException.Unless(fit, "the shapes of its inputs do not fit together.");
        long length = parts.Sum(part => (long)part.Shape[axis]);
        bool isConstant = parts.All(part => part is Constant);
        int[] shape = builder.Room.For([.. across[..axis], length, .. across[axis..]], isConstant);

        int size = Shapes.Size(shape);
        double[] constants = new double[size];
        int[] labels = new int[size];
        List<Term> terms = [];
        int offset = 0;
        foreach (Value part in parts)
        {
            int start = offset * Shapes.Stride(shape, axis);
            int[] places = Shapes.Sums([start], Shapes.Indices(part.Shape, (k, i) => i * Shapes.Stride(shape, k)));
            if (part is Variable variable)
                terms.Add(new Term(variable.Step, Maps.Selection(places, size).Transpose()));
            Place(part, places);
            offset += part.Shape[axis];
        }

        if (isConstant)
            return (Constant)parts[0] with { Shape = shape, Entries = constants };
        RefusalException.Unless(constants.All(double.IsFinite), "one of its constants is NaN or infinite.");
        return builder.Add(new Step(size, [.. terms]) { Bias = constants, HasDisjointTerms = true }, shape, labels);

        int[] Across(Value part) => [.. part.Shape.Where((_, k) => k != axis)];

        // Each part keeps labels of its own, which are named after the first entry that has them.
        void Place(Value part, int[] places)
        {
            Dictionary<int, int> names = [];
            foreach ((int i, int label) in builder.LabelsOf(part).Index())
            {
                names.TryAdd(label, places[i]);
                labels[places[i]] = names[label];
                constants[places[i]] = (part as Constant)?.Entries[i] ?? 0;
            }
        }
    }

    /// <summary>The entries with these indices along one axis, or zeros for Nowhere.</summary>
    public static Value Taken(Builder builder, Value x, int axis, int[] picks)
    {
        int[] shape = builder.ShapeFrom(x, [.. x.Shape[..axis], picks.Length, .. x.Shape[(axis + 1)..]]);
        return builder.Select(x, shape, Shapes.Indices(shape, Offset));

        int Offset(int k, int index)
        {
            int from = k == axis ? picks[index] : index;
            return from == Maps.Nowhere ? from : from * Shapes.Stride(x.Shape, k);
        }
    }

    private static Value Permuted(Builder builder, Value x, int[] axes)
    {
        int[] shape = builder.ShapeFrom(x, axes.Select(axis => (long)x.Shape[axis]));
        return builder.Select(x, shape, Shapes.Indices(shape, (k, index) => index * Shapes.Stride(x.Shape, axes[k])));
    }

    /// <summary>Negative ends count from the end of the axis, and all are then clamped to it.</summary>
    private static int[] Sliced(int side, long start, long end, long step)
    {
        if (side == 0)
            return [];
        long last = step > 0 ? side : side - 1;
        long first = Math.Clamp(start < 0 ? start + side : start, 0, last);
        long stop = Math.Clamp(end < 0 ? end + side : end, step > 0 ? 0 : -1, last);
        long stride = Math.Clamp(step, -side, side);
        long count = Math.Max((stop - first + stride - Math.Sign(stride)) / stride, 0);
        return [.. Enumerable.Range(0, (int)count).Select(k => (int)(first + (k * stride)))];
    }
}
