using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>
/// A copy of an expression for one run, in which the parts whose sizes decide its error are watched: the factors of
/// products, long chains of them, and whatever has no size of its own. It is made only if it is asked for.
/// </summary>
internal sealed class WatchedExpression(LinearOperator original)
{
    private Dictionary<LinearOperator, WatchedPart>? watchers;
    private List<WatchedPart>? parts;
    private List<WatchedSteps>? chains;
    private LinearOperator? copy;

    public LinearOperator Original => original;

    /// <summary>Whether the original's error has no bound without the sizes of some parts.</summary>
    public bool IsNeeded { get; } = original is CompositeOperator && !original.Error(ErrorUse.Forecast).IsFinite;

    /// <summary>The operator to run.</summary>
    public LinearOperator WhereNeeded => IsNeeded ? Copy : original;

    /// <summary>The operator to ask for the error: the copy, once there is one.</summary>
    public LinearOperator BestKnown => copy ?? WhereNeeded;

    /// <summary>Each watched part once, after those inside it.</summary>
    public IReadOnlyList<WatchedPart> Parts
    {
        get
        {
            _ = Copy;
            return parts ?? [];
        }
    }

    /// <summary>Each long product or graph of steps, after those inside it.</summary>
    public IReadOnlyList<WatchedSteps> Chains
    {
        get
        {
            _ = Copy;
            return chains ?? [];
        }
    }

    /// <summary>The places in the expression that the <see cref="Parts"/> fill. A part may fill many.</summary>
    public int Places { get; private set; }

    /// <summary>Whether a size has been measured, and so may by chance be too low.</summary>
    public bool RestsOnChance =>
        parts?.Exists(part => part.MeasuredSize is not null) == true
        || chains?.Exists(chain => chain.IsMeasured) == true;

    private LinearOperator Copy => copy ??= Watch(original, isFactor: false);

    private LinearOperator Watch(LinearOperator part, bool isFactor)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (part is WatchedSteps.ISource graph)
            part = Listed(graph.Watched());
        if (part is not CompositeOperator composite)
        {
            bool isSized = double.IsFinite(part.Error(ErrorUse.Term | ErrorUse.Forecast).Size);
            bool needsWatcher = !isSized || (isFactor && part is not DiagonalOperator);
            return needsWatcher ? WatcherOf(part) : part;
        }

        bool hasOnePart = composite.Parts.Length == 1;
        bool hasFactors = composite is ProductOperator || (isFactor && hasOnePart);
        LinearOperator rebuilt = composite.With(Array.ConvertAll(composite.Parts, inner => Watch(inner, hasFactors)));
        if (composite is ProductOperator && !isFactor)
            return WatcherOfChain(rebuilt);

        // A sum may be far smaller than its terms, and that is what the other factor's error passes through.
        return isFactor && !hasFactors && !composite.Traits.IsCounted ? WatcherOf(rebuilt) : rebuilt;
    }

    private LinearOperator WatcherOfChain(LinearOperator product) =>
        WatchedChain.Of(product) is WatchedChain chain ? Listed(chain) : product;

    private WatchedSteps Listed(WatchedSteps chain)
    {
        chains ??= [];
        chains.Add(chain);
        return chain;
    }

    private WatchedPart WatcherOf(LinearOperator part)
    {
        Places++;
        watchers ??= new Dictionary<LinearOperator, WatchedPart>(ReferenceEqualityComparer.Instance);
        parts ??= [];
        if (watchers.TryGetValue(part, out WatchedPart? known))
            return known;

        var watcher = new WatchedPart(part);
        watchers.Add(part, watcher);
        parts.Add(watcher);
        return watcher;
    }
}
