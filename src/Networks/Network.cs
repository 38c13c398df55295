namespace NormBound.Networks;

/// <summary>
/// A neural network, as a function of real numbers. Its input and output are vectors, in which a tensor's last index
/// runs fastest, and all norms are Euclidean. It may be shared between threads.
/// </summary>
public sealed class Network
{
    internal Network(StepGraph graph, int[] inputShape, int[] outputShape, int outputs)
    {
        Graph = graph;
        InputShape = inputShape.AsReadOnly();
        OutputShape = outputShape.AsReadOnly();
        Outputs = outputs;
        Layers = [.. graph.Steps.Where(step => step.Layer is not null).Select(step => new NetworkLayer(step))];
    }

    /// <summary>The shape of the input, with its batch.</summary>
    public IReadOnlyList<int> InputShape { get; }

    /// <summary>The shape of the output. Several outputs are joined into one vector.</summary>
    public IReadOnlyList<int> OutputShape { get; }

    /// <summary>The layers with weights, and the average pools, in the order of execution.</summary>
    public IReadOnlyList<NetworkLayer> Layers { get; }

    internal StepGraph Graph { get; }

    /// <summary>The outputs that the file names.</summary>
    internal int Outputs { get; }

    /// <summary>Reads an ONNX model.</summary>
    /// <param name="path">Its file. External data must lie beside it.</param>
    /// <param name="inputShape">Needed only if the input has a free dimension other than its batch, which is 1.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="NetworkFileException">It cannot be read, or has an operation that is not supported.</exception>
    public static Network Read(
        string path, IEnumerable<int>? inputShape = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        long[]? given = inputShape is null ? null : [.. inputShape];
        return ModelReader.Read(path, new InputShape(given), cancellationToken);
    }

    /// <summary>The output for an input, computed in double precision.</summary>
    /// <exception cref="ArithmeticException">A value inside the network overflows.</exception>
    public double[] Evaluate(double[] input) => ValuesAt(input)[^1];

    /// <summary>
    /// The Jacobian at an input: one pass forward for each product, and one back for the transpose. Give it to
    /// <see cref="SpectralNorm"/>. The activations' slopes are those at their values in double precision. At a kink
    /// ReLU and Clip have the slope 0, and a max pool takes the first of its largest entries.
    /// </summary>
    /// <exception cref="ArithmeticException">A value inside the network overflows.</exception>
    public LinearOperator Jacobian(double[] input) => Graph.Jacobian(ValuesAt(input));

    /// <summary>Bounds the Lipschitz constant: the most that ‖f(a) − f(b)‖/‖a − b‖ can be, over all inputs.</summary>
    /// <param name="options">δ, a limit and the seed.</param>
    /// <param name="progress">Is told how far each stage has come.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArithmeticException">The bound is outside the range of a double.</exception>
    public LipschitzEstimate Lipschitz(
        LipschitzOptions? options = null, IProgress<LipschitzProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        FloatingPointMode.Require();
        return new LipschitzRun(this, new Work(options ?? new LipschitzOptions(), progress, cancellationToken)).Run();
    }

    internal double[][] ValuesAt(double[] input)
    {
        Guard.Length(input, Graph.Steps[0].Size);
        if (!input.All(double.IsFinite))
            throw new ArgumentException("An entry of the input is NaN or infinite.", nameof(input));
        FloatingPointMode.Require();
        return Graph.Evaluate(input) ?? throw new ArithmeticException("A value inside the network overflows.");
    }
}
