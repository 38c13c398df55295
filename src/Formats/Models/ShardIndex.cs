using System.Text.Json;

namespace NormBound.Formats;

/// <summary>
/// The index.json of a model in shards. Its "weight_map" names, for each tensor, a file in its own folder.
/// </summary>
internal static class ShardIndex
{
    private const string MapKey = "weight_map";

    public static bool Recognises(Glimpse file) =>
        file.Text.AsSpan().TrimStart() is ['{', ..]
        && (file.Text.Contains($"\"{MapKey}\"", StringComparison.Ordinal) || file.IsNamed("index.json"));

    public static MatrixData Locate(Source source)
    {
        if (!source.Input.HasNeighbours || source.Packaging.Length > 0)
            throw source.Fail(null, "this is the index of a model in shards. Give it as a plain file, beside them.");

        Dictionary<string, string> shards = ReadMap(source);
        string[] names = [.. shards.Keys];
        if (Listing.IsWanted(source))
            return new Listing(source, names.Select(name => new Listing.Entry(name)));
        if (source.Wanted.Text is not string wanted || !shards.TryGetValue(wanted, out string? shard))
            throw Names.NoChoice(source, names, found: 0, "array");

        // The index is not to lead to just any file.
        if (shard.Length == 0 || Path.IsPathRooted(shard) || shard.Split('/', '\\').Contains(".."))
            throw source.Fail(null, $"its shard {Names.QuotePath(shard)} lies outside its folder. Give that file.");

        // A weight's neighbours may lie in another shard.
        MatrixData data = FormatDetector.Locate(source.Input.OpenNeighbour(shard).Begin());
        Neighbours.Review(data, wanted, names);
        return data;
    }

    private static Dictionary<string, string> ReadMap(Source source)
    {
        if (source.Remaining is not <= Limits.SafetensorsHeaderBytes)
            throw Malformed(source);
        return LibraryFailure.Checked(Parse, _ => Malformed(source));

        Dictionary<string, string> Parse()
        {
            using var document = JsonDocument.Parse(source, new() { AllowDuplicateProperties = false });
            IEnumerable<JsonProperty> map = document.RootElement.GetProperty(MapKey).EnumerateObject();
            return map.ToDictionary(tensor => tensor.Name, tensor => tensor.Value.GetString() ?? "");
        }
    }

    private static MatrixFileException Malformed(Source source) => source.Fail(
        null,
        $"as a model's index, it must be a JSON object of at most 100 MB whose \"{MapKey}\" gives each tensor's file. "
        + "Download it again.");
}
