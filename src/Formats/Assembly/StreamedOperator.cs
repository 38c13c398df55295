namespace NormBound.Formats;

/// <summary>
/// A matrix that is read again for each pass, one block of rows at a time, in O(rows + columns) memory.
/// If the file is in row order, one pass serves both A and Aᵀ.
/// </summary>
internal sealed class StreamedOperator : BlockOperator
{
    private readonly Input input;
    private readonly Lock oneAtATime = new();
    private StreamableData? unread;
    private bool inRowOrder = true;

    private StreamedOperator(Input input, StreamableData data)
        : base(data.StoredShape.Rows, data.StoredShape.Columns, hasTranspose: true) => (this.input, unread) = (input, data);

    internal override bool IsFreeToProbe => false;

    public static LinearOperator Over(Input input, MatrixData data)
    {
        if (data is not StreamableData streamable)
            throw data.Source.Fail(null, "--stream reads Matrix Market files and 2-D NumPy and safetensors arrays, and this is none of them. Drop --stream, or convert the file.");
        var stored = new StreamedOperator(input, streamable);
        return streamable.ByColumns ? stored.Transpose() : stored;
    }

    internal override double Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        foreach (double[] output in outputs)
            Array.Clear(output);
        double[][] terms = Vectors.Block(transposed ? outputs.Length : 0, Columns);
        using Lock.Scope scope = oneAtATime.EnterScope();
        foreach ((int first, LinearOperator block, _) in Pass())
        {
            double[][] slices = transposed ? Slices(inputs, first, block.Rows) : Vectors.Block(inputs.Length, block.Rows);
            block.Product(transposed ? slices : inputs, transposed ? terms : slices, transposed);
            for (int i = 0; i < outputs.Length; i++)
                Vectors.AddScaled(1, transposed ? terms[i] : slices[i], transposed ? outputs[i] : outputs[i].AsSpan(first, block.Rows));
        }

        return 0;
    }

    internal override void Run(Sweep sweep)
    {
        foreach (double[] image in sweep.Images)
            Vectors.Scale(-sweep.Carry, image, image);
        foreach (double[] sum in sweep.Returns)
            Array.Clear(sum);

        // Each sum is Aᵀy/‖y‖ for the part of y seen so far, so it neither overflows nor underflows.
        double[][] terms = Vectors.Block(sweep.Returns.Length, Columns);
        double[] norms = new double[terms.Length];
        using Lock.Scope scope = oneAtATime.EnterScope();
        foreach ((int first, LinearOperator block, bool ordered) in Pass())
        {
            inRowOrder &= ordered;
            var part = new Sweep(sweep.Inputs, Slices(sweep.Images, first, block.Rows), inRowOrder ? terms : []) { Carry = -1 };
            block.Run(part);
            for (int i = 0; i < part.Images.Length; i++)
                part.Images[i].CopyTo(sweep.Images[i], first);
            for (int i = 0; i < part.Returns.Length; i++)
            {
                double before = norms[i], added = part.ImageNorms[i];
                norms[i] = double.Hypot(before, added);
                if (added > 0)
                    Vectors.Combine(before / norms[i], sweep.Returns[i], added / norms[i] * part.ReturnScales[i], terms[i], sweep.Returns[i]);
            }
        }

        sweep.MeasureImages();
        for (int i = 0; i < norms.Length; i++)
            sweep.ReturnScales[i] = norms[i] == 0 ? 0 : norms[i] / sweep.ImageNorms[i];
        if (!inRowOrder)
            sweep.ComputeReturns(this);
    }

    private static double[][] Slices(ReadOnlySpan<double[]> vectors, int first, int length) => [.. vectors.ToArray().Select(vector => vector[first..(first + length)])];

    private IEnumerable<RowBlock> Pass()
    {
        StreamableData data = unread ?? FormatDetector.Locate(input.Begin()) as StreamableData ?? throw input.Changed();
        unread = null;
        if (data.StoredShape != (Rows, Columns))
            throw input.Changed();
        foreach (RowBlock block in data.Blocks())
            yield return block;
        data.Source.Finish();
        input.End();
    }
}
