using System.Diagnostics.CodeAnalysis;
using System.Formats.Tar;

namespace NormBound.Formats;

/// <summary>Finds the matrix in a tar archive, in place. Nothing is extracted, and links are not followed.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The reader leaves its stream open, and holds nothing else.")]
internal sealed class TarArchive(Source source, Func<string, ChosenMember?> match)
{
    private const int HeaderBytes = 512;
    private const int SignatureOffset = 257;

    private readonly TarReader reader = new(source, leaveOpen: true);
    private readonly List<string> paths = [];
    private MatrixData? matrix;

    // A text could hold the signature by chance, but no zero byte.
    public static bool Recognises(ReadOnlySpan<byte> head) =>
        head.Length >= HeaderBytes
        && head[SignatureOffset..].StartsWith("ustar"u8)
        && head[..HeaderBytes].Contains((byte)0);

    public static MatrixData Locate(Source source)
    {
        if (Listing.IsWanted(source))
        {
            var whole = new TarArchive(source, _ => null);
            whole.NextMatch();
            return new Members(source, whole.paths).List();
        }

        // A pipe has one chance, so there the first member that fits at all is taken.
        var archive = new TarArchive(source, path => Members.Match(source.Wanted, path, exactly: source.CanReread));
        Source? member = archive.OpenMatch();
        if (member is not null)
        {
            archive.matrix = FormatDetector.Locate(member);
            return archive.matrix;
        }

        // Which member fits best shows only at the end, so the archive is read again.
        var members = new Members(source, archive.paths);
        ChosenMember chosen = members.Choose();
        if (!source.CanReread)
            throw NeedsSecondPass(source, chosen);
        MatrixData data = FormatDetector.Locate(Reopen(source, chosen));
        members.ReviewNeighbours(data, chosen.Path);
        return data;
    }

    private static Source Reopen(Source source, ChosenMember chosen)
    {
        var archive = new TarArchive(source.Reread(), path => path == chosen.Path ? chosen : null);
        return archive.OpenMatch() ?? throw source.Input.Changed();
    }

    private static MatrixFileException NeedsSecondPass(Source source, ChosenMember chosen)
    {
        WantedName inside = chosen.Inside;
        string name = inside.MustMatch ? inside.Prefix + inside.Text : source.Wanted.Prefix + chosen.Path;
        return source.Fail(
            null, $"finding its matrix would take a second pass. Choose it with --name: {Names.QuoteName(name)}.");
    }

    private Source? OpenMatch()
    {
        if (NextMatch() is not TarEntry entry)
            return null;

        ChosenMember chosen = match(entry.Name)!;
        var packing = new Packing($", {Names.QuotePath(entry.Name)} in a tar archive")
        {
            Member = chosen,
            Verify = () => ReviewRest(entry.Name),
            Reopen = source.CanReread ? () => Reopen(source, chosen) : null,
        };

        // The framework's stream ends quietly where the archive does, even inside a member.
        return source.Unpack(new Slice(entry.DataStream ?? Stream.Null, entry.Length), packing);
    }

    // A file that is appended again replaces its first copy, which is the one that has been read.
    private void ReviewRest(string name)
    {
        if (NextMatch() is TarEntry later)
            throw Ambiguous(name, later.Name);
        var members = new Members(source, paths);
        members.Review(name);
        if (matrix is not null)
            members.ReviewNeighbours(matrix, name);
    }

    private TarEntry? NextMatch()
    {
        while (LibraryFailure.Checked(() => reader.GetNextEntry(), Damaged) is TarEntry entry)
        {
            bool isLink = entry.EntryType is TarEntryType.HardLink or TarEntryType.SymbolicLink;
            if (!isLink && entry.EntryType is not (TarEntryType.RegularFile or TarEntryType.V7RegularFile))
                continue;
            paths.Add(entry.Name);
            if (match(entry.Name) is not null)
                return isLink ? throw IsLink(entry) : entry;
        }

        return null;
    }

    private MatrixFileException IsLink(TarEntry entry) => source.Fail(
        null,
        $"{Names.QuotePath(entry.Name)} is a link to {Names.QuotePath(entry.LinkName)}, and links are not followed. "
        + "Give that file's path with --name, or unpack the archive.");

    private MatrixFileException Ambiguous(string first, string later)
    {
        string remedy = MemberPaths.Plain(first) == MemberPaths.Plain(later)
            ? "Unpack the archive"
            : "Give the full path of a file with --name";
        return source.Fail(
            null, $"both {Names.QuotePath(first)} and a later {Names.QuotePath(later)} could be the matrix. {remedy}.");
    }

    private MatrixFileException Damaged(Exception exception) => source.Fail(
        $"byte {source.Offset}",
        "the tar archive is damaged or cut short, or holds a sparse file or attributes that are not read. "
        + "Download it again, or unpack it.",
        exception);
}
