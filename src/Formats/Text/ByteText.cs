using System.Text;
using System.Text.Unicode;

namespace NormBound.Formats;

/// <summary>Turns a file's bytes into text: as UTF-8 if they are valid in it, or else as Windows-1252.</summary>
internal static class ByteText
{
    private const int Windows1252 = 1252;
    private const int MostShownBytes = 200;
    private const int LongestUtf8Character = 4;

    public static string Decode(ReadOnlySpan<byte> text)
    {
        if (Utf8.IsValid(text))
            return Encoding.UTF8.GetString(text);
        return CodePagesEncodingProvider.Instance.GetEncoding(Windows1252)!.GetString(text);
    }

    public static string DecodeStart(ReadOnlySpan<byte> text, int mostBytes) =>
        Decode(text[..Math.Min(text.Length, mostBytes)]);

    /// <summary>Splits a line at any white space.</summary>
    public static string[] Words(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The start of some text, quoted for a message.</summary>
    public static string Show(ReadOnlySpan<byte> text)
    {
        if (text.Length <= MostShownBytes)
            return Quote(Decode(text));

        // A cut inside a character would make the whole text invalid as UTF-8.
        int length = MostShownBytes;
        while (length > MostShownBytes - LongestUtf8Character && IsUtf8Continuation(text[length]))
            length--;
        return Quote(Decode(text[..length]));
    }

    private static bool IsUtf8Continuation(byte value) => (value & 0b1100_0000) == 0b1000_0000;
}
