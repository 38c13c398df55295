using static NormBound.Upward;

namespace NormBound;

/// <summary>
/// The matrix I − S of a product W_L⋯W₁, where S has each Wₖ/sₖ just below its block diagonal. A vector is v₀…v_L, and
/// solving for the right side (x, 0, …, 0) is applying the factors to x in turn. The scales sₖ are powers of two that
/// keep the vₖ at about one length.
/// </summary>
internal sealed class ChainSystem : BlockOperator
{
    // Beyond this exponent, a scale or its reciprocal could leave the range of double.
    private const int MostExponent = 900;

    private readonly IReadOnlyList<LinearOperator> factors;

    // For each vₖ: the exponent of s₁⋯sₖ, where it starts in a vector, and room for copies of it.
    private readonly int[] exponents;
    private readonly int[] offsets;
    private readonly Scratch[] layers;

    private ChainSystem(IReadOnlyList<LinearOperator> factors, int[] lengths, int[] exponents)
        : base(lengths.Sum(), lengths.Sum())
    {
        this.factors = factors;
        this.exponents = exponents;
        layers = Array.ConvertAll(lengths, length => new Scratch(length));
        offsets = new int[lengths.Length];
        for (int k = 1; k < offsets.Length; k++)
            offsets[k] = offsets[k - 1] + lengths[k - 1];
        Traits = Traits.Of([.. factors.Select(factor => factor.Traits)]);
    }

    /// <summary>c = s₁⋯s_L, which is roughly the norm of the product.</summary>
    public double Scale => Math.ScaleB(1, exponents[^1]);

    /// <summary>The most by which the scales enlarge a vector of the unscaled product, in either direction.</summary>
    public double LargestMagnification =>
        Math.ScaleB(1, exponents.Max(exponent => Math.Max(-exponent, exponent - exponents[^1])));

    /// <summary>The product of the scaled factors' sizes: about how much too large the plain bound is.</summary>
    public double ProductOfSizes => Enumerable.Range(0, factors.Count)
        .Aggregate(1.0, (product, k) => product * factors[k].Error(ErrorUse.Term).Size * Reciprocal(k));

    internal override Traits Traits { get; }

    /// <summary>
    /// Takes the scales from a vector that has been through the product and back, and then goes through it again. That
    /// is three products with each factor. Null if it vanishes or leaves the range, or if the system is too large.
    /// </summary>
    public static ChainSystem? Of(IReadOnlyList<LinearOperator> factors, Generator generator)
    {
        int[] lengths = [factors[0].Columns, .. factors.Select(factor => factor.Rows)];
        if (lengths.Sum(length => (long)length) > Array.MaxLength)
            return null;

        double[] pilot = new double[lengths[0]];
        generator.FillDirection(pilot);
        foreach (LinearOperator factor in factors)
            Advance(factor, ref pilot, transposed: false);
        foreach (LinearOperator factor in factors.Reverse())
            Advance(factor, ref pilot, transposed: true);

        int[] exponents = new int[lengths.Length];
        double growth = 0;
        for (int k = 1; k < exponents.Length; k++)
        {
            growth += Math.Log2(Advance(factors[k - 1], ref pilot, transposed: false));
            if (!(Math.Abs(growth) < MostExponent && Math.Abs(growth - exponents[k - 1]) < MostExponent))
                return null;
            exponents[k] = (int)Math.Round(growth);
        }

        return new ChainSystem(factors, lengths, exponents);
    }

    /// <summary>
    /// The errors of the factors: η of the scaled ones as the absolute part, and the underflow of them all, unscaled.
    /// </summary>
    public ErrorBound LocalError(ErrorUse use)
    {
        ErrorBound local = ErrorBound.None with { Absolute = 0, Size = 0 };
        for (int k = 0; k < factors.Count; k++)
        {
            ErrorBound error = factors[k].Error(use | ErrorUse.Term);
            local = local with
            {
                Absolute = Math.Max(local.Absolute, Times(error.AtFullSize, Reciprocal(k))),
                Underflow = Plus(local.Underflow, error.Underflow),
                Size = Math.Max(local.Size, Times(error.Size, Reciprocal(k))),
            };
        }

        return local;
    }

    /// <summary>Overwrites each solution with (I − S)⁻¹, or its transpose, times its right side.</summary>
    public void Solve(ReadOnlySpan<double[]> rightSides, ReadOnlySpan<double[]> solutions, bool transposed)
    {
        Copy(rightSides, solutions);
        AddProducts(sign: 1, solutions, solutions, transposed);
    }

    internal override ErrorBound Error(ErrorUse use)
    {
        ErrorBound local = LocalError(use);
        double largestReciprocal = Enumerable.Range(0, factors.Count).Max(Reciprocal);
        ErrorBound ofS = local with { Underflow = Times(local.Underflow, largestReciprocal) };
        return ErrorBound.OfSum(ErrorBound.OfIdentity, ofS.WithUnderflowIn(Rows));
    }

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        Copy(inputs, outputs);
        AddProducts(sign: -1, inputs, outputs, transposed);
    }

    private static double Advance(LinearOperator factor, ref double[] unit, bool transposed)
    {
        double[] image = new double[transposed ? factor.Columns : factor.Rows];
        factor.Product([unit], [image], transposed);
        unit = image;
        return Vectors.MakeUnit(image);
    }

    private static void Copy(ReadOnlySpan<double[]> sources, ReadOnlySpan<double[]> destinations)
    {
        for (int i = 0; i < sources.Length; i++)
            sources[i].CopyTo(destinations[i], 0);
    }

    /// <summary>1/s for the factor of this index, from 0.</summary>
    private double Reciprocal(int factor) => Math.ScaleB(1, exponents[factor] - exponents[factor + 1]);

    /// <summary>Adds ±S or ±Sᵀ times the sources, layer by layer in the order of the products.</summary>
    private void AddProducts(double sign, ReadOnlySpan<double[]> sources, ReadOnlySpan<double[]> sums, bool transposed)
    {
        for (int step = 0; step < factors.Count; step++)
        {
            int k = transposed ? factors.Count - 1 - step : step;
            (int from, int to) = transposed ? (k + 1, k) : (k, k + 1);
            using Scratch.Lease inputs = layers[from].Rent(sources.Length);
            using Scratch.Lease images = layers[to].Rent(sources.Length);
            for (int i = 0; i < sources.Length; i++)
                sources[i].AsSpan(offsets[from], inputs[i].Length).CopyTo(inputs[i]);
            factors[k].Product(inputs.Block, images.Block, transposed);
            for (int i = 0; i < sources.Length; i++)
                Vectors.AddScaled(sign * Reciprocal(k), images[i], sums[i].AsSpan(offsets[to], images[i].Length));
        }
    }
}
