namespace NormBound.Formats;

/// <summary>Copies a source to memory, for the formats that cannot be read from start to end in one go.</summary>
internal static class HeldCopy
{
    // A growing array is held together with its successor, which is twice as long.
    private const int PeakOverLength = 3;
    private const int BytesPerRead = 1 << 16;

    /// <summary>The source, or its copy, such that it has a <see cref="Source.Seekable"/> stream.</summary>
    public static Source ForSeeking(Source source) => source.Seekable is null ? Of(source) : source;

    /// <summary>The source, or its copy, such that it can be read again.</summary>
    public static Source ForRereading(Source source) => source.CanReread ? source : Of(source);

    private static Source Of(Source source)
    {
        if (source.Input.Options.Streaming)
            throw NotStreamable(source);

        var copy = new MemoryStream();
        byte[] buffer = new byte[BytesPerRead];
        while (source.Read(buffer) is int count and > 0)
        {
            long length = copy.Length + count;
            if (length > Array.MaxLength || !source.Input.HasMemoryFor(PeakOverLength * length))
                throw TooLarge(source);
            copy.Write(buffer, 0, count);
        }

        return Open(source, copy.GetBuffer(), (int)copy.Length);
    }

    private static Source Open(Source source, byte[] bytes, int length)
    {
        var packing = new Packing("") { Length = length, IsHeld = true, Reopen = () => Open(source, bytes, length) };
        return source.Unpack(new MemoryStream(bytes, 0, length, writable: false), packing);
    }

    private static MatrixFileException NotStreamable(Source source) => source.Fail(
        null,
        "this format cannot be streamed from a pipe or from inside a packed file. "
        + "Give it as a plain file, or drop --stream.");

    private static MatrixFileException TooLarge(Source source) => source.Fail(
        null,
        "in a pipe or a packed file this format must be loaded whole, and there is not enough memory for that. "
        + "Give it as a plain file.");
}
