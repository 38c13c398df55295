using System.Text.RegularExpressions;

namespace NormBound.Formats;

/// <summary>
/// An array may make the matrix only together with others. No file says how, so the signs are in the names.
/// </summary>
internal static class Neighbours
{
    /// <summary>What has none of the doubts about a file of weights.</summary>
    public const string UseOnnx = "export the model to ONNX, and use normbound lipschitz";

    // The patterns would be slow on a far longer name.
    private const int LongestName = 1000;

    private const string Layer = @"(.*\.)?";
    private const string Weight = @".*(weight|kernel)\w*?";
    private const string Factor = @"(a|b|up|down)(\..*)?";
    private const string Scale = "(?<![a-z])(scales?|absmax|scb|zero.point|qzeros|quant.state)(?![a-z])";
    private const string NoScale = $"(?![^.]*{Scale})[^.]*";
    private const string Packed = "(qweight|_packed|_blocks)";

    private const string Quantised = "looks like a quantised weight with a scale";
    private const string Merge = $"Save the weight as the layer computes it, or {UseOnnx}";
    private const string Dequantise = $"Dequantise the weight, and save it as floating-point numbers; or {UseOnnx}";

    // The names are in lower case, with points between their parts, and without TensorFlow's ":0".
    private static readonly Sign[] Signs =
    [
        new($"(?<stem>{Weight})_[gv]", "_[gv]", "is one factor of weight norm", Merge),
        new($"(?<stem>{Layer})kernel", "g", "is one factor of weight norm", Merge),
        new(@"(?<stem>.*parametrizations\.\w+\.)original\d*", null, "is the input of a parametrisation", Merge),
        new($"(?<stem>{Weight})_(orig|bar)", "_[uv]", "is a weight before spectral norm divides it", Merge),
        new($"(?<stem>{Weight}|.*(?=_orig))(_orig)?", "_mask", "is a weight before pruning", Merge),
        new($"(?<stem>{Layer})(weight|kernel)", "mask", "is a weight before pruning", Merge),
        new(
            @"(?<stem>(.*?\.)??)((base_layer|linear)\.)?(weight|kernel|embeddings)",
            @"(linear\.)?(lora|hada|lokr|ia3)[_.].*",
            "is a base weight without its adapter, such as LoRA",
            Merge),
        new($@"(?<stem>.*lora[_.](\w+_)?){Factor}", Factor, "is one factor of a LoRA update", Merge),

        // Beside ordinary floats a scale is commonly a weight of its own, unless it is named after them.
        new($"(?<stem>{Layer}{NoScale})", $"[_.].*{Scale}.*", Quantised, Dequantise),
        new($"(?<stem>{Layer}){NoScale}", $"[^.]*{Scale}[^.]*", Quantised, Dequantise, IfNarrow: true),
        new($@"(?<stem>{Layer}vars\.)0", @"\d+", Quantised, Dequantise, IfNarrow: true),
        new($".*{Packed}", null, "is named like a quantised weight", Dequantise, IfNarrow: true),

        new(
            $@"(?<stem>{Layer})block\d+_values",
            @"block\d+_values",
            "holds only some of the columns of a pandas frame",
            "Save them all in Python: numpy.save('A.npy', pandas.read_hdf(FILE, KEY).to_numpy(float))"),
        new("(?<stem>.*)edge(_index|s)", "(edge_)?(weight|attr)s?", "lists edges", "Save rows of i, j and the weight"),
    ];

    /// <summary>Refuses packed integers, and warns of an array that is not the matrix on its own.</summary>
    /// <param name="data">The array that was chosen.</param>
    /// <param name="name">Its name.</param>
    /// <param name="names">The names of all the file's arrays.</param>
    public static void Review(MatrixData data, string name, IEnumerable<string> names)
    {
        if (data.Type is not ElementType type || name.Length > LongestName)
            return;
        if (data is DenseData { IsVector: true } && SparseParts.Among(names, name) is string parts)
            data.Source.Input.Warn($"only {Names.QuoteName(name)} was read, but {parts}");

        string[] others = [.. names.Where(other => other != name && other.Length <= LongestName)];
        bool isNarrow = type.IsInteger || type.Kind is NumberKind.E4M3 or NumberKind.E5M2;
        foreach (Sign sign in Signs.Where(sign => isNarrow || !sign.IfNarrow))
        {
            if (sign.Find(Plain(name), others) is not string[] beside)
                continue;
            if (sign.Remedy == Dequantise && IsPacked(type, name, beside))
                throw PackedIntegers(data.Source, name);

            string without = beside is [string first, ..] ? $", and was read without {Names.QuoteName(first)}" : "";
            data.Source.Input.Warn($"{Names.QuoteName(name)} {sign.Meaning}{without}. {sign.Remedy}");
            return;
        }
    }

    private static string Plain(string name) => name.ToLowerInvariant().Replace('/', '.').Replace(":0", "");

    private static bool IsPacked(ElementType type, string name, string[] scales)
    {
        bool isNamedSo = type is { IsInteger: true, Size: > 1 } && Regex.IsMatch(name, $"{Packed}$");
        bool isWordOfSeveral = type is { Kind: NumberKind.Unsigned, Size: sizeof(uint) }
            && name.EndsWith("weight", StringComparison.Ordinal);
        bool hasFourBitState = scales.Any(scale => scale.Contains("quant_state", StringComparison.Ordinal));
        return isNamedSo || isWordOfSeveral || hasFourBitState;
    }

    private static MatrixFileException PackedIntegers(Source source, string name) => source.Fail(
        $"tensor {Names.QuoteName(name)}",
        $"this is a quantised weight, with several numbers packed into each one that is stored. {Dequantise}.");

    /// <summary>A row of the table of names.</summary>
    /// <param name="Own">The chosen array's name.</param>
    /// <param name="Beside">What follows its stem in a neighbour's name; null if the own name is sign enough.</param>
    /// <param name="Meaning">What the array is, in words that follow its name.</param>
    /// <param name="Remedy">How to get the matrix.</param>
    /// <param name="IfNarrow">Whether it holds only of integers, and of floats of eight bits.</param>
    private sealed record Sign(string Own, string? Beside, string Meaning, string Remedy, bool IfNarrow = false)
    {
        /// <summary>The neighbours that show the sign; null if it does not show.</summary>
        public string[]? Find(string name, string[] others)
        {
            if (Regex.Match(name, $"^{Own}$") is not { Success: true } own)
                return null;
            if (Beside is null)
                return [];
            var pattern = new Regex($"^{Regex.Escape(own.Groups["stem"].Value)}({Beside})$");
            string[] found = Array.FindAll(others, other => pattern.IsMatch(Plain(other)));
            return found.Length > 0 ? found : null;
        }
    }
}
