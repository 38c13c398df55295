using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NormBound;

/// <summary>
/// A certain upper bound from the magnitudes B of a matrix's entries. For any positive weights w,
/// <code>
///     ‖A‖² ≤ ‖B‖² ≤ maxⱼ (BᵀBw)ⱼ / wⱼ
/// </code>
/// The weights start at 1, and each step takes the last BᵀBw for the next.
/// Cost: one sweep of B a step.
/// Reference: Schur's test, or the Collatz–Wielandt inequality; docs/why/lanczos.md accounts for the rounding.
/// </summary>
internal sealed class SchurTest
{
    // Weights stay this far from zero, so that what underflows on the way is far below one rounding of any quotient.
    private const double LeastWeight = 1e-50;

    // Normalising the image, scaling the return, the quotient and the roots, with room to spare.
    private const int OwnRoundings = 16;

    private readonly LinearOperator magnitudes;
    private double leastWeight = 1;

    public SchurTest(LinearOperator magnitudes)
    {
        this.magnitudes = magnitudes;
        Sweep = new Sweep(magnitudes, inputs: 1, returns: 1) { MayOverflow = true };
        Array.Fill(Sweep.Inputs[0], 1);
    }

    /// <summary>What B must be asked for before each <see cref="Step"/>.</summary>
    public Sweep Sweep { get; }

    /// <summary>The least bound so far. It is infinite if B's products overflow.</summary>
    public double Upper { get; private set; } = double.PositiveInfinity;

    /// <summary>Up to rounding, ‖B‖ is at least this, so no step will bring <see cref="Upper"/> below it.</summary>
    public double Floor { get; private set; }

    /// <summary>Whether only rounding still parts <see cref="Upper"/> from <see cref="Floor"/>.</summary>
    public bool HasConverged { get; private set; }

    public int Steps { get; private set; }

    /// <summary>The bound of the first step.</summary>
    public static double Once(LinearOperator magnitudes, ErrorBound error)
    {
        var test = new SchurTest(magnitudes);
        magnitudes.Run(test.Sweep);
        test.Step(error);
        return test.Upper;
    }

    /// <summary>Takes the bound from a sweep that has been run, and sets the weights for the next.</summary>
    public void Step(ErrorBound error)
    {
        Steps++;
        double[] weights = Sweep.Inputs[0];
        double[] returned = Sweep.Returns[0];
        double imageNorm = Sweep.ImageNorms[0];
        double gain = Vectors.Norm(returned) * Sweep.ReturnScales[0];
        if (!double.IsFinite(imageNorm + gain))
        {
            Floor = double.PositiveInfinity;
            return;
        }

        // Entries times weights of 1 cannot underflow, though the factors of an expression can.
        bool isZero = Steps == 1 && imageNorm == 0 && !magnitudes.Traits.IsExpression;
        (double largest, double largestQuotient) = Largest(returned, weights);
        Upper = isZero ? 0 : Math.Min(Upper, Bound(imageNorm, largestQuotient, error));
        Floor = Math.Max(Floor, gain);
        HasConverged = Upper <= Floor * Growth(error) * Growth(error);
        if (largest == 0)
            return;

        // At a tiny scale, small weights would magnify the underflow.
        leastWeight = Math.Clamp(Math.Sqrt(error.Underflow / gain), LeastWeight, 1);
        Reweigh(returned, largest, weights);
    }

    /// <summary>The largest zⱼ, and the largest zⱼ/wⱼ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Entry, double Quotient) Largest(ReadOnlySpan<double> z, ReadOnlySpan<double> w)
    {
        ReadOnlySpan<Vector<double>> zLanes = MemoryMarshal.Cast<double, Vector<double>>(z);
        ReadOnlySpan<Vector<double>> wLanes = MemoryMarshal.Cast<double, Vector<double>>(w);
        Vector<double> entries = default, quotients = default;
        for (int lane = 0; lane < zLanes.Length; lane++)
        {
            entries = Vector.MaxNative(entries, zLanes[lane]);
            quotients = Vector.MaxNative(quotients, zLanes[lane] / wLanes[lane]);
        }

        double entry = 0, quotient = 0;
        for (int i = 0; i < Vector<double>.Count; i++)
        {
            entry = Math.Max(entry, entries[i]);
            quotient = Math.Max(quotient, quotients[i]);
        }

        for (int i = zLanes.Length * Vector<double>.Count; i < z.Length; i++)
        {
            entry = Math.Max(entry, z[i]);
            quotient = Math.Max(quotient, z[i] / w[i]);
        }

        return (entry, quotient);
    }

    /// <summary>Nothing cancels, so each of the two products is low by a known factor at most.</summary>
    private static double Growth(ErrorBound error) =>
        Upward.Plus(1, Upward.Plus(2 * error.Entrywise, Upward.Roundings(OwnRoundings)));

    private double Bound(double imageNorm, double largestQuotient, ErrorBound error)
    {
        // BᵀBw is the return times the image's norm. Each has its own root, lest their product leave the range.
        double ofReturn = Upward.Times(Math.BitIncrement(largestQuotient), Sweep.ReturnScales[0]);
        double computed = Upward.Times(Upward.Root(imageNorm), Upward.Root(ofReturn));

        double magnification = 4 * (Math.Sqrt(magnitudes.Columns) + 1) / leastWeight;
        return Upward.Plus(Upward.Times(computed, Growth(error)), Upward.Times(error.Underflow, magnification));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reweigh(double[] returned, double largest, double[] weights)
    {
        Vectors.Normalise(returned, largest, weights);
        double least = leastWeight;
        foreach (ref double weight in weights.AsSpan())
            weight = double.MaxNative(weight, least);
    }
}
