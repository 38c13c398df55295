using System.Buffers.Binary;
using System.Text.Json;

namespace NormBound.Formats;

/// <summary>A safetensors file: the length of a JSON header, the header, and the tensors' bytes. Only the tensor asked for is read.</summary>
internal static class Safetensors
{
    // The upper bytes of the length are zero in any real file, and in no text.
    public static bool Recognises(ReadOnlySpan<byte> head) => head is [_, _, _, _, _, 0, 0, 0, (byte)'{', ..] && head is not [0x1F, 0x8B, 8, ..];

    public static MatrixData Locate(Source source)
    {
        long length = BinaryPrimitives.ReadInt64LittleEndian(source.Take(8, "its header"));
        if (length > Limits.SafetensorsHeaderBytes)
            throw source.Fail("byte 0", $"a header of {length} bytes is past the format's limit of {Limits.SafetensorsHeaderBytes}. Check that the file is whole.");
        List<Entry> entries = Parse(source, source.Take((int)length, "the end of its header"));
        Entry entry = entries[Members.Choose(source, [.. entries.Select(e => e.Name)], source.Input.Options.Name, string.Equals)];

        string place = $"tensor {Quote(entry.Name, 120)}";
        ElementType type = TypeOf(entry.Type) ?? throw source.Fail(place, $"the type {Quote(entry.Type)} is not read. Convert the tensor to F32, F16 or BF16.");
        if (entries.Any(other => other != entry && other.Start < entry.End && entry.Start < other.End && other.Start < other.End))
            throw source.Fail(place, "its bytes overlap another tensor's. Save the file again.");
        if (source.Remaining < entries.Max(other => other.End) || source.Skip(entry.Start) < entry.Start)
            throw source.CutShort("the end of its tensors");

        var tensor = new Tensor(source, $"safetensors {Quote(entry.Name, 120)}", type, entry.Shape, fortranOrder: false, endsSource: false);
        if (tensor.Count * type.Size != entry.End - entry.Start)
            throw source.Fail(place, $"the shape {Tensor.Describe(entry.Shape)} needs {tensor.Count * type.Size} bytes, but its offsets span {entry.End - entry.Start}. Save the file again.");
        return tensor.AsMatrix();
    }

    private static List<Entry> Parse(Source source, byte[] header)
    {
        try
        {
            using var document = JsonDocument.Parse(header.AsMemory().TrimEnd((byte)0), new JsonDocumentOptions { AllowDuplicateProperties = false });
            return [.. document.RootElement.EnumerateObject().Where(property => property.Name != "__metadata__").Select(ParseEntry)];
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw source.Fail("header", "it is not a JSON object that gives each tensor, once, a dtype, a shape and two data_offsets. Save the file again.", exception);
        }
    }

    private static Entry ParseEntry(JsonProperty property)
    {
        long[] shape = Numbers("shape");
        return Numbers("data_offsets") is [long start and >= 0, long end] && start <= end && end < long.MaxValue / 2 && shape.Length <= 64 && shape.All(side => side >= 0)
            ? new Entry(property.Name, property.Value.GetProperty("dtype").GetString() ?? "", shape, start, end)
            : throw new FormatException();

        long[] Numbers(string key) => [.. property.Value.GetProperty(key).EnumerateArray().Select(number => number.GetInt64())];
    }

    private static ElementType? TypeOf(string name) => name switch
    {
        "BOOL" => new(NumberKind.Boolean, 1),
        "I8" or "I16" or "I32" or "I64" => new(NumberKind.Signed, Bytes(name)),
        "U8" or "U16" or "U32" or "U64" => new(NumberKind.Unsigned, Bytes(name)),
        "F16" or "F32" or "F64" => new(NumberKind.Float, Bytes(name)),
        "BF16" => new(NumberKind.BrainFloat, 2),
        "F8_E5M2" => new(NumberKind.E5M2, 1),
        "F8_E4M3" => new(NumberKind.E4M3, 1),
        "C64" => new(NumberKind.Float, 4, IsComplex: true),
        _ => null,
    };

    private static int Bytes(string name) => int.Parse(name.AsSpan(1), provider: null) / 8;

    private sealed record Entry(string Name, string Type, long[] Shape, long Start, long End);
}
