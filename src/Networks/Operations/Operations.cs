namespace NormBound.Networks;

/// <summary>The table of ONNX's operations, each of which is lowered to a few linear maps and activations.</summary>
internal static class Operations
{
    private const float DepthOfSelu = 1.6732632f;
    private const float GainOfSelu = 1.050701f;
    private const string AtOneInput = "To bound a PyTorch model near one input, use normbound.torch.jacobian.";

    private static readonly Dictionary<string, Func<Node, Value>> Table = new()
    {
        ["Gemm"] = DenseLayers.Gemm,
        ["MatMul"] = node => DenseLayers.MatMul(node, node.Input(0), node.Input(1)),
        ["BatchNormalization"] = DenseLayers.BatchNormalization,
        ["Conv"] = Convolutions.Conv,
        ["ConvTranspose"] = Convolutions.ConvTranspose,

        ["AveragePool"] = Pools.AveragePool,
        ["MaxPool"] = Pools.MaxPool,
        ["GlobalAveragePool"] = node => Reductions.OverImage(node, Reductions.Mean),
        ["GlobalMaxPool"] = node => Reductions.OverImage(node, Reductions.Max),
        ["ReduceMean"] = node => Reductions.OverAxes(node, Reductions.Mean),
        ["ReduceMax"] = node => Reductions.OverAxes(node, Reductions.Max),
        ["ReduceSum"] = node => Reductions.OverAxes(node, Reductions.Sum, axesAreInputSince: 13),
        ["Softmax"] = node => Reductions.Softmax(node, isLogarithm: false),
        ["LogSoftmax"] = node => Reductions.Softmax(node, isLogarithm: true),

        ["Add"] = node => Arithmetic.Add(node, node.AnyInput(0), node.AnyInput(1)),
        ["Sub"] = node => Arithmetic.Add(node, node.AnyInput(0), Arithmetic.Times(node, node.AnyInput(1), -1)),
        ["Sum"] = node => node.AllInputs.Aggregate((sum, term) => Arithmetic.Add(node, sum, term)),
        ["Neg"] = node => Arithmetic.Times(node, node.AnyInput(0), -1),
        ["Mul"] = node => Arithmetic.Multiply(node, node.AnyInput(0), node.AnyInput(1)),
        ["Div"] = Arithmetic.Divide,
        ["Pow"] = Arithmetic.Power,

        ["Relu"] = With(_ => Curves.Relu),
        ["LeakyRelu"] = With(node => Curves.LeakyRelu(node.Real("alpha", 0.01f))),
        ["PRelu"] = Activations.PRelu,
        ["Clip"] = With(Activations.Clip),
        ["Max"] = node => Activations.Extreme(node, isMax: true),
        ["Min"] = node => Activations.Extreme(node, isMax: false),
        ["Abs"] = With(_ => Curves.Abs),
        ["Tanh"] = With(_ => Curves.Tanh),
        ["Sigmoid"] = With(_ => Curves.Sigmoid),
        ["HardSigmoid"] = With(node => Curves.HardSigmoid(node.Real("alpha", 0.2f), node.Real("beta", 0.5f))),
        ["Softplus"] = With(_ => Curves.Softplus),
        ["Softsign"] = With(_ => Curves.Softsign),
        ["Erf"] = With(_ => Curves.Erf),
        ["Elu"] = With(node => Curves.Elu(node.Real("alpha", 1))),
        ["Selu"] = With(node => Curves.Elu(node.Real("alpha", DepthOfSelu), node.Real("gamma", GainOfSelu))),
        ["Celu"] = With(Activations.Celu),
        ["Gelu"] = With(Activations.Gelu),
        ["Swish"] = With(node => Curves.Swish(node.Real("alpha", 1)) ?? throw new RefusalException("its alpha is 0.")),
        ["HardSwish"] = With(_ => Curves.HardSwish),
        ["Mish"] = With(_ => Curves.Mish),

        ["Identity"] = node => node.AnyInput(0),
        ["Dropout"] = Reshaping.Dropout,
        ["Cast"] = Reshaping.Cast,
        ["CastLike"] = Reshaping.CastLike,
        ["Reshape"] = Reshaping.Reshape,
        ["Flatten"] = Reshaping.Flatten,
        ["Squeeze"] = Reshaping.Squeeze,
        ["Unsqueeze"] = Reshaping.Unsqueeze,
        ["Transpose"] = Rearranging.Transpose,
        ["Concat"] = Rearranging.Concat,
        ["Slice"] = Rearranging.Slice,
        ["Gather"] = Rearranging.Gather,
        ["Expand"] = Rearranging.Expand,
        ["Pad"] = Padding.Pad,

        ["Constant"] = Constants.Literal,
        ["ConstantOfShape"] = Constants.Filled,
        ["Shape"] = Constants.ShapeOf,
        ["Size"] = node => Constant.Integers([node.AnyInput(0).Size]) with { Shape = [] },
        ["Range"] = Constants.Range,
        ["Sqrt"] = node => Constants.Only(node, 0).Mapped(Math.Sqrt),
        ["Reciprocal"] = node => Constants.Only(node, 0).Mapped(entry => 1 / entry),
        ["Floor"] = node => Constants.Only(node, 0).Mapped(Math.Floor),
        ["Ceil"] = node => Constants.Only(node, 0).Mapped(Math.Ceiling),
        ["Mod"] = Constants.Mod,
        ["Equal"] = Constants.Equal,
        ["Where"] = Constants.Where,
        ["ReduceProd"] = node => Reductions.OverAxes(node, Reductions.Product),
        ["ReduceL2"] = node => Reductions.OverAxes(node, Reductions.Length),
    };

    public static IEnumerable<string> Names => [.. Table.Keys, "Split"];

    public static Value[] Lower(string operation, Node node)
    {
        if (operation == "Split")
            return Rearranging.Split(node);
        if (Table.TryGetValue(operation, out Func<Node, Value>? lower))
            return [lower(node)];

        throw new RefusalException(operation switch
        {
            "Attention" or "LSTM" or "GRU" => Arithmetic.NoGlobalConstant,
            "Greater" => "this operation is not supported. If it is part of a Softplus, export with dynamo=False.",
            "LayerNormalization" or "RMSNormalization" or "GroupNormalization" or "InstanceNormalization" =>
                "it divides by the spread of its input, which may be near 0, so it has no useful Lipschitz constant. "
                + AtOneInput,
            _ => "this operation is not supported. The manual's page docs/reference/models.md lists those that are. "
                + AtOneInput,
        });
    }

    private static Func<Node, Value> With(Func<Node, Curve> curve) =>
        node => Activations.Apply(node, node.AnyInput(0), curve(node));
}
