using System.Runtime.CompilerServices;

namespace NormBound.Methods;

/// <summary>
/// What one Lanczos run has found: γ₁…γₖ. T is the matrix of order k with a zero diagonal and γ₁…γₖ₋₁ beside it, and
/// y(σ) = (σI − T)⁻¹e₁. Everything is computed in units of σ, so no scale can overflow.
/// </summary>
internal sealed class Tridiagonal(int capacity)
{
    // Rounding a smaller share up to this keeps it clear of slow subnormal numbers.
    private const double LeastShare = 1e-100;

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

    /// <summary>Whether σ is above every eigenvalue of the matrix of order k + 1, which has γₖ too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsBelow(double sigma)
    {
        double pivot = 1;
        foreach (double gamma in gammas.AsSpan(0, Steps))
        {
            double scaled = gamma / sigma;
            pivot = 1 - (scaled * scaled / pivot);
            if (!(pivot > 0))
                return false;
        }

        return true;
    }

    /// <summary>
    /// γₖ·yₖ(σ) and σ·Σyⱼ(σ), by one sweep from the last pivot to the first. Both are infinite unless σ is above T.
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
            last = double.MaxNative(last * ratio, LeastShare);
            sum = 1 + (ratio * sum);
            pivot = 1 - (scaled * ratio);
            if (!(pivot > 0))
                return (double.PositiveInfinity, double.PositiveInfinity);
        }

        return (last / pivot, sum / pivot);
    }
}
