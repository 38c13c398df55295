namespace NormBound;

/// <summary>
/// The one request that every estimator makes of an operator: the images y = Ax of some inputs, and for the first few
/// of them also the returns Aᵀy/‖y‖. A matrix stored by rows serves all of it in one reading.
/// </summary>
internal sealed class Sweep(double[][] inputs, double[][] images, double[][] returns)
{
    private double[][]? spare;
    private int count = inputs.Length;
    private int returnCount = returns.Length;

    public Sweep(LinearOperator matrix, int inputs, int returns)
        : this(matrix, Vectors.Block(inputs, matrix.Columns), returns)
    {
    }

    public Sweep(LinearOperator matrix, double[][] inputs, int returns)
        : this(inputs, Vectors.Block(inputs.Length, ImageLength(matrix)), Vectors.Block(returns, matrix.Columns))
    {
    }

    public ReadOnlySpan<double[]> Inputs => inputs.AsSpan(0, count);

    public ReadOnlySpan<double[]> Images => images.AsSpan(0, count);

    public double[] ImageNorms { get; } = new double[images.Length];

    /// <summary>Each return is this vector times its entry of <see cref="ReturnScales"/>.</summary>
    public ReadOnlySpan<double[]> Returns => returns.AsSpan(0, returnCount);

    public double[] ReturnScales { get; } = new double[returns.Length];

    /// <summary>Each new image is Ax − carry·(the old image), which is Lanczos's recurrence.</summary>
    public double[] Carries { get; } = new double[images.Length];

    /// <summary>Whether an image that is not finite shows only in its norm, and throws no exception.</summary>
    public bool MayOverflow { get; init; }

    /// <summary>Whether the operator keeps the images itself, so that only their norms are here.</summary>
    public bool HoldsNoImages => images[0].Length == 0;

    /// <summary>The entries that a sweep of this matrix needs for each image.</summary>
    public static int ImageLength(LinearOperator matrix) =>
        matrix.Traits.Sweeps == SweepKind.HoldsImages ? 0 : matrix.Rows;

    /// <summary>‖Aᵀy‖/‖y‖ for one of the images y.</summary>
    public double ReturnNorm(int index) => Vectors.FiniteNorm(Returns[index]) * ReturnScales[index];

    /// <summary>From now on, asks only for images.</summary>
    public void DropReturns() => returnCount = 0;

    /// <summary>Drops an input. The last one takes its place, with its image and its carry.</summary>
    public void Drop(int index)
    {
        count--;
        returnCount = Math.Min(returnCount, count);
        inputs[index] = inputs[count];
        images[index] = images[count];
        Carries[index] = Carries[count];
    }

    public void RunInTwoSteps(LinearOperator matrix)
    {
        ComputeImages(matrix);
        ComputeReturns(matrix);
    }

    public void MeasureImages()
    {
        for (int i = 0; i < count; i++)
            ImageNorms[i] = MayOverflow ? Vectors.Norm(images[i]) : Vectors.FiniteNorm(images[i]);
    }

    public void ComputeReturns(LinearOperator matrix)
    {
        if (returnCount > 0)
            matrix.Product(UnitImages(), Returns, transposed: true);
    }

    /// <summary>
    /// The inputs of a product with Aᵀ that makes the returns, with scales of 1. They are normalised, or AᵀAx would
    /// overflow for large entries and underflow for small ones.
    /// </summary>
    public ReadOnlySpan<double[]> UnitImages()
    {
        ReadOnlySpan<double[]> units = Spare()[..returnCount];
        for (int i = 0; i < units.Length; i++)
            Vectors.Normalise(images[i], ImageNorms[i], units[i]);
        Array.Fill(ReturnScales, 1);
        return units;
    }

    private void ComputeImages(LinearOperator matrix)
    {
        bool carries = Carries.AsSpan(0, count).ContainsAnyExcept(0);
        ReadOnlySpan<double[]> outputs = carries ? Spare() : Images;
        matrix.Product(Inputs, outputs, transposed: false);
        for (int i = 0; carries && i < count; i++)
            Vectors.Combine(1, outputs[i], -Carries[i], images[i], images[i]);
        MeasureImages();
    }

    private ReadOnlySpan<double[]> Spare()
    {
        spare ??= Vectors.Block(count, images[0].Length);
        return spare.AsSpan(0, count);
    }
}
