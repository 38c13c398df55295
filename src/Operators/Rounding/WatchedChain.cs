using System.Runtime.CompilerServices;
using static NormBound.Upward;

namespace NormBound;

/// <summary>A long product W_L⋯W₁, whose steps are a <see cref="ChainSystem"/>.</summary>
internal sealed class WatchedChain : WatchedSteps
{
    // A shorter product loses too little to the plain bound.
    private const int LeastFactors = 4;

    // A chain is worth measuring if the product of its factors' sizes exceeds its norm by this times their number.
    private const double LeastGain = 10;

    // As in ErrorBound.Scaled, with room for the error of the vector that is scaled.
    private const int RoundingsOfMultiple = 8;

    private readonly List<double> multiples;
    private (ChainSystem System, double InverseNorm)? measured;

    private WatchedChain(LinearOperator product, List<LinearOperator> factors, List<double> multiples)
        : base(product)
    {
        this.multiples = multiples;
        Factors = factors;
    }

    /// <summary>W₁…W_L, without the numbers by which products of them are multiplied.</summary>
    public IReadOnlyList<LinearOperator> Factors { get; }

    public override bool IsMeasured => measured is not null;

    /// <summary>Null if the product is too short to gain from it, or has no transpose to measure G with.</summary>
    public static WatchedChain? Of(LinearOperator product)
    {
        List<LinearOperator> factors = [];
        List<double> multiples = [];
        Collect(product, transposed: false, factors, multiples);
        return factors.Count >= LeastFactors && product.HasTranspose ? new(product, factors, multiples) : null;
    }

    /// <summary>Gives the chain G, an upper bound on the norm of the inverse of a system of its factors.</summary>
    public void Measured(ChainSystem system, double inverseNorm) => measured = (system, inverseNorm);

    public override (CheckedInverse Inverse, Action<double> Accept)? PrepareMeasuring(Generator generator)
    {
        ChainSystem? system = ChainSystem.Of(Factors, generator);
        if (system is null || system.ProductOfSizes < LeastGain * Factors.Count)
            return null;
        return (new CheckedInverse(system, system.Solve), inverseNorm => Measured(system, inverseNorm));
    }

    /// <summary>Lists the factors in the order in which they are applied.</summary>
    private static void Collect(
        LinearOperator part, bool transposed, List<LinearOperator> factors, List<double> multiples)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        switch (part)
        {
            case ProductOperator { Parts: [LinearOperator left, LinearOperator right] }:
                Collect(transposed ? left : right, transposed, factors, multiples);
                Collect(transposed ? right : left, transposed, factors, multiples);
                break;
            case TransposedOperator turned:
                Collect(turned.Original, !transposed, factors, multiples);
                break;
            case ScaledOperator scaled when HoldsProduct(scaled):
                multiples.Add(Math.Abs(scaled.Factor));
                Collect(scaled.Parts[0], transposed, factors, multiples);
                break;
            default:
                factors.Add(transposed ? new TransposedOperator(part) : part);
                break;
        }
    }

    private static bool HoldsProduct(LinearOperator part)
    {
        while (part is ScaledOperator or TransposedOperator)
            part = ((CompositeOperator)part).Parts[0];
        return part is ProductOperator;
    }

    protected override ErrorBound MeasuredError(ErrorUse use)
    {
        (ChainSystem system, double inverseNorm) = measured!.Value;

        // A multiple commutes with the factors. It adds its roundings to one vector, and may magnify an underflow.
        ErrorBound local = system.LocalError(use);
        double eta = Plus(local.Absolute, Roundings(RoundingsOfMultiple * multiples.Count));
        double underflow = Plus(local.Underflow, Times(multiples.Count, system.Rows * double.Epsilon));
        underflow = Times(underflow, system.LargestMagnification);
        double scale = system.Scale;
        foreach (double multiple in multiples)
        {
            double growth = Plus(1, Roundings(RoundingsOfMultiple));
            scale = Times(scale, Times(multiple, growth));
            underflow = Times(underflow, Times(Math.Max(1, 1 / multiple), growth));
        }

        return ErrorFrom(scale, inverseNorm, eta, underflow);
    }
}
