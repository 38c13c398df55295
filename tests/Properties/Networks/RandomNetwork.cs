namespace NormBound.Tests.Properties.Networks;

/// <summary>
/// A small random network on signals, with skips and pools. Many are only a step or two deep, because there the bound
/// is nearly attained, and a fault in it shows.
/// </summary>
internal sealed class RandomNetwork
{
    private const int Length = 6;

    private static readonly string[] Curves =
        ["Relu", "Tanh", "Sigmoid", "Elu", "Selu", "Softplus", "Gelu", "HardSwish", "Mish", "Abs", "LeakyRelu"];

    private readonly RandomSource random;
    private readonly int channels;
    private readonly List<string> tensors = [OnnxModel.X];

    public RandomNetwork(RandomSource random)
    {
        this.random = random;
        channels = random.Pick(1, 1, 2, 3);
        Model = new OnnxModel(1, channels, Length);
        for (int depth = random.Pick(1, 1, 2, 2, 3, 5, 8); depth > 0; depth--)
            tensors.Add(random.Pick(Convolve, Activate, Activate, Gate, MaxPool, MaxPool, Linear, Linear)());
        if (random.Next(4) == 0)
            Model.Add("MatMul", Model.Add("Flatten", Last), Model.Weights(random.Gaussian(channels * Length, 3)));
        if (random.Next(6) == 0)
            Model.Add(random.Pick("Softmax", "LogSoftmax"), Model.Graph.Output[0].Name);
    }

    public OnnxModel Model { get; }

    private string Last => tensors[^1];

    private string Earlier => random.Pick([.. tensors]);

    private static (string, int[]) List(string name, params int[] values) => (name, values);

    private string Normals(params long[] shape) =>
        Model.Weights(random.NextNormals((int)shape.Aggregate((a, b) => a * b)), shape);

    private string Linear() => random.Pick(Average, Normalise, Skip, Skip, Join)();

    private string Convolve() =>
        Model.Add(random.Pick("Conv", "ConvTranspose"), Last, Normals(channels, channels, 3), PerChannel(), Pads());

    private string PerChannel() => Normals(channels);

    private (string, int[]) Pads() => random.Pick(List("pads", 1, 1), List("pads", 0, 2));

    private string Activate() =>
        random.Next(8) == 0 ? Model.Add("PRelu", Last, Normals(channels, 1)) : Model.Add(random.Pick(Curves), Last);

    private string Gate()
    {
        string argument = Model.Add("Mul", Last, random.Pick(1, -1.7));
        return Model.Add("Mul", Last, Model.Add(random.Pick("Sigmoid", "Tanh", "Erf", "HardSigmoid"), argument));
    }

    private string MaxPool()
    {
        int[] ends = [0, 0, 1, 0, 0, 1];
        if (random.Next(2) == 0)
            return Model.Add("MaxPool", Last, List("kernel_shape", 2), List("dilations", 2), List("pads", 1, 1));
        string padded = Model.Add("Pad", Last, ends, ("mode", random.Pick("reflect", "edge", "constant")));
        return Model.Add("MaxPool", padded, List("kernel_shape", 3));
    }

    private string Average() =>
        Model.Add("AveragePool", Last, List("kernel_shape", 3), Pads(), ("count_include_pad", random.Next(2)));

    private string Normalise()
    {
        string variances = Model.Weights([.. random.NextNormals(channels).Select(Math.Exp)], channels);
        return Model.Add("BatchNormalization", Last, PerChannel(), PerChannel(), PerChannel(), variances);
    }

    private string Skip() => Model.Add(random.Pick("Add", "Sub"), Last, Earlier);

    private string Join() =>
        Model.Add("Conv", Model.Add("Concat", Last, Earlier, ("axis", 1)), Normals(channels, 2 * channels, 1));
}
