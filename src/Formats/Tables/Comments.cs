namespace NormBound.Formats;

/// <summary>The comment lines of a text table, as far as they bear on its reading.</summary>
internal sealed class Comments
{
    private const int MostRowLike = 1000;
    private const int MostOpening = 10;
    private const int MostKeptBytes = 200;

    public long Count { get; private set; }

    /// <summary>The first comments that end in a digit, which might be rows.</summary>
    public List<TextRecord> RowLike { get; } = [];

    /// <summary>The first few, in lower case and without their marks. They may say what the file is.</summary>
    public List<string> Opening { get; } = [];

    /// <summary>Markdown's fences count too, which come along when a table is pasted from a page.</summary>
    public static bool Starts(ReadOnlySpan<byte> text) =>
        text is [(byte)'#' or (byte)'%', ..] || text.StartsWith("//"u8) || text.StartsWith("```"u8);

    public void Add(long line, ReadOnlySpan<byte> text)
    {
        Count++;
        bool endsInDigit = text.TrimEnd(",;|\""u8) is [.., >= (byte)'0' and <= (byte)'9'];
        if (endsInDigit && RowLike.Count < MostRowLike)
            RowLike.Add(new TextRecord(line, text.ToArray()));
        if (Opening.Count < MostOpening)
            Opening.Add(ByteText.DecodeStart(text.TrimStart("#%/ \t"u8), MostKeptBytes).ToLowerInvariant());
    }
}
