using System.IO.Compression;
using System.IO.Hashing;

namespace NormBound.Formats;

/// <summary>A zip archive, read in place. NumPy's and SciPy's .npz and Excel's .xlsx are such archives too.</summary>
internal sealed class ZipReader
{
    private readonly long archiveLength;
    private readonly ZipArchiveEntry[] entries;

    public ZipReader(Source source)
    {
        // The directory is at the end, so a pipe has to be held whole.
        Source = HeldCopy.ForSeeking(source);
        Stream file = Source.Seekable!;
        archiveLength = file.Length;
        entries = LibraryFailure.Checked(
            () => new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true).Entries.ToArray(), Unreadable);
    }

    public Source Source { get; }

    public IEnumerable<string> Paths => entries.Select(PathOf);

    // An archive starts with its first member or, if it is empty, with the end of its directory.
    public static bool Recognises(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    public bool Has(string path) => Paths.Contains(path);

    /// <summary>Finds the matrix among the members.</summary>
    public MatrixData Locate()
    {
        var members = new Members(Source, Paths);
        if (Listing.IsWanted(Source))
            return members.List();

        ChosenMember chosen = members.Choose();
        members.Review(chosen.Path);

        MatrixData data = FormatDetector.Locate(Open(chosen));
        members.ReviewNeighbours(data, chosen.Path);
        return data;
    }

    /// <summary>Opens a member that is a part of a format. There must be one.</summary>
    public Source OpenPart(string path) => Open(new ChosenMember(path, new WantedName(null)));

    // Some programs on Windows write backslashes, against the format's rule.
    private static string PathOf(ZipArchiveEntry entry) => entry.FullName.Replace('\\', '/');

    private Source Open(ChosenMember member)
    {
        ZipArchiveEntry[] found = [.. entries.Where(entry => PathOf(entry) == member.Path)];
        if (found is not [ZipArchiveEntry entry])
            throw Source.Fail(null, $"two members are named {Names.QuotePath(member.Path)}. Unpack the archive first.");
        if (entry.IsEncrypted)
            throw Source.Fail(null, "the archive is encrypted. Unpack it first.");
        Stream content = LibraryFailure.Checked(entry.Open, Unreadable);

        // Only a member that is stored as it is can be trusted about its length.
        bool isStored = entry.Length == entry.CompressedLength && entry.Length >= 0 && entry.Length <= archiveLength;
        var checksum = new Crc32();
        var packing = new Packing($", {Names.QuotePath(entry.FullName)} in a zip archive")
        {
            Member = member,
            Length = isStored ? entry.Length : null,
            Digest = checksum,
            Verify = () => Verify(entry, checksum),
            Reopen = () => Open(member),
        };
        return Source.Unpack(content, packing);
    }

    // The framework does not check the CRC.
    private void Verify(ZipArchiveEntry entry, Crc32 checksum)
    {
        string place = $"member {Names.QuotePath(entry.FullName)}";
        if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            throw Source.Fail(place, "the checksum is wrong, so the archive is damaged. Copy or save it again.");
    }

    private MatrixFileException Unreadable(Exception exception) => Source.Fail(
        null, $"the zip archive cannot be read. {exception.Message} Copy it again, or unpack it.", exception);
}
