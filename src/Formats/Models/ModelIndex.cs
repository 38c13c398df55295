using System.Text.Json;

namespace NormBound.Formats;

/// <summary>
/// The index.json of a model in several files. Its "weight_map" names, for each tensor, a file in its own folder.
/// </summary>
internal static class ModelIndex
{
    private const string MapKey = "weight_map";

    public static bool Recognises(Glimpse file) =>
        file.Text.AsSpan().TrimStart() is ['{', ..]
        && (file.Text.Contains($"\"{MapKey}\"", StringComparison.Ordinal) || file.IsNamed("index.json"));

    public static MatrixData Locate(Source source)
    {
        if (!source.Input.HasNeighbours || source.Packaging.Length > 0)
            throw source.Fail(null, "this is the index of a model's files. Give it as a plain file, beside them.");

        Dictionary<string, string> paths = ReadMap(source);
        string[] names = [.. paths.Keys];
        if (Listing.IsWanted(source))
            return new Listing(source, names.Select(name => new Listing.Entry(name)));
        if (source.Wanted.Text is not string wanted || !paths.TryGetValue(wanted, out string? path))
            throw Names.NoChoice(source, names, found: 0, "array");

        // The index is not to lead to just any file.
        if (path.Length == 0 || Path.IsPathRooted(path) || path.Split('/', '\\').Contains(".."))
            throw source.Fail(null, $"it lists {Names.QuotePath(path)}, outside its folder. Give that file.");

        // A weight's neighbours may lie in another file.
        MatrixData data = FormatDetector.Locate(source.Input.OpenNeighbour(path).Begin());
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
