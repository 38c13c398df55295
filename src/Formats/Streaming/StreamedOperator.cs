namespace NormBound.Formats;

/// <summary>
/// A matrix that is read again for each pass, one block of rows at a time, in O(rows + columns) memory for each vector.
/// If the file is in row order, one pass serves both A and Aᵀ. The same pass can serve the magnitudes too.
/// For those, <paramref name="shrinkage"/> is the rows of the file's blocks for each of ours: two if it is complex.
/// </summary>
internal sealed class StreamedOperator(StreamedFile file, int rows, int columns, int shrinkage, bool dropsSigns)
    : BlockOperator(rows, columns)
{
    // Reading takes as long as multiplying several vectors. This many need about two fifths of the passes of one.
    private const int StartsForReading = 6;

    // The most rows and columns for which vectors are allocated on the word of a header.
    private const int TrustedSides = 1 << 18;

    internal override Traits Traits => Traits.File with { BestStarts = StartsForReading };

    /// <summary>
    /// Whether the file has a byte for each row and column. If not, it takes less room than the vectors, and is read
    /// whole, so that a false header is found out before they are allocated.
    /// </summary>
    public static bool IsWorthStreaming(MatrixData data)
    {
        if (data is not StreamableData streamable)
            throw NotStreamable(data.Source);
        long sides = (long)streamable.StoredShape.Rows + streamable.StoredShape.Columns;
        return sides <= TrustedSides || data.Source.HasAtLeast(sides);
    }

    public static LinearOperator Over(Input input, StreamableData streamable)
    {
        (int rows, int columns) = streamable.StoredShape;
        var file = new StreamedFile(input, streamable);
        int shrinkage = streamable.IsComplex ? 2 : 1;
        var stored = new StreamedOperator(file, rows, columns, shrinkage, dropsSigns: false);
        return streamable.ByColumns ? stored.Transpose() : stored;
    }

    internal override ErrorBound Error(ErrorUse use) =>
        (use & ErrorUse.Forecast) == 0 && file.Error is ErrorBound known ? known : file.ExpectedError;

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        if (transposed)
        {
            MultiplyTransposed(inputs, outputs, ofMagnitudes: null);
            return;
        }

        foreach (double[] output in outputs)
            Array.Clear(output);
        Run(new Sweep([.. inputs], [.. outputs], returns: []) { MayOverflow = true });
    }

    internal override void Run(Sweep sweep, Sweep? ofMagnitudes = null)
    {
        using Lock.Scope scope = file.OneAtATime.EnterScope();
        var own = new StreamedSweep(sweep);
        StreamedSweep? unsigned = ofMagnitudes is null ? null : new StreamedSweep(ofMagnitudes);
        foreach (RowBlock block in file.Pass())
        {
            own.Add(OwnOf(block), file.InRowOrder);
            unsigned?.Add(MagnitudesOf(block), file.InRowOrder);
        }

        own.End();
        unsigned?.End();
        if (!file.InRowOrder && (!sweep.Returns.IsEmpty || ofMagnitudes is not null))
            MultiplyTransposed(sweep.UnitImages(), sweep.Returns, ofMagnitudes);
    }

    protected override LinearOperator TakeMagnitudes() => dropsSigns
        ? this
        : new StreamedOperator(file, Rows / shrinkage, Columns / shrinkage, shrinkage, dropsSigns: true);

    private static MatrixFileException NotStreamable(Source source) => source.Fail(
        null,
        "--stream reads Matrix Market files and dense binary arrays, and this is neither. "
        + "Drop --stream, or save the matrix as .mtx if it is sparse, and as .npy if it is dense.");

    private RowBlock MagnitudesOf(RowBlock block) =>
        block with { FirstRow = block.FirstRow / shrinkage, Operator = block.Operator.Magnitudes! };

    private RowBlock OwnOf(RowBlock block) => dropsSigns ? MagnitudesOf(block) : block;

    /// <summary>A pass for Aᵀ alone, which may also make the returns of a sweep of the magnitudes.</summary>
    private void MultiplyTransposed(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, Sweep? ofMagnitudes)
    {
        using Lock.Scope scope = file.OneAtATime.EnterScope();
        Action<RowBlock> addOwn = TransposedSums([.. inputs], [.. outputs]);
        Action<RowBlock>? addUnsigned =
            ofMagnitudes is null ? null : TransposedSums([.. ofMagnitudes.UnitImages()], [.. ofMagnitudes.Returns]);
        foreach (RowBlock block in file.Pass())
        {
            addOwn(OwnOf(block));
            addUnsigned?.Invoke(MagnitudesOf(block));
        }
    }

    /// <summary>Clears the outputs, and gives what adds a block's products with the transpose to them.</summary>
    private static Action<RowBlock> TransposedSums(double[][] inputs, double[][] outputs)
    {
        double[][] terms = Array.ConvertAll(outputs, output => new double[output.Length]);
        Array.ForEach(outputs, Array.Clear);
        return block =>
        {
            double[][] slices = StreamedSweep.CopySlices(inputs, block.FirstRow, block.Operator.Rows);
            block.Operator.Product(slices, terms, transposed: true);
            for (int i = 0; i < outputs.Length; i++)
                Vectors.AddScaled(1, terms[i], outputs[i]);
        };
    }
}
