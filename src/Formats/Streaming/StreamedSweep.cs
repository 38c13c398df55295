namespace NormBound.Formats;

/// <summary>One sweep, put together from those of a file's blocks as they go by.</summary>
internal sealed class StreamedSweep
{
    private readonly Sweep sweep;
    private readonly double[][] terms;
    private readonly double[] normsSoFar;

    public StreamedSweep(Sweep sweep)
    {
        this.sweep = sweep;
        terms = Vectors.Block(sweep.Returns.Length, sweep.Inputs[0].Length);
        normsSoFar = new double[terms.Length];
        for (int i = 0; i < sweep.Images.Length; i++)
            Vectors.Scale(-sweep.Carries[i], sweep.Images[i], sweep.Images[i]);
        foreach (double[] sum in sweep.Returns)
            Array.Clear(sum);
    }

    public static double[][] CopySlices(ReadOnlySpan<double[]> vectors, int first, int length) =>
        Array.ConvertAll(vectors.ToArray(), vector => vector[first..(first + length)]);

    /// <summary>A block's share of Aᵀy needs its rows of y to be complete, which they are only in row order.</summary>
    public void Add(RowBlock block, bool inRowOrder)
    {
        Sweep part = PartFor(block.FirstRow, block.Operator.Rows, withReturns: inRowOrder);
        block.Operator.Run(part);
        Take(part, block.FirstRow);
    }

    /// <summary>The sweep that a block is to run, and then give to <see cref="Take"/>.</summary>
    public Sweep PartFor(int firstRow, int rows, bool withReturns)
    {
        double[][] slices = CopySlices(sweep.Images, firstRow, rows);
        var part = new Sweep([.. sweep.Inputs], slices, withReturns ? terms : []) { MayOverflow = sweep.MayOverflow };

        // A carry of −1 adds each product to what its slice already holds.
        Array.Fill(part.Carries, -1);
        return part;
    }

    public void Take(Sweep part, int firstRow)
    {
        for (int i = 0; i < part.Images.Length; i++)
            part.Images[i].CopyTo(sweep.Images[i], firstRow);
        AddToReturns(part);
    }

    /// <summary>Measures the images. The returns are right only if the whole file was in row order.</summary>
    public void End()
    {
        sweep.MeasureImages();
        for (int i = 0; i < normsSoFar.Length; i++)
            sweep.ReturnScales[i] = normsSoFar[i] == 0 ? 0 : normsSoFar[i] / sweep.ImageNorms[i];
    }

    /// <summary>Keeps each sum at Aᵀy/‖y‖ for the part of y seen so far, lest it overflow or underflow.</summary>
    private void AddToReturns(Sweep part)
    {
        for (int i = 0; i < part.Returns.Length; i++)
        {
            double normBefore = normsSoFar[i];
            double normAdded = part.ImageNorms[i];
            normsSoFar[i] = double.Hypot(normBefore, normAdded);
            if (normAdded > 0)
            {
                double sumWeight = normBefore / normsSoFar[i];
                double termWeight = normAdded / normsSoFar[i] * part.ReturnScales[i];
                Vectors.Combine(sumWeight, sweep.Returns[i], termWeight, part.Returns[i], sweep.Returns[i]);
            }
        }
    }
}
