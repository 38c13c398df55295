using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace NormBound.Formats;

/// <summary>
/// The header of a .npy file, versions 1 to 3: a Python dictionary that is parsed, never evaluated. It reads like
/// <c>{'descr': '&lt;f8', 'fortran_order': False, 'shape': (3, 4), }</c>.
/// </summary>
internal static partial class NumPyArray
{
    // The file starts with a signature, two bytes for the version, and the header's length.
    private const int VersionOffset = 6;
    private const int LengthOffset = 8;

    private const int LongestQuotedHeader = 100;

    public static bool Recognises(ReadOnlySpan<byte> head) => head is [0x93, ..] && head[1..].StartsWith("NUMPY"u8);

    public static Tensor ReadHeader(Source source)
    {
        if (!Recognises(source.Head))
            throw source.Fail(null, "this is not a NumPy array. Save the file again.");

        byte[] header = source.TakeHeader(ReadHeaderLength(source), Limits.NumPyHeaderBytes);
        return Parse(source, Encoding.UTF8.GetString(header).TrimEnd(' ', '\n', '\r', '\t', '\0'));
    }

    private static uint ReadHeaderLength(Source source)
    {
        byte[] preamble = source.Take(LengthOffset, "its header");
        byte major = preamble[VersionOffset];
        byte minor = preamble[VersionOffset + 1];
        return major switch
        {
            1 => BinaryPrimitives.ReadUInt16LittleEndian(source.Take(sizeof(ushort), "its header")),
            2 or 3 => BinaryPrimitives.ReadUInt32LittleEndian(source.Take(sizeof(uint), "its header")),
            _ => throw UnknownVersion(source, major, minor),
        };
    }

    private static Tensor Parse(Source source, string header)
    {
        string plain = string.Concat(header.Replace('"', '\'').Split(' ', '\n', '\r', '\t'));
        if (plain.Contains("'descr':[", StringComparison.Ordinal))
            throw source.Fail(null, "the array has named fields. Save a plain array of numbers instead.");

        GroupCollection keys = ThreeKeys().Match(plain).Groups;
        CaptureCollection sides = keys["side"].Captures;
        bool hasEachKey = keys["descr"].Success && keys["order"].Success && keys["shape"].Success;
        if (!hasEachKey || sides.Count > Tensor.MostDimensions)
            throw Malformed(source, header);

        ElementType type = NumPyType.Parse(source, keys["descr"].Value);
        long[] shape = [.. sides.Select(side => long.Parse(side.Value, CultureInfo.InvariantCulture))];
        return new Tensor(source, "NumPy", type, shape, fortranOrder: keys["order"].Value == "True", endsSource: true);
    }

    // Python 2 marks its Unicode strings with u, and its long integers with L.
    [GeneratedRegex(
        @"^\{((u?'descr':u?'(?<descr>[^']*)'"
        + "|u?'fortran_order':(?<order>True|False)"
        + @"|u?'shape':(?<shape>\(((?<side>[0-9]{1,18})L?(,|(?=\))))*\))),?){3}\}$")]
    private static partial Regex ThreeKeys();

    private static MatrixFileException Malformed(Source source, string header) => source.Fail(
        "header",
        $"{Quote(header, LongestQuotedHeader)} is not a NumPy header with a descr, a fortran_order and a shape. "
        + "Save the file again.");

    private static MatrixFileException UnknownVersion(Source source, byte major, byte minor) => source.Fail(
        $"byte {VersionOffset}",
        $"version {major}.{minor} of the .npy format is not known. Save it as version 1, 2 or 3.");
}
