using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace NormBound;

/// <summary>The vector loops that the operators and the estimators share.</summary>
internal static class Vectors
{
    /// <summary>The spacing of doubles at 1.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    public const int CacheLineBytes = 64;

    // Inside this range a plain sum of squares has neither overflowed nor lost anything that matters to underflow.
    private const double LeastSafeSquares = 1e-280;
    private const double MostSafeSquares = 1e300;

    // Brings the entries of a vector outside that range back to where their squares are safe.
    private const int RescueExponent = 600;

    // The reciprocal of a norm outside this range overflows or loses digits, so the vector is scaled first.
    private const double LeastInvertible = 1e-290;
    private const double MostInvertible = 1e290;
    private const int LiftExponent = 200;

    // Sums are taken in pieces of this length. In one piece, a million equal terms would lose five digits.
    private const int Piece = 4096;

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        while (x.Length > Piece)
        {
            sum += DotOfPiece(x[..Piece], y);
            x = x[Piece..];
            y = y[Piece..];
        }

        return sum + DotOfPiece(x, y);
    }

    /// <summary>The most that <see cref="Dot"/> errs by, relative to ‖x‖‖y‖.</summary>
    public static double DotError(int length) => (Math.Min(length, Piece) + (length / Piece) + 1) * Epsilon;

    /// <summary>The most that a computed ‖x‖² errs by, relative, for vectors of up to this length.</summary>
    public static double LengthError(double length) => (length + 16) * Epsilon;

    /// <summary>Whether a plain sum of squares can be trusted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AreSafe(double squares) => squares is > LeastSafeSquares and < MostSafeSquares;

    /// <summary>‖x‖, without overflow or underflow on the way. It is NaN or infinite if an entry is.</summary>
    public static double Norm(ReadOnlySpan<double> x) => Norm(x, Dot(x, x));

    /// <summary>‖x‖ from its plain sum of squares, which is redone with scaling if it left the safe range.</summary>
    public static double Norm(ReadOnlySpan<double> x, double squares)
    {
        if (AreSafe(squares))
            return Math.Sqrt(squares);

        double scale = Math.ScaleB(1, squares < 1 ? RescueExponent : -RescueExponent);
        double sum = 0;
        foreach (double entry in x)
        {
            double scaled = entry * scale;
            sum += scaled * scaled;
        }

        return Math.Sqrt(sum) / scale;
    }

    /// <summary>At least ‖x‖, and above zero.</summary>
    public static double NormAbove(ReadOnlySpan<double> x) =>
        Math.BitIncrement(Upward.Times(Norm(x), 1 + LengthError(x.Length)));

    /// <summary>At most ‖x‖, if that is finite.</summary>
    public static double NormBelow(ReadOnlySpan<double> x) =>
        Math.Max((Norm(x) * (1 - LengthError(x.Length))) - (2 * double.Epsilon), 0);

    /// <summary>The norm of a product, or an exception that says why it has none.</summary>
    public static double FiniteNorm(double[] product) => RequireFinite(Norm(product), product);

    /// <summary>Passes on the norm of a product, or says why there is none.</summary>
    public static double RequireFinite(double norm, double[] product)
    {
        if (double.IsFinite(norm))
            return norm;
        if (Array.TrueForAll(product, double.IsFinite))
            throw new OverflowException(Overflow.Message);
        throw NotFinite(norm);
    }

    /// <summary>destination ← a·x + b·y, which may be one of the two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(
        double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> destination)
    {
        ReadOnlySpan<Vector<double>> left = Lanes(x);
        ReadOnlySpan<Vector<double>> right = Lanes(y);
        Span<Vector<double>> result = MemoryMarshal.Cast<double, Vector<double>>(destination);
        for (int lane = 0; lane < result.Length; lane++)
            result[lane] = Vector.MultiplyAddEstimate(left[lane], new Vector<double>(a), right[lane] * b);
        for (int i = result.Length * Vector<double>.Count; i < destination.Length; i++)
            destination[i] = (a * x[i]) + (b * y[i]);
    }

    /// <summary>destination ← destination + factor·x.</summary>
    public static void AddScaled(double factor, ReadOnlySpan<double> x, Span<double> destination) =>
        Combine(factor, x, 1, destination, destination);

    /// <summary>destination ← factor·x.</summary>
    public static void Scale(double factor, ReadOnlySpan<double> x, Span<double> destination) =>
        Combine(factor, x, 0, x, destination);

    /// <summary>destination ← x/norm, or x if that is zero.</summary>
    public static void Normalise(ReadOnlySpan<double> x, double norm, Span<double> destination)
    {
        double lift = norm switch
        {
            < LeastInvertible => Math.ScaleB(1, LiftExponent),
            > MostInvertible => Math.ScaleB(1, -LiftExponent),
            _ => 1,
        };
        if (lift != 1)
        {
            Scale(lift, x, destination);
            x = destination;
        }

        Scale(norm == 0 ? 0 : 1 / (norm * lift), x, destination);
    }

    /// <summary>Divides a product, or any vector, by its norm unless that is zero, and returns the norm.</summary>
    public static double MakeUnit(double[] x)
    {
        double norm = FiniteNorm(x);
        Normalise(x, norm, x);
        return norm;
    }

    /// <summary>destination ← destination + x∘y, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProducts(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination)
    {
        ReadOnlySpan<Vector<double>> left = Lanes(x);
        ReadOnlySpan<Vector<double>> right = Lanes(y);
        Span<Vector<double>> result = MemoryMarshal.Cast<double, Vector<double>>(destination);
        for (int lane = 0; lane < result.Length; lane++)
            result[lane] += left[lane] * right[lane];
        for (int i = result.Length * Vector<double>.Count; i < destination.Length; i++)
            destination[i] += x[i] * y[i];
    }

    /// <summary>destination ← x∘y, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination)
    {
        ReadOnlySpan<Vector<double>> left = Lanes(x);
        ReadOnlySpan<Vector<double>> right = Lanes(y);
        Span<Vector<double>> result = MemoryMarshal.Cast<double, Vector<double>>(destination);
        for (int lane = 0; lane < result.Length; lane++)
            result[lane] = left[lane] * right[lane];
        for (int i = result.Length * Vector<double>.Count; i < destination.Length; i++)
            destination[i] = x[i] * y[i];
    }

    /// <summary>The Lanczos update in one loop: z ← scale·z − gamma·v. Returns the new ⟨z, z⟩ and ⟨z, v⟩.</summary>
    public static (double Squares, double Overlap) Orthogonalise(
        double scale, double gamma, ReadOnlySpan<double> v, Span<double> z)
    {
        double squares = 0, overlap = 0;
        while (!z.IsEmpty)
        {
            int length = Math.Min(z.Length, Piece);
            (double moreSquares, double moreOverlap) = OrthogonalisePiece(scale, gamma, v[..length], z[..length]);
            squares += moreSquares;
            overlap += moreOverlap;
            v = v[length..];
            z = z[length..];
        }

        return (squares, overlap);
    }

    /// <summary>
    /// Asks for memory that will be needed soon. It is a hint, and harmless past the end of an array.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch<T>(T* start, int count)
        where T : unmanaged
    {
        if (!Sse.IsSupported)
            return;
        for (byte* line = (byte*)start; line < start + count; line += CacheLineBytes)
            Sse.Prefetch0(line);
    }

    /// <summary>The same for one cache line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch(void* place)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(place);
    }

    /// <summary>The same, but it leaves the nearest cache to what is in use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void PrefetchForLater(void* place)
    {
        if (Sse.IsSupported)
            Sse.Prefetch1(place);
    }

    /// <summary>The first place from this one on at which a cache line begins.</summary>
    public static unsafe T* AlignedToLine<T>(T* start)
        where T : unmanaged => (T*)(((nuint)start + CacheLineBytes - 1) / CacheLineBytes * CacheLineBytes);

    public static double[][] Block(int count, int length)
    {
        double[][] block = new double[count][];
        for (int i = 0; i < count; i++)
            block[i] = HugePages.Zeros<double>(length);
        return block;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double DotOfPiece(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ReadOnlySpan<Vector<double>> left = Lanes(x);
        ReadOnlySpan<Vector<double>> right = Lanes(y[..x.Length]);
        Vector<double> even = default, odd = default;
        int lane = 0;
        for (; lane + 1 < left.Length; lane += 2)
        {
            even = Vector.MultiplyAddEstimate(left[lane], right[lane], even);
            odd = Vector.MultiplyAddEstimate(left[lane + 1], right[lane + 1], odd);
        }

        double sum = Vector.Sum(even + odd);
        for (int i = lane * Vector<double>.Count; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Squares, double Overlap) OrthogonalisePiece(
        double scale, double gamma, ReadOnlySpan<double> v, Span<double> z)
    {
        ReadOnlySpan<Vector<double>> previous = Lanes(v);
        Span<Vector<double>> result = MemoryMarshal.Cast<double, Vector<double>>(z);
        Vector<double> squareLanes = default, overlapLanes = default;
        for (int lane = 0; lane < result.Length; lane++)
        {
            Vector<double> entry = (result[lane] * scale) - (previous[lane] * gamma);
            result[lane] = entry;
            squareLanes += entry * entry;
            overlapLanes += entry * previous[lane];
        }

        double squares = Vector.Sum(squareLanes);
        double overlap = Vector.Sum(overlapLanes);
        for (int i = result.Length * Vector<double>.Count; i < z.Length; i++)
        {
            z[i] = (z[i] * scale) - (v[i] * gamma);
            squares += z[i] * z[i];
            overlap += z[i] * v[i];
        }

        return (squares, overlap);
    }

    private static NotFiniteNumberException NotFinite(double norm)
    {
        string symptom = double.IsNaN(norm) ? "holds NaN" : "is infinite";
        string message =
            $"A product with the matrix {symptom}: an entry is NaN or infinite, or the norm overflows a double. "
            + "Check the entries, or scale the matrix down.";
        return new NotFiniteNumberException(message, norm);
    }

    private static ReadOnlySpan<Vector<double>> Lanes(ReadOnlySpan<double> x) =>
        MemoryMarshal.Cast<double, Vector<double>>(x);
}
