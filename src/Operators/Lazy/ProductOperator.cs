namespace NormBound;

/// <summary>AB. A copy with watched parts keeps the product that it was made from, which knows the entries.</summary>
internal sealed class ProductOperator(LinearOperator left, LinearOperator right, ProductOperator? origin = null)
    : CompositeOperator(left.Rows, right.Columns, left, right)
{
    private readonly Scratch between = new(left.Columns);

    // Scaling rows or columns rounds entry by entry and cancels nothing, however far ‖DA‖ is below ‖D‖‖A‖.
    private readonly bool isScaling = IsDiagonal(left) || IsDiagonal(right);

    /// <summary>A streamed factor has no certain size, without which underflow in the other has no bound.</summary>
    private bool KnowsEntries => !Traits.IsCounted && !Traits.HasLooseEntries;

    public override LinearOperator With(LinearOperator[] parts) => new ProductOperator(parts[0], parts[1], this);

    protected override ErrorBound CombineErrors(ErrorUse use)
    {
        ErrorBound byNorms = ErrorBound.OfProduct(left.Error(use | ErrorUse.Term), right.Error(use | ErrorUse.Term));
        if (!isScaling || !KnowsEntries)
            return byNorms;

        ErrorBound byEntries = origin?.Error(use) ?? FromMagnitudes(byNorms) ?? byNorms;
        return byNorms with
        {
            Absolute = Math.Min(byNorms.Absolute, byEntries.Absolute),
            Size = Math.Min(byNorms.Size, byEntries.Size),
        };
    }

    protected override void CombineProducts(
        ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        (LinearOperator first, LinearOperator second) = transposed ? (left, right) : (right, left);
        using Scratch.Lease middle = between.Rent(inputs.Length);
        first.Product(inputs, middle.Block, transposed);
        second.Product(middle.Block, outputs, transposed);
    }

    protected override LinearOperator? CombineMagnitudes(LinearOperator[] magnitudes) =>
        KnowsEntries ? new ProductOperator(magnitudes[0], magnitudes[1]) : null;

    private static bool IsDiagonal(LinearOperator factor) => factor switch
    {
        ScaledOperator or TransposedOperator => ((CompositeOperator)factor).Parts[0] is DiagonalOperator,
        _ => factor is DiagonalOperator,
    };
}
