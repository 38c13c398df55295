namespace NormBound;

/// <summary>
/// What products show of their own error E. For unit vectors x, y and u, and z = (x + y)/‖x + y‖, a linear map has
/// <code>
///     ‖f(x) + f(y) − ‖x + y‖·f(z)‖ ≤ 4E        |⟨f(x), u⟩ − ⟨x, fᵀ(u)⟩| ≤ 2E
/// </code>
/// Neither sees a precise product with the wrong matrix. Both are given less the rounding of their own computation.
/// </summary>
/// <param name="Gain">The largest ‖f(x)‖ that was seen.</param>
/// <param name="Mismatch">The left side of the second inequality.</param>
/// <param name="Nonlinearity">That of the first, for f or fᵀ; null if it was not measured.</param>
internal readonly record struct Defects(double Gain, double Mismatch, double? Nonlinearity)
{
    /// <summary>The cost of <see cref="At"/>, in one round.</summary>
    public const int Products = 2 * VectorsInCheck;

    // Below this gain, small terms are subnormal, and their lost digits would pass for defects.
    private const double LeastTestedGain = 1e-290;

    // A defect is about as large as the error of the products that show it. Other products may err by more.
    private const double Safety = 4;

    // A false alarm stops a correct program, so the transpose is allowed far more than the errors should come to.
    private const double RelativeSlack = 1e-8;
    private const double ErrorSlack = 100;

    private const int VectorsInCheck = 3;
    private const int RoundingsOfSum = 8;
    private const int DotsInMismatch = 4;

    /// <summary>The error that the products provably reach.</summary>
    public double LeastError => Math.Max(Mismatch / 2, (Nonlinearity ?? 0) / 4);

    /// <summary>The error that they are taken to stay within.</summary>
    public double MeasuredError => Safety * Math.Max(Mismatch, Nonlinearity ?? 0);

    /// <summary>The defects of products that were made anyway, which test only the transpose.</summary>
    public static Defects OfMismatch(LinearOperator matrix, double gain, double mismatch)
    {
        double rounding = DotsInMismatch * Vectors.DotError(Math.Max(matrix.Rows, matrix.Columns)) * gain;
        return new Defects(gain, Beyond(mismatch, rounding, gain), Nonlinearity: null);
    }

    /// <summary>
    /// Measures at a unit x and at u = Ax/‖Ax‖. They should be near the top singular vectors: random ones can show an
    /// error many times smaller.
    /// </summary>
    public static Defects At(LinearOperator matrix, double[] x, Generator generator)
    {
        double[][] right = Vectors.Block(VectorsInCheck, matrix.Columns);
        double[][] left = Vectors.Block(VectorsInCheck, matrix.Rows);
        x.CopyTo(right[0], 0);
        double forward = NonlinearityOf(matrix, right, left, transposed: false, ref generator);
        double imageNorm = Vectors.MakeUnit(left[0]);
        double backward = NonlinearityOf(matrix, left, right, transposed: true, ref generator);

        double gain = Math.Max(imageNorm, Vectors.FiniteNorm(right[0]));
        double mismatch = Math.Abs(imageNorm - Vectors.Dot(x, right[0]));
        double nonlinearity = Beyond(Math.Max(forward, backward), Upward.Roundings(RoundingsOfSum) * gain, gain);
        return OfMismatch(matrix, gain, mismatch) with { Nonlinearity = nonlinearity };
    }

    /// <summary>The larger of each defect.</summary>
    public Defects And(Defects other)
    {
        double? nonlinearity = other.Nonlinearity is null || Nonlinearity > other.Nonlinearity
            ? Nonlinearity
            : other.Nonlinearity;
        return new Defects(Math.Max(Gain, other.Gain), Math.Max(Mismatch, other.Mismatch), nonlinearity);
    }

    /// <summary>Whether neither this error nor the one that the nonlinearity shows can explain the mismatch.</summary>
    public bool BlamesTranspose(double error) =>
        Mismatch > (RelativeSlack * Gain) + (ErrorSlack * Math.Max(error, Nonlinearity ?? 0));

    /// <exception cref="TransposeMismatchException">If <see cref="BlamesTranspose"/>.</exception>
    public void RequireTranspose(double error)
    {
        if (BlamesTranspose(error))
            throw new TransposeMismatchException(Mismatch / Gain, Nonlinearity / Gain);
    }

    private static double Beyond(double defect, double rounding, double gain) =>
        gain < LeastTestedGain ? 0 : Math.Max(defect - rounding, 0);

    /// <summary>The first input is x, and the first output is left as f(x).</summary>
    private static double NonlinearityOf(
        LinearOperator matrix, double[][] inputs, double[][] outputs, bool transposed, ref Generator generator)
    {
        // With this sign, x + y cannot cancel.
        generator.FillDirection(inputs[1]);
        if (Vectors.Dot(inputs[0], inputs[1]) < 0)
            Vectors.Scale(-1, inputs[1], inputs[1]);
        Vectors.Combine(1, inputs[0], 1, inputs[1], inputs[2]);
        double length = Vectors.MakeUnit(inputs[2]);
        matrix.Product(inputs, outputs, transposed);

        // A quarter of the sum cannot overflow.
        const double Quarter = 0.25;
        Vectors.Combine(Quarter, outputs[1], -Quarter * length, outputs[2], outputs[2]);
        Vectors.AddScaled(Quarter, outputs[0], outputs[2]);
        return Vectors.FiniteNorm(outputs[2]) / Quarter;
    }
}
