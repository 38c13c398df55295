namespace NormBound.Networks;

/// <summary>A network as steps in the order of execution. The first is the input, and the last the output.</summary>
internal sealed class StepGraph
{
    /// <summary>Keeps only the steps that the output depends on.</summary>
    public StepGraph(IReadOnlyList<Step> all, int output)
    {
        bool[] isNeeded = new bool[all.Count];
        isNeeded[0] = isNeeded[output] = true;
        for (int k = output; k > 0; k--)
        {
            foreach (int source in isNeeded[k] ? all[k].Sources : [])
                isNeeded[source] = true;
        }

        int[] kept = [.. Enumerable.Range(0, all.Count).Where(k => isNeeded[k])];
        int[] numbers = new int[all.Count];
        foreach ((int number, int k) in kept.Index())
            numbers[k] = number;
        Steps = Array.ConvertAll(kept, k => all[k].Renumbered(numbers));
        Links = [.. Steps.Select(LinksOf)];

        static Link[] LinksOf(Step step, int k) => [.. step.Terms.Select(term => new Link(term.Source, k, term.Map))];
    }

    public Step[] Steps { get; }

    /// <summary>The terms of each step.</summary>
    public Link[][] Links { get; }

    public int[] Sizes => Array.ConvertAll(Steps, step => step.Size);

    /// <summary>The value of every step, or null if one overflows.</summary>
    public double[][]? Evaluate(double[] input)
    {
        double[][][] values = new double[Steps.Length][][];
        values[0] = [[.. input]];
        for (int k = 1; k < Steps.Length; k++)
        {
            Step step = Steps[k];
            double[]? activated = step.Activation?.Evaluate(values[step.Argument][0]);
            values[k] = [activated ?? step.Bias?.ToArray() ?? new double[step.Size]];
            foreach (Link link in Links[k])
                link.Add(values, values, transposed: false);
            if (!double.IsFinite(Vectors.Norm(values[k][0])))
                return null;
        }

        return Array.ConvertAll(values, probes => probes[0]);
    }

    public LinearGraph Jacobian(double[][] values)
    {
        List<Link> links = [];
        foreach ((int k, Step step) in Steps.Index())
        {
            links.AddRange(Links[k]);
            if (step.Activation is Activation activation)
                links.Add(new Link(step.Argument, k, activation.Derivative(values[step.Argument])));
        }

        // The input may be the last step too, and an output must be a vector of its own.
        int last = Steps.Length - 1;
        links.Add(new Link(last, last + 1, LinearOperator.Identity(Steps[last].Size)));
        return new LinearGraph([.. Sizes, Steps[last].Size], [.. links], inputs: [0], outputs: [last + 1]);
    }

    public int Kinks(double[][] values) => Steps.Sum(
        step => step.Activation?.Kinks(values[step.Argument], Steps[step.Argument].Activation is not null) ?? 0);
}
