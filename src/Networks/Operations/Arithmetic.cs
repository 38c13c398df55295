using static Onnx.TensorProto.Types;

namespace NormBound.Networks;

/// <summary>Sums and products, entry by entry and with broadcasting.</summary>
internal static class Arithmetic
{
    public const string NoGlobalConstant =
        "it multiplies two tensors that depend on the input, as attention and gating layers do. Such a product has no "
        + "global Lipschitz constant, unless it spells an activation such as SiLU or GELU, and none was recognised.";

    public static Value Add(Node node, Value a, Value b)
    {
        if (a is Constant left)
            return b is Constant right ? Constants.Combine(node, left, right, (x, y) => x + y) : Add(node, b, a);

        Builder builder = node.Builder;
        int[] shape = builder.ShapeFrom(a, Shapes.Broadcast(a.Shape, b.Shape));
        Formula[] formulas = Paired(a, b, shape, (first, second) => first.Plus(second));
        if (a is Unfinished || b is Unfinished)
            return Continue(node, formulas, shape, (a as Unfinished ?? (Unfinished)b).Refusal);

        var first = (Variable)builder.Broadcast(a, shape);
        if (b is Constant bias)
            return Builder.WithFormulas(builder.Shift(first, builder.Spread(bias, shape)), formulas);

        var second = (Variable)builder.Broadcast(b, shape);
        var identity = LinearOperator.Identity(first.Size);
        var sum = new Step(first.Size, new Term(first.Step, identity), new Term(second.Step, identity));
        int[] finer = new[] { first, second }.Select(builder.LabelsOf).MaxBy(labels => labels.Distinct().Count())!;
        return Builder.WithFormulas(builder.Add(sum, shape, finer), formulas);
    }

    public static Value Times(Node node, Value x, double factor) =>
        factor == 1 ? x : Multiply(node, x, new Constant([], [factor], DataType.Double));

    public static Value Multiply(Node node, Value a, Value b)
    {
        if (a is Constant left)
            return b is Constant right ? Constants.Combine(node, left, right, (x, y) => x * y) : Multiply(node, b, a);

        Builder builder = node.Builder;
        int[] shape = builder.ShapeFrom(a, Shapes.Broadcast(a.Shape, b.Shape));
        Formula[] formulas = Paired(a, b, shape, (first, second) => first.Times(second));
        if (a is Unfinished || b is not Constant scale)
        {
            RefusalException? earlier = (a as Unfinished ?? b as Unfinished)?.Refusal;
            return Continue(node, formulas, shape, earlier ?? new RefusalException(NoGlobalConstant, node.Place));
        }

        // Keras exports batch normalisation as a product with a vector.
        Value x = builder.Broadcast(a, shape);
        double[] factors = builder.Spread(scale, shape);
        Value product = scale.Size > 1
            ? builder.Normalise(x, factors, node.AsLayer)
            : builder.Map(x, Maps.Diagonal(factors), shape, builder.LabelsOf(x));
        return Builder.WithFormulas(product, formulas);
    }

    public static Value Divide(Node node)
    {
        if (node.AnyInput(0) is Variable x && IsDivisorOfSoftsign(node.Input(1), x))
            return node.Builder.Activate(x, Curves.Softsign);
        if (node.Input(1) is not Constant divisor)
            throw new RefusalException("it divides by a tensor that depends on the input, which is not supported.");
        return node.AnyInput(0) is Constant dividend
            ? Constants.Combine(node, dividend, divisor, (x, y) => x / y)
            : Multiply(node, node.AnyInput(0), divisor.Mapped(entry => Constant.InRange(1, 1 / entry)));
    }

    public static Value Power(Node node)
    {
        Value x = node.AnyInput(0);
        Constant exponent = node.Constant(1);
        if (x is Constant constant)
            return Constants.Combine(node, constant, exponent, Math.Pow);
        if (exponent.Entries is not [1 or 2 or 3] || exponent.Rank > x.Rank)
            throw new RefusalException("a power of a tensor that depends on the input has no Lipschitz constant.");
        return Enumerable.Repeat(x, (int)exponent.Entries[0]).Aggregate((power, _) => Multiply(node, power, x));
    }

    /// <summary>The activation that one of the formulas spells, or a product that later nodes may finish.</summary>
    public static Value Continue(Node node, Formula[] formulas, int[] shape, RefusalException refusal)
    {
        foreach (Formula formula in formulas)
        {
            if (formula.AsActivation() is Curve curve)
                return node.Builder.Activate(new Variable(shape, formula.Origin), curve);
        }

        return formulas.Length > 0 ? new Unfinished(shape, refusal) { Formulas = formulas } : throw refusal;
    }

    private static bool IsDivisorOfSoftsign(Value divisor, Variable x) =>
        divisor.Shape.SequenceEqual(x.Shape) && divisor.Formulas.Any(f => f.Origin == x.Step && f.IsOnePlusAbs);

    /// <summary>The formulas of a result, from those of its operands that have one origin.</summary>
    private static Formula[] Paired(Value a, Value b, int[] shape, Func<Formula, Formula, Formula?> combine)
    {
        if (a.Size != Shapes.Size(shape))
            return [];
        return [.. a.Formulas.SelectMany(first => Partners(first.Origin), combine).OfType<Formula>()];

        IEnumerable<Formula> Partners(int origin) => b is Constant { Entries: [double number] }
            ? [Formula.Of(origin, new Polynomial(number))]
            : b.Formulas.Where(second => second.Origin == origin);
    }
}
