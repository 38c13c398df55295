using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>
/// An operator made of others. An expression nested too deep gets an exception from any walk through it, where a stack
/// overflow would end the process.
/// </summary>
internal abstract class CompositeOperator(int rows, int columns, params LinearOperator[] parts)
    : BlockOperator(rows, columns, parts.All(part => part.HasTranspose), parts.Max(part => part.Precision))
{
    public LinearOperator[] Parts { get; } = parts;

    internal override Traits Traits { get; } =
        Traits.Of(Array.ConvertAll(parts, part => part.Traits)) with { IsExpression = true };

    internal sealed override Team? Team { get; } =
        parts.Select(part => part.Team).FirstOrDefault(team => team is not null);

    /// <summary>The same expression in other parts.</summary>
    public abstract LinearOperator With(LinearOperator[] parts);

    internal sealed override ErrorBound Error(ErrorUse use)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return CombineErrors(use);
    }

    internal sealed override void Product(
        ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        CombineProducts(inputs, outputs, transposed);
    }

    protected abstract ErrorBound CombineErrors(ErrorUse use);

    protected abstract void CombineProducts(
        ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed);

    /// <summary>The same expression in the parts' magnitudes, with every sign of its own a plus.</summary>
    protected virtual LinearOperator? CombineMagnitudes(LinearOperator[] magnitudes) => With(magnitudes);

    protected sealed override LinearOperator? TakeMagnitudes()
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        var magnitudes = new LinearOperator[Parts.Length];
        for (int i = 0; i < Parts.Length; i++)
        {
            // The moduli of a complex matrix have half its shape, and do not combine with other parts.
            if (Parts[i].Magnitudes is not LinearOperator found || (Parts.Length > 1 && found.Rows != Parts[i].Rows))
                return null;
            magnitudes[i] = found;
        }

        return CombineMagnitudes(magnitudes);
    }
}
