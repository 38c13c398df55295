namespace NormBound.Formats;

/// <summary>
/// A real block among complex ones. Real and imaginary parts alternate in its vectors, and it multiplies each on its
/// own, all in one sweep.
/// </summary>
internal sealed class RealAsComplex(LinearOperator real) : BlockOperator(2 * real.Rows, 2 * real.Columns)
{
    private const int Parts = 2;

    // Weighing a part's return by its share of the image.
    private const int Roundings = 6;

    internal override Traits Traits => Traits.Of([real.Traits]);

    internal override ErrorBound Error(ErrorUse use)
    {
        ErrorBound error = real.Error(use);
        return ErrorBound.OfBlocks(error, error).Rounded(Roundings).WithUnderflowIn(Columns, Roundings);
    }

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        double[][] products = Vectors.Block(Parts * inputs.Length, transposed ? real.Columns : real.Rows);
        real.Product(Separate(inputs), products, transposed);
        Interleave(products, outputs);
    }

    internal override void Run(Sweep sweep, Sweep? ofMagnitudes = null)
    {
        double[][] returns = Vectors.Block(Parts * sweep.Returns.Length, real.Columns);
        var parts = new Sweep(Separate(sweep.Inputs), Separate(sweep.Images), returns)
        {
            MayOverflow = sweep.MayOverflow,
        };
        for (int i = 0; i < parts.Inputs.Length; i++)
            parts.Carries[i] = sweep.Carries[i / Parts];
        real.Run(parts, ofMagnitudes);

        Interleave(parts.Images, sweep.Images);
        sweep.MeasureImages();
        for (int i = 0; i < returns.Length; i++)
        {
            double share = parts.ImageNorms[i] == 0 ? 0 : parts.ImageNorms[i] / sweep.ImageNorms[i / Parts];
            Vectors.Scale(share * parts.ReturnScales[i], returns[i], returns[i]);
        }

        Interleave(returns, sweep.Returns);
        Array.Fill(sweep.ReturnScales, 1);
    }

    protected override LinearOperator? TakeMagnitudes() => real.Magnitudes;

    private static double[][] Separate(ReadOnlySpan<double[]> vectors)
    {
        double[][] parts = Vectors.Block(Parts * vectors.Length, vectors[0].Length / Parts);
        for (int i = 0; i < vectors.Length; i++)
            ComplexParts.Separate(vectors[i], parts[Parts * i], parts[(Parts * i) + 1]);
        return parts;
    }

    private static void Interleave(ReadOnlySpan<double[]> parts, ReadOnlySpan<double[]> vectors)
    {
        for (int i = 0; i < parts.Length / Parts; i++)
            ComplexParts.Interleave(parts[Parts * i], parts[(Parts * i) + 1], vectors[i]);
    }
}
