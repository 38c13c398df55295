using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>
/// Every proof assumes IEEE arithmetic: rounding to nearest, and gradual underflow. Native code can switch a thread to
/// other modes, and the threads that it starts inherit them.
/// </summary>
internal static class FloatingPointMode
{
    private const string NotStandard =
        "This thread flushes tiny numbers to zero, or does not round to nearest, and no bound is proved for such "
        + "arithmetic. A native library has changed the mode: torch.set_flush_denormal(True) does, and so can any "
        + "library built with -ffast-math. Switch it off for the call.";

    /// <summary>Whether the calling thread's arithmetic is standard.</summary>
    public static bool IsStandard
    {
        get
        {
            // A comparison of doubles could itself take a subnormal number for zero.
            bool keepsSubnormals = BitConverter.DoubleToInt64Bits(Add(double.Epsilon, double.Epsilon)) == 2;
            bool roundsUp = Add(1, 0.75 * Vectors.Epsilon) > 1;
            bool roundsDown = Add(1, 0.25 * Vectors.Epsilon) == 1;
            return keepsSubnormals && roundsUp && roundsDown;
        }
    }

    /// <exception cref="ArithmeticException">It is not.</exception>
    public static void Require()
    {
        if (!IsStandard)
            throw new ArithmeticException(NotStandard);
    }

    // Inlined, the sum would be taken once, by the compiler.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double Add(double a, double b) => a + b;
}
