namespace NormBound;

/// <summary>cA.</summary>
internal sealed class ScaledOperator(double factor, LinearOperator operand)
    : CompositeOperator(operand.Rows, operand.Columns, operand)
{
    public double Factor => factor;

    public override LinearOperator With(LinearOperator[] parts) => new ScaledOperator(factor, parts[0]);

    protected override ErrorBound CombineErrors(ErrorUse use) =>
        operand.Error(use).Scaled(factor, Math.Max(Rows, Columns));

    protected override void CombineProducts(
        ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        operand.Product(inputs, outputs, transposed);
        foreach (double[] output in outputs)
            Vectors.Scale(factor, output, output);
    }

    protected override LinearOperator CombineMagnitudes(LinearOperator[] magnitudes) =>
        new ScaledOperator(Math.Abs(factor), magnitudes[0]);
}
