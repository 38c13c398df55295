using static Onnx.AttributeProto.Types;
using static Onnx.TensorProto.Types;

namespace NormBound.Networks;

/// <summary>The nodes with which exporters work out shapes and weights. None may depend on the input.</summary>
internal static class Constants
{
    public static Constant Only(Node node, int index) => node.Input(index) as Constant
        ?? throw new RefusalException("this operation is supported only on constants, and its input is not one.");

    public static Constant Combine(Node node, Constant a, Constant b, Func<double, double, double> combine)
    {
        int[] shape = node.Builder.ShapeFrom(a, Shapes.Broadcast(a.Shape, b.Shape));
        return new Constant(shape, [.. Entries(node, a, shape).Zip(Entries(node, b, shape), combine)], a.Type);
    }

    public static Value Literal(Node node)
    {
        if (node.Attribute("value_float", AttributeType.Float) is { F: float real })
            return new Constant([], [real], DataType.Float);
        if (node.Attribute("value_floats", AttributeType.Floats) is { Floats: var reals })
            return new Constant([reals.Count], [.. reals], DataType.Float);
        if (node.Integer("value_int") is long integer)
            return new Constant([], [integer], DataType.Int64);
        if (node.Integers("value_ints") is long[] integers)
            return Constant.Integers(integers);
        return node.Tensor("value") ?? throw new RefusalException("its value is not a dense tensor of numbers.");
    }

    public static Value Filled(Node node)
    {
        Constant sides = Only(node, 0);
        Constant value = node.Tensor("value") ?? new Constant([], [0], DataType.Float);
        RefusalException.Unless(value.Size == 1, "its value must be one number.");
        int[] shape = node.Builder.ShapeFrom(sides, sides.Entries.Select(side => (long)side));
        return value with { Shape = shape, Entries = [.. Enumerable.Repeat(value.Entries[0], Shapes.Size(shape))] };
    }

    public static Value ShapeOf(Node node)
    {
        Value x = node.AnyInput(0);
        int start = Clamped(node.Integer("start") ?? 0);
        int end = Clamped(node.Integer("end") ?? x.Rank);
        return Constant.Integers([.. x.Shape[start..Math.Max(start, end)]]);

        int Clamped(long axis) => (int)Math.Clamp(axis < 0 ? axis + x.Rank : axis, 0, x.Rank);
    }

    public static Value Range(Node node)
    {
        Constant first = Only(node, 0);
        (double start, double limit, double step) = (node.Scalar(0) ?? 0, node.Scalar(1) ?? 0, node.Scalar(2) ?? 0);
        RefusalException.Unless(step != 0, "its step is zero.");
        int[] shape = node.Builder.ShapeFrom(first, [(long)Math.Max(Math.Ceiling((limit - start) / step), 0)]);
        return new Constant(shape, [.. Enumerable.Range(0, shape[0]).Select(k => start + (k * step))], first.Type);
    }

    /// <summary>The remainder has the sign of the divisor, or with fmod that of the dividend.</summary>
    public static Value Mod(Node node)
    {
        bool isFmod = node.Flag("fmod");
        return Combine(node, Only(node, 0), Only(node, 1), (x, y) => isFmod ? x % y : ((x % y) + y) % y);
    }

    public static Value Equal(Node node) =>
        Combine(node, Only(node, 0), Only(node, 1), (x, y) => x == y ? 1 : 0) with { Type = DataType.Bool };

    public static Value Where(Node node)
    {
        (Constant test, Constant yes, Constant no) = (Only(node, 0), Only(node, 1), Only(node, 2));
        int[] ofBranches = Room.Shape(Shapes.Broadcast(yes.Shape, no.Shape));
        int[] shape = node.Builder.ShapeFrom(test, Shapes.Broadcast(test.Shape, ofBranches));
        var triples = Entries(node, test, shape).Zip(Entries(node, yes, shape), Entries(node, no, shape));
        return new Constant(shape, [.. triples.Select(each => each.First != 0 ? each.Second : each.Third)], yes.Type);
    }

    private static double[] Entries(Node node, Constant constant, int[] shape) =>
        ((Constant)node.Builder.Broadcast(constant, shape)).Entries;
}
