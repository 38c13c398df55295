using static Onnx.TensorProto.Types;

namespace NormBound.Networks;

/// <summary>The nodes that leave the entries and their order alone.</summary>
internal static class Reshaping
{
    private const int AxesAreInputSince = 13;

    public static Value Dropout(Node node)
    {
        // The ratio matters only in training.
        _ = node.Has(1);
        RefusalException.Unless(node.Scalar(2) is null or 0, "it is in training mode. Export the model for inference.");
        return node.AnyInput(0);
    }

    public static Value Cast(Node node) => Converted(node, (DataType)(node.Integer("to") ?? 0));

    /// <summary>A variable's own type is not followed, so every type that it may have must give one result.</summary>
    public static Value CastLike(Node node)
    {
        if (node.AnyInput(1) is Constant model)
            return Converted(node, model.Type);
        if (node.AnyInput(0) is not Constant x)
            return node.AnyInput(0);

        Constant[] results = [.. node.Builder.TypesOfVariables.Select(type => (x with { Type = type }).Rounded())];
        bool agree = results.All(result => result.Entries.SequenceEqual(results[0].Entries));
        RefusalException.Unless(agree, "the model mixes precisions, and this cast's result depends on which it gets.");
        return results[0];
    }

    public static Value Reshape(Node node)
    {
        Value x = node.Input(0);
        long[] sides = Array.ConvertAll(node.Constant(1).Entries, side => (long)side);
        if (!node.Flag("allowzero"))
            sides = [.. sides.Select((side, axis) => side == 0 && axis < x.Rank ? x.Shape[axis] : side)];

        int free = Array.IndexOf(sides, -1);
        if (free >= 0)
        {
            sides[free] = 1;
            sides[free] = x.Size / Math.Max(Shapes.Size(Room.Shape(sides)), 1);
        }

        return Reshaped(x, sides);
    }

    public static Value Flatten(Node node)
    {
        Value x = node.Input(0);
        long wanted = node.Integer("axis") ?? 1;
        int axis = wanted == x.Rank ? x.Rank : Shapes.Axis(wanted, x.Rank);
        return Reshaped(x, [Shapes.Size(x.Shape.AsSpan(..axis)), Shapes.Size(x.Shape.AsSpan(axis..))]);
    }

    public static Value Squeeze(Node node)
    {
        Value x = node.Input(0);
        int[]? axes = node.Integers("axes", 1, AxesAreInputSince) is long[] given ? Shapes.Axes(given, x.Rank) : null;
        return Reshaped(x, [.. x.Shape.Where((side, axis) => !(axes?.Contains(axis) ?? side == 1))]);
    }

    public static Value Unsqueeze(Node node)
    {
        Value x = node.Input(0);
        long[] given = node.Integers("axes", 1, AxesAreInputSince) ?? throw new RefusalException("it has no axes.");
        List<long> sides = [.. x.Shape];
        foreach (int axis in Shapes.Axes(given, x.Rank + given.Length).Order())
            sides.Insert(axis, 1);
        return Reshaped(x, [.. sides]);
    }

    private static Value Converted(Node node, DataType type)
    {
        Value x = node.AnyInput(0);
        _ = TensorReader.BytesOf(type);
        if (x is Constant constant)
            return constant with { Type = type };
        RefusalException.Unless(TensorReader.IsReal(type), $"a cast to {type} is not continuous.");
        node.Builder.TypesOfVariables.Add(type);
        return x;
    }

    private static Value Reshaped(Value x, long[] sides)
    {
        int[] shape = Room.Shape(sides);
        if (Shapes.Size(shape) != x.Size)
            throw new RefusalException($"the shape {Shapes.Describe(x.Shape)} cannot become {Shapes.Describe(shape)}.");
        return x with { Shape = shape };
    }
}
