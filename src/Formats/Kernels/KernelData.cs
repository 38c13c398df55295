namespace NormBound.Formats;

/// <summary>A 3-D or 4-D array read as the weights of a convolution layer.</summary>
internal sealed class KernelData : MatrixData
{
    private readonly Tensor tensor;
    private readonly ConvolutionGeometry geometry;

    public KernelData(Tensor tensor, ConvolutionLayer layer, KernelNames names)
        : base(tensor.Source)
    {
        this.tensor = tensor;
        Source.Input.RequireFewEnoughEntries(tensor.Count);
        int[] shape = Array.ConvertAll(tensor.Shape, int.CreateChecked);
        string[] doubts = [.. new KernelDoubts(shape, layer, names).All()];
        Array.ForEach(doubts, Source.Input.Warn);

        // Keras's (height, width, channel, multiplier) lies in memory as (height, width, 1, out) does.
        bool isDepthwise = names.IsDepthwise && layer.KernelOrder == KernelOrder.Hwio && layer.Groups == shape[^2];
        int[] asStored = isDepthwise ? [.. shape[..^2], 1, shape[^2] * shape[^1]] : shape;
        geometry = Fitted(() => new ConvolutionGeometry(asStored, layer), doubts.FirstOrDefault());

        StoredEntries = tensor.Count;
        Layer = LayerWords.Describe(shape, layer.KernelOrder ?? KernelOrder.Oihw, geometry);
        Format = $"{tensor.Format}, {Layer}";
    }

    /// <summary>The layer as it was understood, in words.</summary>
    public string Layer { get; }

    public static bool HasRank(long[] shape) => shape.Length is 3 or 4;

    public override LinearOperator Load()
    {
        double[] weights = tensor.ReadByRows();
        return Fitted(() => ConvolutionOperator.Of(weights, geometry), doubt: null);
    }

    private T Fitted<T>(Func<T> step, string? doubt)
    {
        try
        {
            return step();
        }
        catch (ArgumentException misfit)
        {
            string remedy = doubt is null ? "Check --conv and the layer's other options." : $"Note that {doubt}.";
            throw Source.Fail(null, $"the kernel does not fit this layer. {Reason(misfit)} {remedy}", misfit);
        }
    }
}
