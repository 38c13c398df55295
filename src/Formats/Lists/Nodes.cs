using System.Text;

namespace NormBound.Formats;

/// <summary>
/// Gives each index or name of a list a key of 32 bits. An ordinary index is its own key. Names and huge numbers get
/// the keys above those, in the order in which they appear.
/// </summary>
internal sealed class Nodes(Input input)
{
    public const uint FirstName = 1u << 31;

    // What a name takes besides its letters: its string, and its place in a dictionary as that grows.
    private const int BytesOfAName = 80;

    private readonly Dictionary<string, uint> ofNames = [];
    private long bytes;

    public uint KeyOf(long index) => index < FirstName ? (uint)index : KeyOf($"{index}");

    // Latin-1 keeps different bytes different, whatever their encoding.
    public uint KeyOf(ReadOnlySpan<byte> name) => KeyOf(Encoding.Latin1.GetString(name));

    public string Show(uint key) => key < FirstName
        ? $"{key}"
        : ByteText.Show(Encoding.Latin1.GetBytes(ofNames.First(pair => pair.Value == key).Key));

    private uint KeyOf(string name)
    {
        if (ofNames.TryGetValue(name, out uint key))
            return key;

        bytes += BytesOfAName + (sizeof(char) * name.Length);
        input.RequireMemory(bytes, "the names of the rows and columns", streamingHelps: false);
        key = FirstName + (uint)ofNames.Count;
        ofNames.Add(name, key);
        return key;
    }
}
