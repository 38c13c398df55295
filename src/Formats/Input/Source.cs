namespace NormBound.Formats;

/// <summary>
/// The bytes of a file, or of something packed in one, with a look ahead.
/// Every failure to read becomes a refusal here.
/// </summary>
internal sealed class Source(Input input, Stream stream, Packing packing, Source? parent = null) : ForwardStream
{
    /// <summary>How far <see cref="Head"/> looks.</summary>
    public const int HeadBytes = 16384;

    // The most that is allocated on the word of a header, before any of the bytes have arrived.
    private const int TrustedBytes = 65536;

    private Lookahead ahead = new();
    private byte[]? head;

    // The bytes taken from the stream. Looking ahead puts this beyond Offset.
    private long fetched;

    public Input Input => input;

    /// <summary>The file's name, or the member's.</summary>
    public string Name => Member?.Path ?? input.Name;

    /// <summary>The same without the folders that the file lies in, and as NumPy's user knows it.</summary>
    public string ShortName => MemberPaths.AsKnown(Member?.Path ?? Path.GetFileName(input.Name));

    /// <summary>What the archives on the way here have left of the option --name.</summary>
    public WantedName Wanted => Member?.Inside ?? new WantedName(input.Options.Name);

    /// <summary>The bytes read so far.</summary>
    public long Offset { get; private set; }

    /// <summary>The bytes left, if they are known to exist rather than claimed by a header.</summary>
    public long? Remaining => packing.Length - Offset;

    /// <summary>The first bytes. Look before reading.</summary>
    public ReadOnlySpan<byte> Head => head ??= FetchAhead(HeadBytes);

    /// <summary>The stream itself, if it is a whole file that can be read in any order.</summary>
    public Stream? Seekable
    {
        get
        {
            bool isOwnFile = parent is null || packing.IsHeld;
            return isOwnFile && stream.CanSeek && stream.Length == packing.Length ? stream : null;
        }
    }

    public bool CanReread => packing.Reopen is not null;

    /// <summary>What the bytes were packed in, for the description of the format.</summary>
    public string Packaging => packing.Description + parent?.Packaging;

    /// <summary>Is told, after each fetch, how many bytes have been fetched in all.</summary>
    public Action<long>? OnRead { get; init; }

    /// <summary>The innermost member of an archive on the way here.</summary>
    private ChosenMember? Member => packing.Member ?? parent?.Member;

    /// <summary>How many times the bytes have been unpacked on the way here.</summary>
    private int Depth => (parent?.Depth ?? 0) + (packing.Description.Length > 0 ? 1 : 0);

    /// <summary>A source for something inside this one.</summary>
    public Source Unpack(Stream content, Packing inner)
    {
        var unpacked = new Source(input, content, inner, this);
        if (unpacked.Depth > Limits.Nesting)
            throw Fail(null, $"it is packed more than {Limits.Nesting} layers deep. Unpack it first.");
        return unpacked;
    }

    /// <summary>A source for what the whole of this one decodes to.</summary>
    public Source Decode(Func<Source, Stream> decoder, string description)
    {
        Func<Source>? reopen = CanReread ? () => Reread().Decode(decoder, description) : null;
        return Unpack(decoder(this), new Packing(description) { Reopen = reopen });
    }

    /// <summary>The same bytes from their start, if <see cref="CanReread"/>. This source is then of no use.</summary>
    public Source Reread() => packing.Reopen!();

    /// <summary>Whether there are this many bytes in all. If the length is not known, they are read ahead.</summary>
    public bool HasAtLeast(long count)
    {
        if (packing.Length is long length)
            return length >= count;

        bool hasEnded = Head.Length < HeadBytes;
        while (fetched < count && !hasEnded)
            hasEnded = FetchAhead(TrustedBytes).Length < TrustedBytes;
        return fetched >= count;
    }

    /// <summary>A refusal that names the file, the member if this is one, and the place if it is given.</summary>
    public MatrixFileException Fail(string? place, string cause, Exception? inner = null)
    {
        string? member = Member is null ? null : $"member {Names.QuotePath(Name)}";
        return new MatrixFileException(input.Name, Wording.Within(member, place), cause, inner);
    }

    public MatrixFileException CutShort(string expected) => Fail(
        $"byte {packing.Length ?? Offset}",
        $"the file ends before {expected}. It was cut short, or its header is wrong: copy or save it again.");

    public override int Read(Span<byte> buffer)
    {
        head ??= FetchAhead(HeadBytes);
        int count = Offset < fetched ? ahead.Read(buffer) : Fetch(buffer, least: Math.Min(1, buffer.Length));
        Offset += count;
        return count;
    }

    /// <summary>Fills the buffer, or says that the file ends before what was expected.</summary>
    public void Fill(Span<byte> buffer, string expected)
    {
        int count = ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        if (count < buffer.Length)
            throw CutShort(expected);
    }

    /// <summary>Reads a stretch whose length a header claims, allocating only as the bytes arrive.</summary>
    public byte[] Take(int count, string expected)
    {
        byte[] bytes = [];
        while (bytes.Length < count)
        {
            int arrived = bytes.Length;
            long allowed = Math.Max(TrustedBytes, 2L * arrived);
            Array.Resize(ref bytes, (int)Math.Min(count, allowed));
            Fill(bytes.AsSpan(arrived), expected);
        }

        return bytes;
    }

    /// <summary>Reads a header, whose length has just been read.</summary>
    public byte[] TakeHeader(long length, int limit) => length <= limit
        ? Take((int)length, "the end of its header")
        : throw Fail("header", $"its {length} bytes are past the limit of {limit}. Check that the file is whole.");

    /// <summary>Passes over bytes, and returns how many there were.</summary>
    public long Skip(long count)
    {
        head ??= FetchAhead(HeadBytes);
        Stream? file = Seekable;
        bool canSeekThere = Offset + count > fetched && count <= Remaining;
        if (file is null || !canSeekThere)
            return ReadAndDiscard(count);

        ahead = new Lookahead();
        Offset += count;
        fetched = Offset;
        file.Position = Offset;
        return count;
    }

    /// <summary>Reads every packed layer to its end, where its checksum is.</summary>
    public void Finish()
    {
        if (parent is null)
            return;
        FinishLayer();
        parent.Finish();
    }

    /// <summary>Reads this layer to its end, and makes the check that its packing offers.</summary>
    public void FinishLayer()
    {
        if (!packing.IsHeld)
            Skip(long.MaxValue - Offset);
        packing.Verify?.Invoke();
    }

    private long ReadAndDiscard(long count)
    {
        byte[] waste = new byte[Math.Min(count, TrustedBytes)];
        long left = count;
        while (left > 0 && Read(waste.AsSpan(0, (int)Math.Min(waste.Length, left))) is int read and > 0)
            left -= read;
        return count - left;
    }

    /// <summary>Fetches this many bytes, or all that are left, and keeps them to be read.</summary>
    private byte[] FetchAhead(int most)
    {
        byte[] piece = new byte[most];
        int count = Fetch(piece, least: most);
        Array.Resize(ref piece, count);
        ahead.Pieces.Enqueue(piece);
        return piece;
    }

    /// <summary>The one place where the stream is read.</summary>
    private int Fetch(Span<byte> buffer, int least)
    {
        input.Cancellation.ThrowIfCancellationRequested();
        int count;
        try
        {
            count = stream.ReadAtLeast(buffer, least, throwOnEndOfStream: false);
        }
        catch (Exception exception) when (IsReadFailure(exception))
        {
            throw ReadFailed(exception);
        }

        fetched += count;
        if (parent is not null && packing.Length is null && fetched > Limits.UnpackedBytes)
            throw UnpacksTooLarge();
        packing.Digest?.Append(buffer[..count]);
        OnRead?.Invoke(fetched);
        return count;
    }

    // A MatrixFileException comes from an outer layer, and already says what is wrong.
    private static bool IsReadFailure(Exception exception) =>
        exception is InvalidDataException or (IOException and not MatrixFileException);

    private MatrixFileException ReadFailed(Exception exception)
    {
        string cause = parent is null
            ? $"reading failed. {exception.Message}"
            : "the packed data is damaged or cut short, or of a kind that is not read. Copy it again, or unpack it.";
        return Fail($"byte {fetched}", cause, exception);
    }

    public MatrixFileException UnpacksTooLarge()
    {
        const long Gibibytes = Limits.UnpackedBytes >> 30;
        return Fail(null, $"it unpacks to more than the limit of {Gibibytes} GiB. Unpack it first.");
    }
}
