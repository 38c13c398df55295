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
        string[] candidates = Members.Candidates(names);
        if (wanted is not null || candidates is not [string only] || !source.Input.CanRewind || source.IsMember || source.Parent?.Parent is not null)
            throw Members.NoChoice(source, candidates, wanted, 0);
        Source again = source.Input.Rewind();
        return Find(source.Parent is null ? again : FormatDetector.Gunzip(again), [], path => path == only) ?? throw source.Input.Changed();
    }

    private static MatrixData? Find(Source source, List<string> passed, Func<string, bool> isWanted)
    {
        var reader = new TarReader(source, leaveOpen: true);
        return NextWanted() is { } entry
            ? FormatDetector.Locate(source.Unpack(new Member(entry), $", {Quote(entry.Name, 100)} in a tar archive", entry.Name, verify: () => RequireOnly(entry.Name)))
            : null;

        TarEntry? NextWanted()
        {
            while (Next(reader, source) is { } next)
            {
                if (next.EntryType is not (TarEntryType.RegularFile or TarEntryType.V7RegularFile))
                    continue;
                if (isWanted(next.Name))
                    return next;
                passed.Add(next.Name);
            }

            return null;
        }

        // A file that is appended again replaces its first copy, which is the one that has been read.
        void RequireOnly(string name)
        {
            if (NextWanted() is { } other)
                throw source.Fail(null, $"both {Quote(name, 100)} and a later {Quote(other.Name, 100)} could be the matrix. Give the full path with --name, or unpack the archive.");
        }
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
            throw source.Fail($"byte {source.Offset}", "the tar archive is damaged or cut short, or holds a sparse file. Download it again, or unpack it.", exception);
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
