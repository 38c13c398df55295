using System.IO.Compression;
using System.IO.Hashing;

namespace NormBound.Formats;

/// <summary>A zip archive, read in place: NumPy's .npz, SciPy's sparse .npz, or any other matrix file that was zipped.</summary>
internal sealed class ZipReader
{
    private readonly Source source;
    private readonly long archiveLength;
    private readonly ZipArchiveEntry[] entries;

    private ZipReader(Source source)
    {
        this.source = source;

        // A zip's directory is at its end, so a pipe has to be held whole.
        Stream? file = source.Seekable;
        if (file is null && source.Input.Options.Streaming)
            throw source.Fail(null, "a zip archive cannot be streamed from a pipe or from inside another archive. Give it as a file.");
        if (file is null)
            Checked(() => source.CopyTo(file = new MemoryStream()));
        archiveLength = file!.Length;
        ZipArchiveEntry[] found = [];
        Checked(() => found = [.. new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true).Entries]);
        entries = found;
    }

    public static MatrixData Locate(Source source)
    {
        var zip = new ZipReader(source);
        string? wanted = source.Input.Options.Name;
        if (zip.entries.Any(entry => entry.FullName is "xl/workbook.xml" or "xl/workbook.bin" or "content.xml"))
            throw source.Fail(null, "this is an .xlsx or .ods workbook, which is not read. Save the sheet as CSV.");
        if (zip.entries.Any(entry => entry.Name == "data.pkl"))
            throw source.Fail(null, "this is a PyTorch checkpoint, a pickle, which is never loaded because it can run code. Save it as safetensors, or one tensor with numpy.save.");
        if (SciPySparse.Recognises(zip))
            return wanted is null ? new SciPySparse(zip, source) : throw source.Fail(null, "this is one SciPy sparse matrix, so --name would pick only a part of it. Drop --name.");

        HashSet<string> offered = [.. Members.Candidates([.. zip.entries.Select(entry => entry.FullName)])];
        ZipArchiveEntry[] candidates = [.. zip.entries.Where(entry => offered.Contains(entry.FullName) || (wanted is not null && Members.Matches(entry.FullName, wanted)))];
        ZipArchiveEntry chosen = wanted is null && candidates.Where(entry => Members.IsMain(entry.FullName)).ToArray() is [var main]
            ? main
            : candidates[Members.Choose(source, [.. candidates.Select(entry => entry.FullName)], wanted, Members.Matches)];
        return FormatDetector.Locate(zip.Open(chosen));
    }

    public bool HasArray(string name) => entries.Any(entry => entry.FullName == name + ".npy");

    public Tensor OpenArray(string name) => NumPyArray.ReadHeader(Open(
        entries.FirstOrDefault(entry => entry.FullName == name + ".npy")
        ?? throw source.Fail(null, $"the sparse matrix lacks its array '{name}'. Save it again with scipy.sparse.save_npz.")));

    private Source Open(ZipArchiveEntry entry)
    {
        if (entry.IsEncrypted)
            throw source.Fail(null, "the archive is encrypted. Unpack it first.");
        Stream content = Stream.Null;
        Checked(() => content = entry.Open());

        // Only a member that is stored as it is can be trusted about its length. The framework does not check the CRC.
        bool isStored = entry.Length == entry.CompressedLength && entry.Length >= 0 && entry.Length <= archiveLength;
        var checksum = new Crc32();
        return source.Unpack(content, $", {Quote(entry.FullName, 100)} in a zip archive", entry.FullName, isStored ? entry.Length : null, checksum, () =>
        {
            if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
                throw source.Fail($"member {Quote(entry.FullName, 100)}", "the checksum is wrong, so the archive is damaged. Copy or save it again.");
        });
    }

    private void Checked(Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception) when (exception is InvalidDataException or ArgumentException or NotSupportedException or IOException and not MatrixFileException)
        {
            throw source.Fail(null, $"the zip archive cannot be read. {exception.Message} Copy or save it again.", exception);
        }
    }
}
