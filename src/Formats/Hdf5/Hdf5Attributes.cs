using System.Globalization;
using PureHDF;

namespace NormBound.Formats;

/// <summary>
/// The attributes of a group or a dataset. Numbers are decoded as a dataset's are. The library reads text by
/// reflection, for which the tool has an entry in its PureHDF.rd.xml.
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
        Hdf5Internals message = new Hdf5Internals(attribute)["Message"];
        ElementType? type = Hdf5Types.Of(attribute.Type, message["Datatype"]);
        if (type is null || attribute.Space.Type == H5DataspaceType.Null)
            return double.TryParse(TextOf(attribute), CultureInfo.InvariantCulture, out double spelt) ? [spelt] : [];

        byte[] bytes = ((Memory<byte>)message["InputData"].Value!).ToArray();
        double[] values = new double[bytes.Length / type.Size];
        type.Decode(bytes, values);
        return values;
    }

    private T Read<T>(string name, Func<IH5Attribute, T> read, T otherwise) =>
        Has(name) ? file.Checked(() => read(item.Attribute(name))) : otherwise;
}
