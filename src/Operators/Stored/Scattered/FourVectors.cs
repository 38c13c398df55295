using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NormBound;

/// <summary>
/// One to four equally long vectors as the lanes of one. Spare lanes repeat the last. Places are not checked.
/// </summary>
internal readonly ref struct FourVectors
{
    private readonly ref double first;
    private readonly ref double second;
    private readonly ref double third;
    private readonly ref double fourth;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FourVectors(ReadOnlySpan<double[]> vectors)
    {
        first = ref vectors[0][0];
        second = ref vectors[Math.Min(1, vectors.Length - 1)][0];
        third = ref vectors[Math.Min(2, vectors.Length - 1)][0];
        fourth = ref vectors[^1][0];
    }

    /// <summary>One number for each vector, and zeros in the spare lanes.</summary>
    public static Vector256<double> LanesOf(ReadOnlySpan<double> numbers)
    {
        Vector256<double> lanes = default;
        for (int lane = 0; lane < numbers.Length; lane++)
            lanes = lanes.WithElement(lane, numbers[lane]);
        return lanes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Read(nint place) => Vector256.Create(
        Unsafe.Add(ref first, place),
        Unsafe.Add(ref second, place),
        Unsafe.Add(ref third, place),
        Unsafe.Add(ref fourth, place));

    /// <summary>It goes backwards, so the last vector ends up with its own lane and not a spare one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(nint place, Vector256<double> lanes)
    {
        Unsafe.Add(ref fourth, place) = lanes[3];
        Unsafe.Add(ref third, place) = lanes[2];
        Unsafe.Add(ref second, place) = lanes[1];
        Unsafe.Add(ref first, place) = lanes[0];
    }
}
