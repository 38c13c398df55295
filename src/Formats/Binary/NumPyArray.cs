using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace NormBound.Formats;

/// <summary>The header of a .npy file, versions 1 to 3: a Python dictionary that is parsed, never evaluated.</summary>
internal sealed class NumPyArray(Source source, string text)
{
    private int position;

    public static bool Recognises(ReadOnlySpan<byte> head) => head is [0x93, ..] && head[1..].StartsWith("NUMPY"u8);

    public static Tensor ReadHeader(Source source)
    {
        if (!Recognises(source.Head))
            throw source.Fail(null, "this is not a NumPy array. Save the file again.");
        byte[] preamble = source.Take(8, "its header");
        if (preamble[6] is < 1 or > 3)
            throw source.Fail("byte 6", $"version {preamble[6]}.{preamble[7]} of the .npy format is not known. Save it as version 1, 2 or 3.");
        uint length = preamble[6] == 1
            ? BinaryPrimitives.ReadUInt16LittleEndian(source.Take(2, "its header"))
            : BinaryPrimitives.ReadUInt32LittleEndian(source.Take(4, "its header"));
        if (length > Limits.NumPyHeaderBytes)
            throw source.Fail("byte 8", $"a header of {length} bytes is past the limit of {Limits.NumPyHeaderBytes}. Check that the file is whole.");
        return new NumPyArray(source, Encoding.UTF8.GetString(source.Take((int)length, "the end of its header"))).Parse();
    }

    private Tensor Parse()
    {
        (ElementType? type, bool? fortranOrder, long[]? shape) = (null, null, null);
        Expect("{");
        while (!Accept("}"))
        {
            string key = ReadString();
            Expect(":");
            if (key == "descr" && type is null)
                type = Accept("[") ? throw source.Fail(null, "the array has named fields. Save a plain array of numbers instead.") : ParseType(ReadString());
            else if (key == "fortran_order" && fortranOrder is null)
                fortranOrder = Accept("True") || (Accept("False") ? false : throw Malformed());
            else if (key == "shape" && shape is null)
                shape = ReadShape();
            else
                throw Malformed();
            Accept(",");
        }

        return type is null || fortranOrder is null || shape is null || !text.AsSpan(position).Trim(" \n\r\t\0").IsEmpty
            ? throw Malformed()
            : new Tensor(source, "NumPy", type, shape, fortranOrder.Value, endsSource: true);
    }

    private ElementType ParseType(string descr)
    {
        string code = descr.TrimStart('<', '>', '|', '=');
        bool bigEndian = descr.StartsWith('>');
        int size = code == "?" ? 1 : int.TryParse(code.AsSpan(Math.Min(1, code.Length)), NumberStyles.None, CultureInfo.InvariantCulture, out int bytes) ? bytes : 0;
        return (code.FirstOrDefault(), size) switch
        {
            ('b' or '?', 1) => new(NumberKind.Boolean, 1),
            ('i', 1 or 2 or 4 or 8) => new(NumberKind.Signed, size, BigEndian: bigEndian),
            ('u', 1 or 2 or 4 or 8) => new(NumberKind.Unsigned, size, BigEndian: bigEndian),
            ('f', 2 or 4 or 8) => new(NumberKind.Float, size, BigEndian: bigEndian),
            ('c', 8 or 16) => new(NumberKind.Float, size / 2, IsComplex: true, bigEndian),
            ('S' or 'U', > 0 and < 1 << 20) => new(NumberKind.Text, code[0] == 'U' ? 4 * size : size),
            ('O', _) => throw source.Fail(null, "the array holds pickled Python objects, which are never loaded because they can run code. Save numbers with astype(float), or a sparse matrix with scipy.sparse.save_npz."),
            ('f', 12 or 16) or ('c', 24 or 32) => throw source.Fail(null, "the array holds long doubles, whose layout depends on the machine that wrote them. Convert it with astype(float) or astype(complex)."),
            _ => throw source.Fail(null, $"the type {Quote(descr)} is not a type of number. Convert the array with astype(float) before saving."),
        };
    }

    private long[] ReadShape()
    {
        Expect("(");
        var sides = new List<long>();
        while (!Accept(")"))
        {
            int digits = text.AsSpan(position).IndexOfAnyExceptInRange('0', '9');
            if (digits <= 0 || sides.Count == 64 || !long.TryParse(text.AsSpan(position, digits), CultureInfo.InvariantCulture, out long side))
                throw Malformed();
            sides.Add(side);
            position += digits;

            // Python 2 marks its long integers.
            Accept("L");
            if (!Accept(",") && !text.AsSpan(position).StartsWith(')'))
                throw Malformed();
        }

        return [.. sides];
    }

    private string ReadString()
    {
        Accept("u");
        char quote = Accept("'") ? '\'' : Accept("\"") ? '"' : throw Malformed();
        int start = position, end = text.IndexOf(quote, start);
        position = end + 1;
        return end < 0 ? throw Malformed() : text[start..end];
    }

    private bool Accept(string token)
    {
        while (position < text.Length && char.IsWhiteSpace(text[position]))
            position++;
        bool found = text.AsSpan(position).StartsWith(token);
        position += found ? token.Length : 0;
        return found;
    }

    private void Expect(string token)
    {
        if (!Accept(token))
            throw Malformed();
    }

    private MatrixFileException Malformed() =>
        source.Fail("header", $"{Quote(text.TrimEnd(), 100)} is not a NumPy header with a descr, a fortran_order and a shape. Save the file again.");
}
