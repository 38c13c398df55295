namespace NormBound;

/// <summary>A diagonal matrix, or with no entries the identity.</summary>
internal sealed class DiagonalOperator(int order, double[]? entries) : BlockOperator(order, order, hasTranspose: true)
{
    private double norm = double.NaN;

    /// <summary>Null for the identity.</summary>
    public double[]? Entries => entries;

    internal override ErrorBound Error(ErrorUse use)
    {
        if (entries is null)
            return ErrorBound.OfIdentity;
        if (double.IsNaN(norm))
            norm = entries.Max(Math.Abs);
        return ErrorBound.OfSums(Rows, Columns, perRow: 1, perColumn: 1, depth: 1) with { Size = norm };
    }

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        for (int i = 0; i < inputs.Length; i++)
        {
            if (entries is null)
                inputs[i].CopyTo(outputs[i], 0);
            else
                Vectors.Multiply(entries, inputs[i], outputs[i]);
        }
    }

    protected override LinearOperator TakeMagnitudes() =>
        entries is null ? this : new DiagonalOperator(Rows, Array.ConvertAll(entries, Math.Abs));
}
