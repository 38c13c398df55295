using static Onnx.AttributeProto.Types;

namespace NormBound.Networks;

/// <summary>The nodes that apply a curve to each entry.</summary>
internal static class Activations
{
    public static Value Apply(Node node, Value x, Curve curve)
    {
        Formula[] formulas = [.. x.Formulas.Select(formula => formula.Through(curve)).OfType<Formula>()];
        return x is Unfinished product
            ? Arithmetic.Continue(node, formulas, x.Shape, product.Refusal)
            : Builder.WithFormulas(node.Builder.Activate(x, curve), formulas);
    }

    /// <summary>ax + (1 − a)·ReLU(x), since each entry may have its own a.</summary>
    public static Value PRelu(Node node)
    {
        Builder builder = node.Builder;
        Value x = node.Input(0);
        double[] slopes = builder.Spread(node.Constant(1), x.Shape);
        if (slopes.Distinct().Count() == 1)
            return Apply(node, x, Curves.LeakyRelu(slopes[0]));

        Value linear = Scaled(x, slopes);
        Value rectified = Scaled(builder.Activate(x, Curves.Relu), Array.ConvertAll(slopes, slope => 1 - slope));
        Value sum = Arithmetic.Add(node, linear, rectified);
        builder.NoteGain(x, sum, slopes.Select(Math.Abs).Append(1).Max());
        return sum;

        Value Scaled(Value y, double[] factors) => builder.Map(y, Maps.Diagonal(factors), x.Shape, builder.LabelsOf(x));
    }

    public static Curve Clip(Node node)
    {
        const int EndsAreInputsSince = 11;
        return Curves.Clip(End("min", 1) ?? double.NegativeInfinity, End("max", 2) ?? double.PositiveInfinity);

        double? End(string name, int index) =>
            node.Opset < EndsAreInputsSince ? node.Attribute(name, AttributeType.Float)?.F : node.Scalar(index);
    }

    /// <summary>The larger or the smaller of a tensor and a number.</summary>
    public static Value Extreme(Node node, bool isMax)
    {
        if (!node.Has(1))
            return node.Input(0);
        if (node.Input(0) is Constant first && node.Input(1) is Constant second)
            return Constants.Combine(node, first, second, isMax ? Math.Max : Math.Min);

        int ofNumber = node.Input(0) is Constant ? 0 : 1;
        double end = node.Scalar(ofNumber)!.Value;
        Value x = node.Input(1 - ofNumber);
        x = x with { Shape = Room.Shape(Shapes.Broadcast(x.Shape, node.Input(ofNumber).Shape)) };
        Curve curve = isMax ? Curves.Clip(end, double.PositiveInfinity) : Curves.Clip(double.NegativeInfinity, end);
        return Apply(node, x, curve);
    }

    public static Curve Celu(Node node)
    {
        double alpha = node.Real("alpha", 1);
        RefusalException.Unless(alpha > 0, "its alpha is not positive, so its slope has no bound.");
        return Curves.Elu(depth: alpha, width: alpha);
    }

    public static Curve Gelu(Node node) => node.Text("approximate") switch
    {
        null or "none" => Curves.Gelu,
        "tanh" => Curves.ApproximateGelu,
        string other => throw new RefusalException($"the approximation {UserText.Quote(other)} is unknown."),
    };
}
