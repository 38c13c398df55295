using System.Formats.Tar;

namespace NormBound.Formats;

/// <summary>Finds the matrix in a tar archive, in place. Nothing is extracted, and links are not followed.</summary>
internal static class TarArchive
{
    public static bool Recognises(ReadOnlySpan<byte> head) => head.Length >= 512 && head[257..].StartsWith("ustar"u8) && head[..512].Contains((byte)0);

    public static MatrixData Locate(Source source)
    {
        string? wanted = source.Input.Options.Name;
        var names = new List<string>();
        if (Find(source, names, path => wanted is null ? Members.IsMain(path) : Members.Matches(path, wanted)) is { } data)
            return data;

        // That there is only one matrix shows at the end, so the archive is read again.
        if (wanted is not null || names.Count != 1 || !source.Input.CanRewind || source.IsMember || source.Parent?.Parent is not null)
            throw Members.NoChoice(source, names, wanted, 0);
        Source again = source.Input.Rewind();
        return Find(source.Parent is null ? again : FormatDetector.Gunzip(again), [], Members.IsCandidate) ?? throw source.Input.Changed();
    }

    private static MatrixData? Find(Source source, List<string> passed, Func<string, bool> isWanted)
    {
        var reader = new TarReader(source, leaveOpen: true);
        while (Next(reader, source) is { } entry)
        {
            if (entry.EntryType is not (TarEntryType.RegularFile or TarEntryType.V7RegularFile))
                continue;
            if (isWanted(entry.Name))
                return FormatDetector.Locate(source.Unpack(new Member(entry), $", {Quote(entry.Name, 100)} in a tar archive", entry.Name));
            if (Members.IsCandidate(entry.Name))
                passed.Add(entry.Name);
        }

        return null;
    }

    private static TarEntry? Next(TarReader reader, Source source)
    {
        try
        {
            return reader.GetNextEntry();
        }
        catch (Exception exception) when (exception is not (MatrixFileException or OperationCanceledException))
        {
            // The framework reports a bad header through half a dozen types of exception.
            throw source.Fail($"byte {source.Offset}", "the tar archive is damaged or cut short. Download or pack it again.", exception);
        }
    }

    /// <summary>The framework's stream ends quietly where the archive does, even inside a member.</summary>
    private sealed class Member(TarEntry entry) : ForwardStream
    {
        private long left = entry.Length;

        public override int Read(Span<byte> buffer)
        {
            int count = entry.DataStream?.Read(buffer) ?? 0;
            left -= count;
            return count == 0 && left > 0 && !buffer.IsEmpty ? throw new EndOfStreamException() : count;
        }
    }
}
