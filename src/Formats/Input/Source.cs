using System.IO.Hashing;

namespace NormBound.Formats;

/// <summary>The bytes of a file, or of something packed in one, with a look ahead. Every failure to read becomes a refusal here.</summary>
internal sealed class Source(Input input, Stream stream, string name, long? length) : ForwardStream
{
    /// <summary>How far <see cref="Head"/> looks.</summary>
    public const int HeadBytes = 16384;

    private byte[]? head;
    private long fetched;

    public Input Input => input;

    /// <summary>The file's name, or the member's.</summary>
    public string Name => name;

    /// <summary>The bytes read so far.</summary>
    public long Offset { get; private set; }

    /// <summary>The bytes left, if they are known to exist rather than claimed by a header.</summary>
    public long? Remaining => length - Offset;

    /// <summary>The first bytes. Look before reading.</summary>
    public ReadOnlySpan<byte> Head => head ??= FetchHead();

    /// <summary>The stream itself, if it is a whole file that can be read in any order.</summary>
    public Stream? Seekable => Parent is null && stream.CanSeek && stream.Length == length ? stream : null;

    public Source? Parent { get; private init; }

    /// <summary>What the bytes were packed in, for the description of the format.</summary>
    public string Packaging { get; private init; } = "";

    /// <summary>Whether an archive has used the option --name on the way here.</summary>
    public bool IsMember { get; private init; }

    public NonCryptographicHashAlgorithm? Digest { get; init; }

    public Action<long>? OnRead { get; init; }

    /// <summary>The check that the packing offers once every byte is read.</summary>
    private Action? Verify { get; init; }

    /// <summary>A source for what this one unpacks to: an archive's member, or with no name the whole of it.</summary>
    public Source Unpack(Stream content, string packaging, string? member = null, long? length = null, NonCryptographicHashAlgorithm? digest = null, Action? verify = null)
    {
        int depth = 0;
        for (Source? outer = this; outer is not null; outer = outer.Parent)
            depth++;
        if (depth > Limits.Nesting)
            throw Fail(null, $"it is packed more than {Limits.Nesting} layers deep. Unpack it first.");

        return new Source(input, content, member ?? name, length)
        {
            Parent = this,
            Packaging = packaging + Packaging,
            IsMember = IsMember || member is not null,
            Digest = digest,
            Verify = verify,
        };
    }

    public MatrixFileException Fail(string? place, string cause, Exception? inner = null) =>
        new(input.Name, IsMember ? $"member {Quote(name, 100)}{(place is null ? "" : ", " + place)}" : place, cause, inner);

    public MatrixFileException CutShort(string expected) =>
        Fail($"byte {length ?? Offset}", $"the file ends before {expected}. It was cut short, or its header is wrong: copy or save it again.");

    public override int Read(Span<byte> buffer)
    {
        int count;
        if (Offset < Head.Length)
            Head.Slice((int)Offset, count = Math.Min(buffer.Length, Head.Length - (int)Offset)).CopyTo(buffer);
        else
            count = Fetch(buffer);
        Offset += count;
        return count;
    }

    public void Fill(Span<byte> buffer, string expected)
    {
        if (ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) < buffer.Length)
            throw CutShort(expected);
    }

    /// <summary>Reads a stretch whose length a header claims, allocating only as the bytes arrive.</summary>
    public byte[] Take(int count, string expected)
    {
        byte[] bytes = [];
        while (bytes.Length < count)
        {
            int have = bytes.Length;
            Array.Resize(ref bytes, (int)Math.Min(count, Math.Max(65536, 2L * have)));
            Fill(bytes.AsSpan(have), expected);
        }

        return bytes;
    }

    /// <summary>Passes over bytes, and returns how many there were.</summary>
    public long Skip(long count)
    {
        if (Seekable is { } file && Offset + count > fetched && count <= Remaining)
        {
            file.Position = fetched = Offset += count;
            return count;
        }

        byte[] waste = new byte[Math.Min(count, 65536)];
        long skipped = 0;
        for (int read; skipped < count && (read = Read(waste.AsSpan(0, (int)Math.Min(waste.Length, count - skipped)))) > 0;)
            skipped += read;
        return skipped;
    }

    /// <summary>Reads every packed layer to its end, where its checksum is.</summary>
    public void Finish()
    {
        for (Source layer = this; layer.Parent is not null; layer = layer.Parent)
            layer.FinishLayer();
    }

    public void FinishLayer()
    {
        Skip(long.MaxValue - Offset);
        Verify?.Invoke();
    }

    private byte[] FetchHead()
    {
        byte[] first = new byte[HeadBytes];
        int count = 0;
        for (int read; count < first.Length && (read = Fetch(first.AsSpan(count))) > 0;)
            count += read;
        return first[..count];
    }

    private int Fetch(Span<byte> buffer)
    {
        input.Cancellation.ThrowIfCancellationRequested();
        int count;
        try
        {
            count = stream.Read(buffer);
        }
        catch (Exception exception) when (exception is InvalidDataException or IOException and not MatrixFileException)
        {
            string cause = Parent is null ? $"reading failed. {exception.Message}" : "the packed data is damaged or cut short. Copy or save it again.";
            throw Fail($"byte {fetched}", cause, exception);
        }

        fetched += count;
        if (Parent is not null && fetched > Limits.UnpackedBytes)
            throw Fail(null, $"it unpacks to more than the limit of {Limits.UnpackedBytes >> 30} GiB. Unpack it first.");
        Digest?.Append(buffer[..count]);
        OnRead?.Invoke(fetched);
        return count;
    }
}
