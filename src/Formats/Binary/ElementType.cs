using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NormBound.Formats;

/// <summary>How a number is encoded.</summary>
internal enum NumberKind
{
    Boolean,
    Signed,
    Unsigned,
    Float,

    /// <summary>The upper half of a float.</summary>
    BrainFloat,

    /// <summary>Eight bits with five of exponent: the upper half of a half.</summary>
    E5M2,

    /// <summary>Eight bits with four of exponent, and no infinity.</summary>
    E4M3,

    /// <summary>Letters, which only name the layout of a sparse matrix.</summary>
    Text,
}

/// <summary>The type of a binary array. <paramref name="Size"/> is the bytes of one real value, of which a complex entry has two.</summary>
internal sealed record ElementType(NumberKind Kind, int Size, bool IsComplex = false, bool BigEndian = false)
{
    public bool FitsSingle => Size <= 2 || (Kind, Size) == (NumberKind.Float, 4);

    public override string ToString() => Kind switch
    {
        NumberKind.Boolean => "bool",
        NumberKind.Signed => $"int{8 * Size}",
        NumberKind.Unsigned => $"uint{8 * Size}",
        NumberKind.Float => IsComplex ? $"complex{16 * Size}" : $"float{8 * Size}",
        NumberKind.BrainFloat => "bfloat16",
        _ => $"float8 {Kind}",
    };

    /// <summary>Converts the bytes, which it may reorder, and which for doubles may be the values' own.</summary>
    public void Decode(Span<byte> bytes, Span<double> values)
    {
        if (BigEndian == BitConverter.IsLittleEndian)
            Swap(bytes);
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

    private static double E4M3(byte bits)
    {
        int exponent = (bits >> 3) & 15, fraction = bits & 7;
        double magnitude = (bits & 127) == 127 ? double.NaN : Math.ScaleB(exponent == 0 ? 2 * fraction : 8 + fraction, exponent - 10);
        return bits < 128 ? magnitude : -magnitude;
    }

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
                NumberKind.E4M3 => E4M3(bytes[i]),
                _ => bytes[i] == 0 ? 0 : 1,
            };
        }
    }

    private void Swap(Span<byte> bytes)
    {
        if (Size == 2)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, short>(bytes), MemoryMarshal.Cast<byte, short>(bytes));
        else if (Size == 4)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(bytes), MemoryMarshal.Cast<byte, int>(bytes));
        else if (Size == 8)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(bytes), MemoryMarshal.Cast<byte, long>(bytes));
    }
}
