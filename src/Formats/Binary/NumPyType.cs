using System.Globalization;

namespace NormBound.Formats;

/// <summary>The "descr" of a .npy header: a byte order, a letter for the kind, and a size, as in "&lt;f8".</summary>
internal static class NumPyType
{
    /// <summary>NumPy and h5py save the narrow floats of JAX and TensorFlow without saying which they are.</summary>
    public const string Untyped = "its elements are bytes of no type, which is how bfloat16 and float8 are saved. "
        + "If it is bfloat16, load it in Python, and save A.view(ml_dtypes.bfloat16).astype('float32')";

    // Keeps the size of a string, in bytes, far from overflowing.
    private const int TextLengthLimit = 1 << 20;

    // The kind 'U' counts characters of UTF-32, where the others count bytes.
    private const int BytesPerCharacter = 4;

    public static ElementType Parse(Source source, string descr)
    {
        bool bigEndian = descr.StartsWith('>');
        string code = descr.TrimStart('<', '>', '|', '=');
        char kind = code.FirstOrDefault();
        _ = int.TryParse(code.AsSpan(Math.Min(1, code.Length)), CultureInfo.InvariantCulture, out int size);
        return (kind, size) switch
        {
            ('b', 1) or ('?', 0 or 1) => new(NumberKind.Boolean, 1),
            ('i', 1 or 2 or 4 or 8) => new(NumberKind.Signed, size, BigEndian: bigEndian),
            ('u', 1 or 2 or 4 or 8) => new(NumberKind.Unsigned, size, BigEndian: bigEndian),
            ('f', 2 or 4 or 8) => new(NumberKind.Float, size, BigEndian: bigEndian),
            ('c', 8 or 16) => new(NumberKind.Float, size / 2, IsComplex: true, bigEndian),
            ('S', > 0 and < TextLengthLimit) => new(NumberKind.Text, size),
            ('U', > 0 and < TextLengthLimit) => new(NumberKind.Text, BytesPerCharacter * size),
            ('O', _) => throw PickledObjects(source),
            ('f', 12 or 16) or ('c', 24 or 32) => throw LongDoubles(source),
            ('V', 1 or 2) => throw source.Fail(null, $"{Untyped}."),
            _ => throw NotANumber(source, descr),
        };
    }

    private static MatrixFileException PickledObjects(Source source) => source.Fail(
        null,
        "the array holds pickled Python objects, which are never loaded because they can run code. "
        + "Save numbers with astype(float) or astype(complex), or a sparse matrix with scipy.sparse.save_npz.");

    private static MatrixFileException LongDoubles(Source source) => source.Fail(
        null,
        "the array holds long doubles, whose layout depends on the machine that wrote them. "
        + "Convert it with astype(float) or astype(complex).");

    private static MatrixFileException NotANumber(Source source, string descr) => source.Fail(
        null, $"the type {Quote(descr)} is not a type of number. Convert the array with astype(float) before saving.");
}
