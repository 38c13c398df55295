using System.Globalization;
using System.Runtime.InteropServices;
using PureHDF;

namespace NormBound.Formats;

/// <summary>
/// The attributes of a group or a dataset. The library reads them by reflection, so each type that is asked for here
/// must also be in the tool's PureHDF.rd.xml.
/// </summary>
internal sealed class Hdf5Attributes(Hdf5File file, IH5Object item)
{
    public bool Has(string name) => file.Checked(() => item.AttributeExists(name));

    public bool IsFloat(string name) => Read(name, found => found.Type.Class == H5DataTypeClass.FloatingPoint, false);

    /// <summary>The attribute's text; empty if it has none.</summary>
    public string Text(string name) => Read(name, TextOf, "");

    /// <summary>The attribute's numbers, or the one that its text spells.</summary>
    public double[] Numbers(string name) => Read(name, NumbersOf, []);

    private static string TextOf(IH5Attribute attribute)
    {
        bool isText = attribute.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength;
        bool isOne = attribute.Space.Type != H5DataspaceType.Null && attribute.Space.Dimensions.All(side => side == 1);
        return isText && isOne ? attribute.Read<string>().TrimEnd('\0') : "";
    }

    private static double[] NumbersOf(IH5Attribute attribute)
    {
        IH5DataType type = attribute.Type;
        NumberKind? kind = type.Class switch
        {
            H5DataTypeClass.FloatingPoint => NumberKind.Float,
            H5DataTypeClass.FixedPoint => type.FixedPoint.IsSigned ? NumberKind.Signed : NumberKind.Unsigned,
            _ => null,
        };
        if (kind is null || attribute.Space.Type == H5DataspaceType.Null)
            return double.TryParse(TextOf(attribute), CultureInfo.InvariantCulture, out double spelt) ? [spelt] : [];

        Span<byte> bytes = type.Size switch
        {
            sizeof(ulong) => MemoryMarshal.AsBytes(attribute.Read<ulong[]>().AsSpan()),
            sizeof(uint) => MemoryMarshal.AsBytes(attribute.Read<uint[]>().AsSpan()),
            sizeof(ushort) => MemoryMarshal.AsBytes(attribute.Read<ushort[]>().AsSpan()),
            sizeof(byte) => attribute.Read<byte[]>(),
            _ => [],
        };
        double[] values = new double[bytes.Length / type.Size];
        new ElementType(kind.Value, type.Size).Decode(bytes, values);
        return values;
    }

    private T Read<T>(string name, Func<IH5Attribute, T> read, T otherwise) =>
        Has(name) ? file.Checked(() => read(item.Attribute(name))) : otherwise;
}
