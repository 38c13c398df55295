namespace NormBound.Networks;

/// <summary>Collects the steps that the nodes are lowered to. What is applied to a constant is done at once.</summary>
internal sealed class Builder(Room room)
{
    // The spelling of GELU's approximation is this many steps deep.
    private const int MostFormulas = 10;

    // Each fold nests one more product.
    private const int MostFolds = 4;

    private readonly List<Step> steps = [];

    // For each step, a label for each entry. Entries with one label share a scale in the bound, which any labels leave
    // valid, and which is best when they are the channels.
    private readonly List<int[]> labels = [];
    private readonly HashSet<int> afterSoftmax = [];

    public Room Room => room;

    /// <summary>The input's type, and those that variables have been cast to.</summary>
    public HashSet<Onnx.TensorProto.Types.DataType> TypesOfVariables { get; } = [];

    public static Value WithFormulas(Value value, IEnumerable<Formula> more) =>
        value is Constant ? value : value with { Formulas = [.. value.Formulas.Concat(more).Take(MostFormulas)] };

    public StepGraph Finish(Variable output) => new(steps, output.Step);

    public int[] LabelsOf(Value value) => value is Variable variable ? labels[variable.Step] : new int[value.Size];

    /// <summary>Takes room for a new tensor that is made from this one.</summary>
    public int[] ShapeFrom(Value source, IEnumerable<long> sides) => room.For(sides, source is Constant);

    /// <summary>An image's channels may come first or last, so the input's are left to the first layer.</summary>
    public Variable Input(int[] shape)
    {
        int size = Shapes.Size(shape);
        return Add(new Step(size), shape, shape.Length <= 2 ? [.. Enumerable.Range(0, size)] : new int[size]);
    }

    public Variable Add(Step step, int[] shape, int[] labelsOfEntries)
    {
        bool followsSoftmax = step.Sources.Any(afterSoftmax.Contains);
        bool goesOn = step.Layer is not null || step.Activation is not null;
        if (followsSoftmax && goesOn)
            throw new RefusalException("it follows a Softmax, which is supported only at the end of a network.");
        int number = steps.Count;
        if (followsSoftmax || step.Activation is Softmax)
            afterSoftmax.Add(number);

        steps.Add(step);
        labels.Add(labelsOfEntries);
        return new Variable(shape, number) { Formulas = [Formula.Of(number, Polynomial.X)] };
    }

    public Value Map(Value x, LinearOperator map, int[] shape, int[] labelsOfEntries, (string, string)? layer = null)
    {
        if (x is Constant constant)
            return constant with { Shape = shape, Entries = map.Apply(constant.Entries) };
        return Add(new Step(map.Rows, new Term(((Variable)x).Step, map)) { Layer = layer }, shape, labelsOfEntries);
    }

    /// <summary>Entry i of the result is the entry of x at the i-th index, or zero.</summary>
    public Value Select(Value x, int[] shape, int[] indices)
    {
        if (x is Constant constant)
            return constant with { Shape = shape, Entries = Picked(constant.Entries, indices) };
        if (indices.SequenceEqual(Enumerable.Range(0, x.Size)))
            return x with { Shape = shape };
        return Map(x, Maps.Selection(indices, x.Size), shape, Picked(LabelsOf(x), indices));
    }

    public Value Broadcast(Value x, int[] shape)
    {
        if (!Shapes.Broadcast(x.Shape, shape).SequenceEqual(shape.Select(side => (long)side)))
            throw new RefusalException($"the shape {Shapes.Describe(x.Shape)} does not fit {Shapes.Describe(shape)}.");
        bool isReshape = x.Size == Shapes.Size(shape);
        return isReshape ? x with { Shape = shape } : Select(x, shape, Shapes.Spread(x.Shape, shape));
    }

    /// <summary>A constant's entries, broadcast to a shape.</summary>
    public double[] Spread(Constant constant, int[] shape) => ((Constant)Broadcast(constant, shape)).Finite();

    /// <summary>x plus a bias.</summary>
    public Value Shift(Value x, double[] bias)
    {
        if (x is Constant constant)
            return constant with { Entries = [.. constant.Entries.Zip(bias, (a, b) => a + b)] };

        Step step = FoldableLayer(x) ?? new Step(x.Size, new Term(((Variable)x).Step, LinearOperator.Identity(x.Size)));
        double[] sum = step.Bias is null ? bias : [.. step.Bias.Zip(bias, (a, b) => a + b)];
        return Add(step with { Bias = sum }, x.Shape, LabelsOf(x));
    }

    /// <summary>x times a factor for each entry, as part of the layer that made x if there is one.</summary>
    public Value Normalise(Value x, double[] factors, (string, string) layer)
    {
        if (FoldableLayer(x) is not { Folds: < MostFolds } step)
            return Map(x, Maps.Diagonal(factors), x.Shape, LabelsOf(x), layer);

        Term term = step.Terms[0] with { Map = Maps.Diagonal(factors) * step.Terms[0].Map };
        double[]? bias = step.Bias?.Zip(factors, (a, b) => a * b).ToArray();
        return Add(step with { Terms = [term], Bias = bias, Folds = step.Folds + 1 }, x.Shape, LabelsOf(x));
    }

    public Value Activate(Value x, Activation activation, int[] shape)
    {
        if (x is Constant constant)
            return constant with { Shape = shape, Entries = activation.Evaluate(constant.Entries) };
        var step = new Step(Shapes.Size(shape)) { Activation = activation, Argument = ((Variable)x).Step };
        return Add(step, shape, activation.ChannelsOfResult);
    }

    public Value Activate(Value x, Curve curve)
    {
        room.Take(x.Size, x is Constant);
        if (x is Constant constant)
            return constant.Mapped(curve.Value.Invoke);

        Dictionary<int, int> numbers = [];
        int[] channels = Array.ConvertAll(LabelsOf(x), Number);
        return Activate(x, new Elementwise(curve, channels), x.Shape);

        int Number(int label) => numbers.TryAdd(label, numbers.Count) ? numbers.Count - 1 : numbers[label];
    }

    /// <summary>Notes that a result is an activation of x, whose constant is less than its steps would show.</summary>
    public void NoteGain(Value x, Value result, double gain)
    {
        if (x is Variable argument && result is Variable last)
            steps[last.Step] = steps[last.Step] with { Argument = argument.Step, GainFromArgument = gain };
    }

    private static T[] Picked<T>(T[] entries, int[] indices)
        where T : struct => Array.ConvertAll(indices, index => index == Maps.Nowhere ? default : entries[index]);

    private Step? FoldableLayer(Value x) =>
        x is Variable { IsShared: false, Step: int number } && steps[number].Layer is not null ? steps[number] : null;
}
