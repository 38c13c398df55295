using System.Text;

namespace NormBound.Formats;

/// <summary>Recognises a file by its content, opens what it is packed in, and reads up to the matrix's first entry.</summary>
internal static class FormatDetector
{
    private const string ConvertMat = "a MATLAB .mat file, which is not read. Convert it in Python: A = scipy.io.loadmat(file)['A'], then scipy.io.mmwrite('A.mtx', A); or in MATLAB: writematrix(A, 'A.csv').";

    public static MatrixData Locate(Source source)
    {
        ReadOnlySpan<byte> head = source.Head;
        if (head.IsEmpty)
            throw source.Fail(null, "the file is empty. Check what wrote it.");
        if (head is [0x1F, 0x8B, ..] && !Safetensors.Recognises(head))
            return Locate(Gunzip(source));

        MatrixData data = Safetensors.Recognises(head) ? Safetensors.Locate(source)
            : head is [0x50, 0x4B, 3, 4, ..] or [0x50, 0x4B, 5, 6, ..] ? ZipReader.Locate(source)
            : TarArchive.Recognises(head) ? TarArchive.Locate(source)
            : LocateSingle(source);
        if (source.Input.Options.Convolution is not null && data is not KernelData)
            throw data.Source.Fail(null, "--conv needs a real 4-D array (out, in, height, width) in a NumPy or safetensors file, and this is not one. Drop --conv.");
        return data;
    }

    public static Source Gunzip(Source source) => source.Unpack(new CheckedGzipStream(source), ", through gzip");

    private static MatrixData LocateSingle(Source source)
    {
        if (Foreign(source.Head, source.Name) is string remedy)
            throw source.Fail(null, "this is " + remedy);
        if (source.Input.Options.Name is not null && !source.IsMember)
            throw source.Fail(null, "--name chooses an array of an archive, and this file holds only one matrix. Drop --name.");
        if (NumPyArray.Recognises(source.Head))
            return NumPyArray.ReadHeader(source).AsMatrix();

        Source text = LineReader.AsUtf8(source);
        if (text.Head.Contains((byte)0))
            throw source.Fail($"byte {text.Head.IndexOf((byte)0)}", "this is binary data in no known format. Save it as Matrix Market, .npy, .npz, safetensors or CSV.");
        string[] lines = Encoding.Latin1.GetString(text.Head).TrimStart('ï', '»', '¿').Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (IsHarwellBoeing(lines))
            throw source.Fail(null, "this is a Harwell-Boeing or Rutherford-Boeing file, which is not read. Download the Matrix Market version, or convert it in Python: scipy.io.mmwrite('A.mtx', scipy.io.hb_read(file)).");

        // Without its banner, a list of entries would pass for a table of three columns.
        bool isMatrixMarket = lines.TakeWhile(line => line[0] is '%' or '#').Any(MatrixMarketHeader.IsMeantAsBanner)
            || (lines.Length > 0 && MatrixMarketHeader.IsMeantAsBanner(lines[0])) || HasExtension(source.Name, ".mtx", ".mtx.gz");
        return isMatrixMarket ? MatrixMarket.Locate(text) : new DelimitedText(text);
    }

    private static bool HasExtension(string name, params string[] extensions) => extensions.Any(extension => name.EndsWith(extension, StringComparison.OrdinalIgnoreCase));

    // The third line starts with a type such as RUA, and the fourth holds Fortran formats.
    private static bool IsHarwellBoeing(string[] lines) => lines.Skip(1).Take(2).Zip(lines.Skip(2)).Any(pair =>
        pair.First.ToUpperInvariant() is ['R' or 'C' or 'P' or 'I' or 'Q', 'S' or 'U' or 'H' or 'Z' or 'R', 'A' or 'E', ' ', ..] && pair.Second[0] == '(');

    private static string? Foreign(ReadOnlySpan<byte> head, string name) => head switch
    {
        _ when head.StartsWith("MATLAB "u8) && head.IndexOf("MAT-file"u8) is > 0 and < 20 => ConvertMat,
        _ when head.StartsWith("Octave-1-"u8) || (HasExtension(name, ".mat") && head.Contains((byte)0)) => ConvertMat,
        [0x89, 0x48, 0x44, 0x46, ..] => "an HDF5 file, which is not read. Load the array with h5py and save it with numpy.save.",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel .xls workbook, which is not read. Save the sheet as CSV.",
        [0x80, >= 2 and <= 5, ..] => "a Python pickle, which is never loaded because it can run code. Save the array with numpy.save, or as safetensors.",
        [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] or [0xFD, 0x37, 0x7A, 0x58, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..] or [0x37, 0x7A, 0xBC, 0xAF, ..] =>
            "compressed with bzip2, xz, zstd or 7-Zip. Unpack it, or pipe it in and give - as the file.",
        _ when head.StartsWith("version https://git-lfs"u8) => "a Git LFS pointer, not the data. Run git lfs pull.",
        _ => null,
    };
}
