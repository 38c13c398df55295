namespace NormBound.Networks;

/// <summary>The arithmetic of shapes and of indices.</summary>
internal static class Shapes
{
    public static int Size(ReadOnlySpan<int> shape)
    {
        int size = 1;
        foreach (int side in shape)
            size = checked(size * side);
        return size;
    }

    public static string Describe<T>(IEnumerable<T> shape) => shape.Any() ? string.Join('x', shape) : "a scalar";

    public static int Stride(int[] shape, int axis) => Size(shape.AsSpan(axis + 1));

    /// <summary>An axis that may count from the end.</summary>
    public static int Axis(long axis, int rank) => axis >= -rank && axis < rank
        ? (int)(axis < 0 ? axis + rank : axis)
        : throw new RefusalException($"the axis {axis} is out of range for {rank} dimensions.");

    public static int[] Axes(long[] axes, int rank)
    {
        int[] found = Array.ConvertAll(axes, axis => Axis(axis, rank));
        RefusalException.Unless(found.Distinct().Count() == found.Length, "an axis is named twice.");
        return found;
    }

    /// <summary>The index along an axis, for every entry.</summary>
    public static int[] Coordinates(int[] shape, int axis)
    {
        int stride = Stride(shape, axis);
        return [.. Enumerable.Range(0, Size(shape)).Select(i => i / stride % shape[axis])];
    }

    /// <summary>For each entry of a result, the entry of the source that it copies, or Nowhere.</summary>
    /// <param name="shape">That of the result.</param>
    /// <param name="offset">For an axis and an index along it: their part of the source's index, or Nowhere.</param>
    public static int[] Indices(int[] shape, Func<int, int, int> offset)
    {
        if (Size(shape) == 0)
            return [];
        int[] indices = [0];
        foreach ((int axis, int side) in shape.Index())
        {
            int[] offsets = [.. Enumerable.Range(0, side).Select(index => offset(axis, index))];
            indices = Sums(indices, offsets);
        }

        return indices;
    }

    /// <summary>Each of the first plus each of the second.</summary>
    public static int[] Sums(int[] first, int[] second)
    {
        int[] sums = new int[first.Length * second.Length];
        int next = 0;
        foreach (int a in first)
        {
            foreach (int b in second)
                sums[next++] = a == Maps.Nowhere || b == Maps.Nowhere ? Maps.Nowhere : a + b;
        }

        return sums;
    }

    /// <summary>The shape that two tensors broadcast to, by NumPy's rule.</summary>
    public static long[] Broadcast(int[] a, int[] b)
    {
        int rank = Math.Max(a.Length, b.Length);
        (int First, int Second)[] pairs = [.. Lifted(a, rank).Zip(Lifted(b, rank))];
        if (pairs.Any(pair => pair.First != pair.Second && pair.First != 1 && pair.Second != 1))
            throw new RefusalException($"the shapes {Describe(a)} and {Describe(b)} do not fit together.");
        return [.. pairs.Select(pair => pair.First == 1 ? pair.Second : pair.First)];
    }

    /// <summary>The indices that broadcast one shape to another.</summary>
    public static int[] Spread(int[] source, int[] shape)
    {
        int[] lifted = Lifted(source, shape.Length);
        return Indices(shape, (axis, index) => lifted[axis] == 1 ? 0 : index * Stride(lifted, axis));
    }

    private static int[] Lifted(int[] shape, int rank) => [.. Enumerable.Repeat(1, rank - shape.Length), .. shape];
}
