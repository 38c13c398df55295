namespace NormBound.Networks;

/// <summary>
/// One vector of a network, and how it is made from earlier ones: as a sum of linear terms and a bias, or by an
/// activation. The first step is the input, and has neither.
/// </summary>
internal sealed record Step(int Size, params Term[] Terms)
{
    public double[]? Bias { get; init; }

    /// <summary>Whether no two terms reach the same entry, as in a concatenation.</summary>
    public bool HasDisjointTerms { get; init; }

    /// <summary>The node and its operation, if this is a layer whose norm is reported. It then has one term.</summary>
    public (string Name, string Operation)? Layer { get; init; }

    /// <summary>The normalisations that have been folded into the layer.</summary>
    public int Folds { get; init; }

    public Activation? Activation { get; init; }

    /// <summary>The step that the activation is applied to.</summary>
    public int Argument { get; init; }

    /// <summary>If the step ends an activation made of several, that one's Lipschitz constant.</summary>
    public double? GainFromArgument { get; init; }

    public IEnumerable<int> Sources => Activation is null ? Terms.Select(term => term.Source) : [Argument];

    public Step Renumbered(int[] numbers) => this with
    {
        Terms = [.. Terms.Select(term => term with { Source = numbers[term.Source] })],
        Argument = numbers[Argument],
    };
}
