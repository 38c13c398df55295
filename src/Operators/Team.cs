using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NormBound;

/// <summary>
/// The processes that share an operator. Each calls the same estimator, but only the first runs it, while the others
/// serve its products. So no difference in their seeds or their rounding can part them.
/// </summary>
internal abstract class Team
{
    // Vectors that each process computed for itself may differ in their last digits.
    private const double SameVectorTolerance = 1e-9;

    /// <summary>Runs the work in the first process, and gives its result to all.</summary>
    public abstract double[] Together(Func<double[]> work);

    /// <summary>The same for a value that holds no references, which travels as its bytes.</summary>
    public T Together<T>(Func<T> work)
        where T : unmanaged
    {
        double[] shared = Together(() =>
        {
            double[] packed = new double[(Unsafe.SizeOf<T>() / sizeof(double)) + 1];
            MemoryMarshal.Write(MemoryMarshal.AsBytes(packed.AsSpan()), work());
            return packed;
        });
        return MemoryMarshal.Read<T>(MemoryMarshal.AsBytes(shared.AsSpan()));
    }

    /// <summary>A product that every process asks for, which is that of the first one's input.</summary>
    public void Multiply(LinearOperator matrix, double[] input, double[] destination, bool transposed)
    {
        double[] shared = Together(() =>
        {
            matrix.Product([input], [destination], transposed);
            return [.. destination, Fingerprint(input)];
        });

        double room = SameVectorTolerance * Math.Sqrt(input.Length) * Vectors.Norm(input);
        if (shared.Length != destination.Length + 1 || Math.Abs(shared[^1] - Fingerprint(input)) > room)
            throw new InvalidOperationException("Every rank must apply a distributed operator to the same vector.");
        shared.AsSpan(..^1).CopyTo(destination);
    }

    private static double Fingerprint(double[] vector) => vector.Select((entry, i) => entry * Math.Cos(i)).Sum();
}
