using PureHDF;

namespace NormBound.Formats;

/// <summary>The types of HDF5 that are numbers as other formats know them. HDF5 can describe many more.</summary>
internal static class Hdf5Types
{
    private const ulong BigEndian = 1;

    // The normalisation of a mantissa whose leading one is not stored.
    private const ulong ImpliedOne = 2;

    private static readonly string[] RealNames = ["r", "re", "real"];
    private static readonly string[] ImaginaryNames = ["i", "im", "imag", "imaginary"];

    /// <summary>The type, or null if it is none that is read.</summary>
    /// <param name="type">The public view of the type.</param>
    /// <param name="message">The datatype message behind it.</param>
    public static ElementType? Of(IH5DataType type, Hdf5Internals message) => type.Class switch
    {
        H5DataTypeClass.FixedPoint => Integer(type, message),
        H5DataTypeClass.FloatingPoint => Float(type.Size, message),
        H5DataTypeClass.Enumerated => Boolean(type, message["Properties"].Items[0]),

        // PyTables writes a Boolean as a field of eight bits.
        H5DataTypeClass.BitField when type.Size == 1 => new ElementType(NumberKind.Unsigned, 1),
        H5DataTypeClass.Compound => Complex(type, message["Properties"].Items),
        _ => null,
    };

    private static bool FillsItsBytes(Hdf5Internals bits, int size) =>
        bits["BitOffset"].Number == 0 && bits["BitPrecision"].Number == 8ul * (ulong)size;

    private static ElementType? Integer(IH5DataType type, Hdf5Internals message)
    {
        if (type.Size is not (1 or 2 or 4 or 8) || !FillsItsBytes(message["Properties"].Items[0], type.Size))
            return null;
        NumberKind kind = type.FixedPoint.IsSigned ? NumberKind.Signed : NumberKind.Unsigned;
        return new ElementType(kind, type.Size, BigEndian: message["BitField"]["ByteOrder"].Number == BigEndian);
    }

    private static ElementType? Float(int size, Hdf5Internals message)
    {
        Hdf5Internals bits = message["Properties"].Items[0];
        Hdf5Internals flags = message["BitField"];
        ulong mantissa = bits["MantissaSize"].Number;
        ulong exponent = bits["ExponentSize"].Number;
        bool isLaidOutAsUsual = FillsItsBytes(bits, size)
            && bits["MantissaLocation"].Number == 0
            && bits["ExponentLocation"].Number == mantissa
            && flags["SignLocation"].Number == mantissa + exponent
            && flags["MantissaNormalization"].Number == ImpliedOne
            && flags["ByteOrder"].Number <= BigEndian;

        NumberKind? kind = (size, exponent, mantissa, bits["ExponentBias"].Number) switch
        {
            (8, 11, 52, 1023) or (4, 8, 23, 127) or (2, 5, 10, 15) => NumberKind.Float,
            (2, 8, 7, 127) => NumberKind.BrainFloat,
            _ => null,
        };
        if (!isLaidOutAsUsual || kind is null)
            return null;
        return new ElementType(kind.Value, size, BigEndian: flags["ByteOrder"].Number == BigEndian);
    }

    /// <summary>h5py writes a Boolean as an enumeration of FALSE and TRUE.</summary>
    private static ElementType? Boolean(IH5DataType type, Hdf5Internals members)
    {
        bool isBoolean = type.Size == 1
            && members["Names"].Value is string[] and ["FALSE", "TRUE"]
            && members["Values"].Value is byte[][] and [[0], [1]];
        return isBoolean ? new ElementType(NumberKind.Boolean, 1) : null;
    }

    /// <summary>By convention a complex number is a pair of like members, with names such as r and i.</summary>
    private static ElementType? Complex(IH5DataType type, Hdf5Internals[] members)
    {
        if (type.Compound.Members is not [CompoundMember real, CompoundMember imaginary])
            return null;

        ElementType? part = Of(real.Type, members[0]["MemberTypeMessage"]);
        bool areAlike = part is { IsComplex: false } && part == Of(imaginary.Type, members[1]["MemberTypeMessage"]);
        bool areAdjacent = real.Offset == 0 && imaginary.Offset == real.Type.Size && type.Size == 2 * real.Type.Size;
        bool areNamed = RealNames.Contains(real.Name.ToLowerInvariant())
            && ImaginaryNames.Contains(imaginary.Name.ToLowerInvariant());
        return areAlike && areAdjacent && areNamed ? part! with { IsComplex = true } : null;
    }
}
