namespace NormBound;

/// <summary>Aᵀ. A matrix stored by columns is the transpose of one stored by rows.</summary>
internal sealed class TransposedOperator(LinearOperator original)
    : CompositeOperator(original.Columns, original.Rows, original)
{
    public LinearOperator Original => original;

    /// <summary>A mere transpose is no expression, so storage by columns is treated like storage by rows.</summary>
    internal override Traits Traits { get; } = original.Traits with { Sweeps = SweepKind.CheaperTransposed };

    internal override LinearOperator? Coarse => original.Coarse?.Transpose();

    public override LinearOperator With(LinearOperator[] parts) => new TransposedOperator(parts[0]);

    protected override ErrorBound CombineErrors(ErrorUse use) => original.Error(use);

    protected override void CombineProducts(
        ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed) =>
        original.Product(inputs, outputs, !transposed);
}
