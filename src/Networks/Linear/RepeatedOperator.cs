namespace NormBound.Networks;

/// <summary>Copies of one operator along a diagonal, as when a layer is applied to each item of a batch.</summary>
internal sealed class RepeatedOperator(LinearOperator block, int copies)
    : BlockOperator(checked(copies * block.Rows), checked(copies * block.Columns))
{
    private readonly Scratch rows = new(block.Rows);
    private readonly Scratch columns = new(block.Columns);

    public static LinearOperator Of(LinearOperator block, int copies) =>
        copies == 1 ? block : new RepeatedOperator(block, copies);

    internal override ErrorBound Error(ErrorUse use)
    {
        ErrorBound error = block.Error(use);
        return error with { Underflow = Upward.Times(copies, error.Underflow) };
    }

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        using Scratch.Lease pieces = (transposed ? rows : columns).Rent(copies);
        using Scratch.Lease images = (transposed ? columns : rows).Rent(copies);
        for (int i = 0; i < inputs.Length; i++)
        {
            for (int copy = 0; copy < copies; copy++)
                inputs[i].AsSpan(copy * pieces[0].Length, pieces[0].Length).CopyTo(pieces[copy]);
            block.Product(pieces.Block, images.Block, transposed);
            for (int copy = 0; copy < copies; copy++)
                images[copy].CopyTo(outputs[i], copy * images[0].Length);
        }
    }

    protected override LinearOperator? TakeMagnitudes() =>
        block.Magnitudes is LinearOperator magnitudes ? new RepeatedOperator(magnitudes, copies) : null;
}
