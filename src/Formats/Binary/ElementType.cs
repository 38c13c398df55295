using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NormBound.Formats;

/// <summary>
/// The type of a binary array.
/// <paramref name="Size"/> is the bytes of one real value, of which a complex entry has two.
/// </summary>
internal sealed record ElementType(NumberKind Kind, int Size, bool IsComplex = false, bool BigEndian = false)
{
    /// <summary>Whether a float holds every value exactly.</summary>
    public bool FitsSingle => Size <= 2 || (Kind == NumberKind.Float && Size == sizeof(float));

    public bool IsInteger => Kind is NumberKind.Signed or NumberKind.Unsigned && !IsComplex;

    public bool IsDouble => Kind == NumberKind.Float && Size == sizeof(double);

    /// <summary>The real values that make one entry.</summary>
    public int Parts => IsComplex ? 2 : 1;

    public int Bits => 8 * Size;

    public override string ToString() => Kind switch
    {
        NumberKind.Boolean => "bool",
        NumberKind.Signed => $"int{Bits}",
        NumberKind.Unsigned => $"uint{Bits}",
        NumberKind.Float => IsComplex ? $"complex{2 * Bits}" : $"float{Bits}",
        NumberKind.BrainFloat => "bfloat16",
        _ => $"float8 {Kind}",
    };

    /// <summary>Converts the bytes, which it may reorder, and which for doubles may be the values' own.</summary>
    public void Decode(Span<byte> bytes, Span<double> values)
    {
        bool isForeignOrder = BigEndian == BitConverter.IsLittleEndian;
        if (isForeignOrder)
            ReverseEachValue(bytes);

        switch (Kind, Size)
        {
            case (NumberKind.Float, 8): MemoryMarshal.Cast<byte, double>(bytes).CopyTo(values); break;
            case (NumberKind.Float, 4): Widen<float>(bytes, values); break;
            case (NumberKind.Float, 2): Widen<Half>(bytes, values); break;
            case (NumberKind.Signed, 1): Widen<sbyte>(bytes, values); break;
            case (NumberKind.Signed, 2): Widen<short>(bytes, values); break;
            case (NumberKind.Signed, 4): Widen<int>(bytes, values); break;
            case (NumberKind.Signed, 8): Widen<long>(bytes, values); break;
            case (NumberKind.Unsigned, 1): Widen<byte>(bytes, values); break;
            case (NumberKind.Unsigned, 2): Widen<ushort>(bytes, values); break;
            case (NumberKind.Unsigned, 4): Widen<uint>(bytes, values); break;
            case (NumberKind.Unsigned, 8): Widen<ulong>(bytes, values); break;
            default: DecodeBits(bytes, values); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen<T>(ReadOnlySpan<byte> bytes, Span<double> values)
        where T : unmanaged, INumberBase<T>
    {
        ReadOnlySpan<T> items = MemoryMarshal.Cast<byte, T>(bytes);
        for (int i = 0; i < values.Length; i++)
            values[i] = double.CreateTruncating(items[i]);
    }

    /// <summary>For the kinds that are no numeric type of .NET.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DecodeBits(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        ReadOnlySpan<ushort> words = MemoryMarshal.Cast<byte, ushort>(bytes);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Kind switch
            {
                NumberKind.BrainFloat => BitConverter.Int32BitsToSingle(words[i] << 16),
                NumberKind.E5M2 => (double)BitConverter.UInt16BitsToHalf((ushort)(bytes[i] << 8)),
                NumberKind.E4M3 => DecodeE4M3(bytes[i]),
                _ => bytes[i] == 0 ? 0 : 1,
            };
        }
    }

    private static double DecodeE4M3(byte bits)
    {
        const int SignMask = 0b1_0000_000;
        const int ExponentMask = 0b0_1111_000;
        const int FractionMask = 0b0_0000_111;
        const int FractionBits = 3;
        const int ExponentBias = 7;

        int exponent = (bits & ExponentMask) >> FractionBits;
        int fraction = bits & FractionMask;

        // A subnormal has no leading one, and the scale of the exponent 1.
        int significand = exponent == 0 ? 2 * fraction : (1 << FractionBits) + fraction;
        bool isNaN = (bits & ~SignMask) == (ExponentMask | FractionMask);
        double magnitude = isNaN ? double.NaN : Math.ScaleB(significand, exponent - ExponentBias - FractionBits);
        return (bits & SignMask) == 0 ? magnitude : -magnitude;
    }

    private void ReverseEachValue(Span<byte> bytes)
    {
        switch (Size)
        {
            case sizeof(short):
                Span<short> shorts = MemoryMarshal.Cast<byte, short>(bytes);
                BinaryPrimitives.ReverseEndianness(shorts, shorts);
                break;
            case sizeof(int):
                Span<int> ints = MemoryMarshal.Cast<byte, int>(bytes);
                BinaryPrimitives.ReverseEndianness(ints, ints);
                break;
            case sizeof(long):
                Span<long> longs = MemoryMarshal.Cast<byte, long>(bytes);
                BinaryPrimitives.ReverseEndianness(longs, longs);
                break;
        }
    }
}
