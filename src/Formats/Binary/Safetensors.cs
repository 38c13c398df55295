using System.Buffers.Binary;
using System.Text.Json;

namespace NormBound.Formats;

/// <summary>
/// A safetensors file: the length of a JSON header, the header, and the tensors' bytes.
/// Only the tensor asked for is read.
/// </summary>
internal static class Safetensors
{
    // Leaves room to add the header's length to an offset without overflow.
    private const long OffsetLimit = long.MaxValue / 2;

    public static bool Recognises(ReadOnlySpan<byte> head)
    {
        // The upper bytes of the length are zero in any real file, and in no text.
        bool hasLength = head is [_, _, _, _, _, 0, 0, 0, ..];
        bool isDeflatedGzip = head is [0x1F, 0x8B, 8, ..];
        return hasLength && !isDeflatedGzip && head[sizeof(long)..].TrimStart(" \t\r\n"u8) is [(byte)'{', ..];
    }

    public static MatrixData Locate(Source source)
    {
        (List<Entry> entries, string framework) = ReadHeader(source);
        if (Listing.IsWanted(source))
            return new Listing(source, entries.Select(entry => new Listing.Entry(entry.Name) { Shape = entry.Shape }));

        string[] names = [.. entries.Select(entry => entry.Name)];
        Entry? only = entries.Count == 1 && !source.Wanted.MustMatch ? entries[0] : null;
        Entry chosen = entries.Find(entry => entry.Name == source.Wanted.Text) ?? only
            ?? throw Names.NoChoice(source, names, found: 0, "array");
        Tensor tensor = Open(source, chosen, entries);
        MatrixData data = tensor.AsMatrix(chosen.Name, framework);
        Neighbours.Review(data, chosen.Name, names);
        return data;
    }

    private static Tensor Open(Source source, Entry entry, List<Entry> entries)
    {
        ElementType type = TypeOf(entry.Type) ?? throw UnknownType(source, entry);
        if (entries.Any(entry.Overlaps))
            throw source.Fail(entry.Place, "its bytes overlap another tensor's. Save the file again.");

        if (source.Remaining < entries.Max(other => other.End) || source.Skip(entry.Start) < entry.Start)
            throw source.CutShort("the end of its tensors");

        string format = $"safetensors {Names.QuoteName(entry.Name)}";
        var tensor = new Tensor(source, format, type, entry.Shape, fortranOrder: false, endsSource: false);
        if (tensor.Bytes != entry.Bytes)
            throw WrongSize(source, entry, tensor.Bytes);
        return tensor;
    }

    private static (List<Entry> Entries, string Framework) ReadHeader(Source source)
    {
        long length = BinaryPrimitives.ReadInt64LittleEndian(source.Take(sizeof(long), "its header"));
        byte[] header = source.TakeHeader(length, Limits.SafetensorsHeaderBytes);
        return LibraryFailure.Checked(() => ParseHeader(header), failure => Malformed(source, failure));
    }

    private static (List<Entry> Entries, string Framework) ParseHeader(byte[] header)
    {
        ReadOnlyMemory<byte> json = header.AsMemory().TrimEnd((byte)0);
        var options = new JsonDocumentOptions { AllowDuplicateProperties = false };
        using var document = JsonDocument.Parse(json, options);

        var entries = new List<Entry>();
        string framework = "";
        foreach (JsonProperty property in document.RootElement.EnumerateObject())
        {
            JsonElement fields = property.Value;
            if (property.Name != "__metadata__")
                entries.Add(ParseEntry(property.Name, fields));
            else if (fields.ValueKind == JsonValueKind.Object && fields.TryGetProperty("format", out var format))
                framework = format.ToString();
        }

        return (entries, framework);
    }

    private static Entry ParseEntry(string name, JsonElement fields)
    {
        long[] shape = Integers(fields.GetProperty("shape"));
        long[] offsets = Integers(fields.GetProperty("data_offsets"));
        if (offsets is not [long start, long end])
            throw new FormatException();

        bool hasValidOffsets = start >= 0 && start <= end && end < OffsetLimit;
        bool hasValidShape = shape.Length <= Tensor.MostDimensions && shape.All(side => side >= 0);
        if (!hasValidOffsets || !hasValidShape)
            throw new FormatException();

        string type = fields.GetProperty("dtype").GetString() ?? "";
        return new Entry(name, type, shape, start, end);
    }

    private static long[] Integers(JsonElement array) => [.. array.EnumerateArray().Select(item => item.GetInt64())];

    private static ElementType? TypeOf(string name) => name switch
    {
        "BOOL" => new(NumberKind.Boolean, 1),
        "I8" or "I16" or "I32" or "I64" => new(NumberKind.Signed, SizeOf(name)),
        "U8" or "U16" or "U32" or "U64" => new(NumberKind.Unsigned, SizeOf(name)),
        "F16" or "F32" or "F64" => new(NumberKind.Float, SizeOf(name)),
        "BF16" => new(NumberKind.BrainFloat, 2),
        "F8_E5M2" => new(NumberKind.E5M2, 1),
        "F8_E4M3" => new(NumberKind.E4M3, 1),
        "C64" => new(NumberKind.Float, 4, IsComplex: true),
        _ => null,
    };

    /// <summary>The bytes of a type that is named by a letter and its bits.</summary>
    private static int SizeOf(string name) => int.Parse(name.AsSpan(1), provider: null) / 8;

    private static MatrixFileException Malformed(Source source, Exception exception) => source.Fail(
        "header",
        "it is not a JSON object that gives each tensor, once, a dtype, a shape and two data_offsets. "
        + "Save the file again.",
        exception);

    private static MatrixFileException UnknownType(Source source, Entry entry) =>
        source.Fail(entry.Place, $"the type {Quote(entry.Type)} is not read. Convert the tensor to F32, F16 or BF16.");

    private static MatrixFileException WrongSize(Source source, Entry entry, long needed) => source.Fail(
        entry.Place,
        $"the shape {ArrayShape.Describe(entry.Shape)} needs {needed} bytes, but its offsets span {entry.Bytes}. "
        + "Save the file again.");

    /// <summary>What the header says of one tensor. The offsets count from the end of the header.</summary>
    private sealed record Entry(string Name, string Type, long[] Shape, long Start, long End)
    {
        public long Bytes => End - Start;

        public string Place => $"tensor {Names.QuoteName(Name)}";

        public bool Overlaps(Entry other) => other != this && other.Bytes > 0 && other.Start < End && Start < other.End;
    }
}
