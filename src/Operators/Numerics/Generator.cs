using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NormBound;

/// <summary>
/// Random bits by xoshiro256++ (Blackman and Vigna), and normals by the ziggurat method (Marsaglia and Tsang).
/// A stream is addressed by a seed and a position, so the thread that draws it cannot change a sample.
/// </summary>
internal struct Generator
{
    // The ziggurat's layers have this area each, and the lowest holds the tail from this point on.
    private const int Layers = 256;
    private const double TailStart = 3.6541528853610088;
    private const double LayerArea = 0.004928673233974658;

    // The step of a 53-bit fraction.
    private const double Unit = 1.0 / (1L << 53);

    // Below this a 53-bit fraction has lost ten bits, and gets more.
    private const double Coarse = 1.0 / 1024;

    private static readonly double[] Edges = BuildEdges();
    private static readonly double[] Heights = Array.ConvertAll(Edges, Bell);

    private ulong s0, s1, s2, s3;

    public Generator(long seed, long stream = 0)
    {
        ulong seedState = (ulong)seed;
        s0 = SplitMix(ref seedState);
        ulong streamState = (ulong)stream ^ SplitMix(ref seedState);
        s1 = SplitMix(ref streamState);
        s2 = SplitMix(ref streamState);
        s3 = SplitMix(ref streamState);
    }

    /// <summary>
    /// The estimators' own stream, from a negative seed that no RandomSource can have. People pass one seed
    /// everywhere, and a probe that also built the matrix, as a sketch does, would void the guarantee.
    /// Probes that only plan a run take other streams than the first.
    /// </summary>
    public static Generator ForProbes(long seed, long stream = 0) => new(~seed, stream);

    /// <summary>The one stream for probes that measure an operator, and must be the same in every run.</summary>
    public static Generator ForFixedProbes() => new(long.MinValue);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(s0 + s3, 23) + s0;
        ulong shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long NextSeed() => (long)(NextBits() >> 11);

    /// <summary>Uniform on [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextUniform() => (long)(NextBits() >> 11) * Unit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextNormal()
    {
        ulong bits = NextBits();
        return InsideLayer(bits, Edges, out double x) ? x : RareNormal(bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillNormal(Span<double> destination)
    {
        while (true)
        {
            int filled = FillWhileInside(destination, Edges);
            if (filled == destination.Length)
                return;

            ulong rareBits = BitConverter.DoubleToUInt64Bits(destination[filled]);
            destination[filled] = RareNormal(rareBits);
            destination = destination[(filled + 1)..];
        }
    }

    /// <summary>A unit vector in a uniformly random direction.</summary>
    public void FillDirection(double[] destination)
    {
        FillNormal(destination);
        Vectors.MakeUnit(destination);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillUniform(Span<double> destination)
    {
        Generator local = this;
        foreach (ref double value in destination)
            value = local.NextUniform();
        this = local;
    }

    /// <summary>The low 8 bits choose the layer, and the high 54 the signed place in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool InsideLayer(ulong bits, double[] edges, out double x)
    {
        int layer = (int)(bits & (Layers - 1));
        double fraction = ((long)bits >> 10) * Unit;
        x = fraction * edges[layer];
        return Math.Abs(x) < edges[layer + 1] && Math.Abs(fraction) >= Coarse;
    }

    private static double Bell(double x) => Math.Exp(-x * x / 2);

    private static double[] BuildEdges()
    {
        double[] edges = new double[Layers + 1];
        edges[0] = LayerArea / Bell(TailStart);
        edges[1] = TailStart;
        for (int i = 2; i < Layers; i++)
            edges[i] = Math.Sqrt(-2 * Math.Log((LayerArea / edges[i - 1]) + Bell(edges[i - 1])));
        return edges;
    }

    /// <summary>SplitMix64, which the authors of xoshiro advise for filling its state.</summary>
    private static ulong SplitMix(ref ulong state)
    {
        state += 0x9E3779B97F4A7C15;
        ulong z = state;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>
    /// Stops at the first rare case, and leaves its bits in its place. With no call in it, the loop keeps the state in
    /// registers.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private int FillWhileInside(Span<double> destination, double[] edges)
    {
        Generator local = this;
        int i = 0;
        for (; i < destination.Length; i++)
        {
            ulong bits = local.NextBits();
            if (!InsideLayer(bits, edges, out destination[i]))
            {
                MemoryMarshal.Cast<double, ulong>(destination)[i] = bits;
                break;
            }
        }

        this = local;
        return i;
    }

    /// <summary>The rare cases: near zero, the tail, and the wedge between a layer and the curve.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public double RareNormal(ulong bits)
    {
        int layer = (int)(bits & (Layers - 1));
        double fraction = ((long)bits >> 10) * Unit;

        // Every guarantee rests on the mass near zero, so that is where the resolution must not run out.
        if (Math.Abs(fraction) < Coarse)
            fraction += NextUniform() * Unit;
        double x = fraction * Edges[layer];
        if (Math.Abs(x) < Edges[layer + 1])
            return x;

        if (layer == 0)
            return Math.CopySign(NextInTail(), x);
        double height = double.Lerp(Heights[layer], Heights[layer + 1], NextUniform());
        return height < Bell(x) ? x : NextNormal();
    }

    /// <summary>Marsaglia's rejection from an exponential.</summary>
    private double NextInTail()
    {
        while (true)
        {
            double beyond = -Math.Log(1 - NextUniform()) / TailStart;
            if (-2 * Math.Log(1 - NextUniform()) > beyond * beyond)
                return TailStart + beyond;
        }
    }
}
