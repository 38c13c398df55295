using System.Runtime.CompilerServices;
using static NormBound.Upward;

namespace NormBound;

/// <summary>
/// A long product W_L⋯W₁, for the length of one run. Its plain error grows with the product of the factors' norms,
/// which can be 10¹⁸ times its own. But its computed vectors solve a <see cref="ChainSystem"/> I − S up to their local
/// errors e. So if ‖(I − S)⁻¹‖ ≤ G and ‖e‖ ≤ η‖v‖ + U, with c for the product of the system's scales,
/// <code>
///     ‖computed − W_L⋯W₁x‖ ≤ c·G·(ηG‖x‖ + U)/(1 − ηG)
/// </code>
/// Reference: docs/rounding.md.
/// </summary>
internal sealed class WatchedChain : BlockOperator
{
    // A shorter product loses too little to the plain bound.
    private const int LeastFactors = 4;

    // As in ErrorBound.Scaled, with room for the error of the vector that is scaled.
    private const int RoundingsOfMultiple = 8;

    private readonly LinearOperator product;
    private readonly List<double> multiples;
    private (ChainSystem System, double InverseNorm)? measured;

    private WatchedChain(LinearOperator product, List<LinearOperator> factors, List<double> multiples)
        : base(product.Rows, product.Columns, product.HasTranspose, product.Precision)
    {
        this.product = product;
        this.multiples = multiples;
        Factors = factors;
    }

    /// <summary>W₁…W_L, without the numbers by which products of them are multiplied.</summary>
    public IReadOnlyList<LinearOperator> Factors { get; }

    public bool IsMeasured => measured is not null;

    internal override Traits Traits => product.Traits;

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

    internal override ErrorBound Error(ErrorUse use)
    {
        ErrorBound plain = product.Error(use);
        if (measured is not var (system, inverseNorm))
            return plain;

        ErrorBound bySystem = ErrorBySystem(system, inverseNorm, use);
        ErrorBound lesser = bySystem.At(0) < plain.At(0) ? bySystem : plain;
        return lesser with { Size = Math.Min(plain.Size, bySystem.Size) };
    }

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed) =>
        product.Product(inputs, outputs, transposed);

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

    private ErrorBound ErrorBySystem(ChainSystem system, double inverseNorm, ErrorUse use)
    {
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

        double feedback = Times(eta, inverseNorm);
        if (!(feedback < 0.5))
            return ErrorBound.None;

        // Below ½, 1/(1 − ηG) is at most 1 + 2ηG.
        double size = Times(scale, inverseNorm);
        double gain = Times(size, Plus(1, 2 * feedback));
        return ErrorBound.None with
        {
            Absolute = Times(gain, feedback),
            Underflow = Times(gain, underflow),
            Size = size,
        };
    }
}
