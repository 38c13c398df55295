using System.Runtime.CompilerServices;

namespace NormBound.Methods;

/// <summary>
/// What one Lanczos run has found: γ₁…γₖ. T is the matrix of order k with a zero diagonal and γ₁…γₖ₋₁ beside it, and
/// y(σ) = (σI − T)⁻¹e₁. Everything is computed in units of σ, so no scale can overflow.
/// </summary>
internal sealed class Tridiagonal(int capacity)
{
    // Rounding a smaller share up to this keeps it clear of slow subnormal numbers.
    private const double TinyShare = 1e-100;

    // The computed pivots are the exact ones for γ that differ by a few roundings, which adds this much to E/σ.
    private const double PivotError = 8 * Vectors.Epsilon;

    // The weights that the pivot test sums are products of up to k quotients, each rounded a few times.
    private const double SlackErrorPerStep = 16 * Vectors.Epsilon;

    private const int MostPreallocatedSteps = 1 << 14;

    private double[] gammas = GC.AllocateUninitializedArray<double>(Math.Min(capacity, MostPreallocatedSteps));

    /// <summary>‖x‖² of the start.</summary>
    public double Weight { get; private set; }

    public int Steps { get; private set; }

    public double LastGamma => gammas[Steps - 1];

    /// <summary>Whether the run has broken down. It takes no more steps, and still counts.</summary>
    public bool HasStopped { get; set; }

    public void Begin(double weight)
    {
        Weight = weight;
        Steps = 0;
        HasStopped = false;
    }

    public void Add(double gamma)
    {
        if (Steps == gammas.Length)
            Array.Resize(ref gammas, 2 * Steps);
        gammas[Steps++] = gamma;
    }

    /// <summary>
    /// The least j for which the matrix with γ₁…γⱼ has an eigenvalue of σ or more; null if σ is above them all.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int? StepsToReach(double sigma)
    {
        double pivot = 1;
        for (int j = 0; j < Steps; j++)
        {
            double scaled = gammas[j] / sigma;
            pivot = 1 - (scaled * scaled / pivot);
            if (!(pivot > 0))
                return j + 1;
        }

        return null;
    }

    /// <summary>
    /// The pivot test of <see cref="LowerEnd"/>: whether the γ prove that the norm is above σ. NaN fails it.
    /// </summary>
    /// <param name="sigma">The candidate, which is positive.</param>
    /// <param name="error">E(σ).</param>
    /// <param name="lengthError">ν: a vector's squared length is within this of 1, unless its γ is subnormal.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool ProvesNormAbove(double sigma, double error, double lengthError)
    {
        double pivot = 1;
        double same = 1;
        double other = 0;
        double squares = 1;
        double nu = lengthError;
        foreach (double gamma in gammas.AsSpan(0, Steps))
        {
            // A subnormal γ has few digits, and dividing by it leaves a vector that is not quite a unit one.
            if (double.IsSubnormal(gamma))
                nu += 2 * double.Epsilon / gamma;

            double scaled = gamma / sigma;
            double l = scaled / pivot;
            pivot = 1 - (scaled * l);
            (same, other) = (1 + (l * other), l * same);
            squares = 1 + (l * l * squares);
            if (pivot <= 0)
                break;
        }

        double relativeError = ((error / sigma) + PivotError) * (1 + nu);
        double slack = (2 * relativeError * same * other) + (nu * (squares + (2 * Math.Abs(pivot))));
        return pivot + (slack * (1 + (SlackErrorPerStep * (Steps + 1)))) < 0;
    }

    /// <summary>
    /// The two terms of a share: the truncation γₖ·yₖ(σ), and the sensitivity to errors σ·Σyⱼ(σ). With the pivots
    /// dₖ = σ and dⱼ = σ − γⱼ²/dⱼ₊₁, y₁ = 1/d₁ and yⱼ₊₁ = yⱼ·γⱼ/dⱼ₊₁. Both are infinite unless every dⱼ is positive.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Truncation, double Sensitivity) ShareAt(double sigma)
    {
        double pivot = 1;
        double last = LastGamma / sigma;
        double sum = 1;
        for (int j = Steps - 2; j >= 0; j--)
        {
            // This is yⱼ₊₁/yⱼ, so the last entry and the sum build up by Horner's rule.
            double scaled = gammas[j] / sigma;
            double ratio = scaled / pivot;
            last = double.MaxNative(last * ratio, TinyShare);
            sum = 1 + (ratio * sum);
            pivot = 1 - (scaled * ratio);
            if (!(pivot > 0))
                return (double.PositiveInfinity, double.PositiveInfinity);
        }

        return (last / pivot, sum / pivot);
    }
}
