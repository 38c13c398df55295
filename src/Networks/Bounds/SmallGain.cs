namespace NormBound.Networks;

/// <summary>
/// The operator whose norm bounds a whole network. Each activation's result is c·z + r·w, where z is its argument and w
/// a new input. With scales D and t, and no biases,
/// <code>
///     M : (x, D₁w₁, …, Dₘwₘ) ↦ (D₁z₁, …, Dₘzₘ, t·y)
/// </code>
/// Reference: docs/why/lipschitz.md, after Fazlyab et al. (2019).
/// </summary>
internal sealed class SmallGain
{
    private readonly StepGraph graph;

    // For each step, the most activations on a path to it. Those on one level do not feed each other, and count as one.
    private readonly int[] levels;

    public SmallGain(StepGraph graph)
    {
        this.graph = graph;
        levels = new int[graph.Steps.Length];
        foreach ((int k, Step step) in graph.Steps.Index().Skip(1))
            levels[k] = step.Sources.Max(source => levels[source]) + (step.Activation is null ? 0 : 1);
    }

    /// <summary>m.</summary>
    public int Levels => levels[^1];

    public LinearGraph Operator(Scales scales)
    {
        List<int> sizes = [.. graph.Sizes];
        List<Link> links = [];
        List<int> inputs = [0];
        List<int> outputs = [];
        foreach ((int k, Step step) in graph.Steps.Index())
        {
            links.AddRange(graph.Links[k]);
            if (step.Activation is not Activation activation)
                continue;

            double[] d = scales.OfChannels[k];
            AddOutput(step.Argument, Array.ConvertAll(activation.ChannelsOfArgument, channel => d[channel]));
            AddInput(k, Array.ConvertAll(activation.ChannelsOfResult, channel => activation.Radius / d[channel]));
            if (activation.Centre != 0)
                links.Add(new Link(step.Argument, k, Maps.Multiple(activation.Centre, step.Size)));
        }

        AddOutput(graph.Steps.Length - 1, [.. Enumerable.Repeat(scales.OfOutput, graph.Steps[^1].Size)]);
        return new LinearGraph([.. sizes], [.. links], [.. inputs], [.. outputs]);

        void AddInput(int step, double[] factors)
        {
            inputs.Add(sizes.Count);
            links.Add(new Link(sizes.Count, step, Maps.Diagonal(factors)));
            sizes.Add(factors.Length);
        }

        void AddOutput(int step, double[] factors)
        {
            outputs.Add(sizes.Count);
            links.Add(new Link(step, sizes.Count, Maps.Diagonal(factors)));
            sizes.Add(factors.Length);
        }
    }

    /// <summary>Divides the gain from each level to the next by e to this power.</summary>
    public Scales Shrunk(Scales scales, double shift) => new(
        [.. scales.OfChannels.Select((ofStep, k) => Array.ConvertAll(ofStep, d => d * Math.Exp(-levels[k] * shift)))],
        scales.OfOutput * Math.Exp(-(Levels + 1) * shift));
}
