namespace NormBound.Formats;

/// <summary>
/// Files as blocks of rows of one matrix. A sweep is one of each block in turn, so a file in row order is read once.
/// </summary>
internal sealed class RowBlocks(LinearOperator[] blocks)
    : BlockOperator(blocks.Sum(block => block.Rows), blocks[0].Columns)
{
    // It makes the products that are not part of a sweep.
    private readonly LinearOperator stack = StackVertically(blocks);

    internal override Traits Traits => Traits.Of(Array.ConvertAll(blocks, block => block.Traits));

    /// <param name="files">At least one, all with the same number of columns.</param>
    /// <param name="isComplex">Whether the whole is complex, as it is if any of its blocks anywhere is.</param>
    public static LinearOperator Of(IEnumerable<MatrixFile> files, bool isComplex) =>
        Of([.. files.Select(file => isComplex && !file.IsComplex ? new RealAsComplex(file.Operator) : file.Operator)]);

    internal override ErrorBound Error(ErrorUse use)
    {
        ErrorBound error = default;
        foreach (LinearOperator block in blocks)
            error = ErrorBound.OfBlocks(error, block.Error(use));

        double roundings = StreamedError.RoundingsPerBlock * blocks.Length;
        return error.Rounded(roundings).WithUnderflowIn(Columns, roundings);
    }

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed) =>
        stack.Product(inputs, outputs, transposed);

    internal override void Run(Sweep sweep, Sweep? ofMagnitudes = null)
    {
        var own = new StreamedSweep(sweep);
        StreamedSweep? unsigned = ofMagnitudes is null ? null : new StreamedSweep(ofMagnitudes);
        int firstRow = 0;
        int firstRowOfMagnitudes = 0;
        foreach (LinearOperator block in blocks)
        {
            Sweep part = own.PartFor(firstRow, block.Rows, withReturns: true);
            if (unsigned is null)
            {
                block.Run(part);
            }
            else
            {
                Sweep unsignedPart = unsigned.PartFor(firstRowOfMagnitudes, block.Magnitudes!.Rows, withReturns: true);
                block.Run(part, unsignedPart);
                unsigned.Take(unsignedPart, firstRowOfMagnitudes);
                firstRowOfMagnitudes += block.Magnitudes.Rows;
            }

            own.Take(part, firstRow);
            firstRow += block.Rows;
        }

        own.End();
        unsigned?.End();
    }

    protected override LinearOperator TakeMagnitudes() => Of(Array.ConvertAll(blocks, block => block.Magnitudes!));

    private static LinearOperator Of(LinearOperator[] blocks) =>
        blocks is [LinearOperator only] ? only : new RowBlocks(blocks);
}
