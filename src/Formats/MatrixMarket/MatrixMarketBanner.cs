namespace NormBound.Formats;

/// <summary>The line that starts with %%MatrixMarket, and names the object, format, field and symmetry.</summary>
internal class MatrixMarketBanner
{
    private const string Example = "%%MatrixMarket matrix coordinate real general";
    private const int MostShownLetters = 60;

    // Far more than a real banner needs.
    private const int MostBannerLetters = 100;

    private const int ObjectPlace = 1;
    private const int FormatPlace = 2;
    private const int FieldPlace = 3;
    private const int SymmetryPlace = 4;

    private static readonly string[] Fields = ["real", "double", "integer", "unsigned-integer", "complex", "pattern"];

    // In the order of the enumeration.
    private static readonly string[] Symmetries = ["general", "symmetric", "skew-symmetric", "hermitian"];

    private readonly LineReader lines;
    private readonly string[] words;

    /// <summary>Reads up to the banner, which only blank lines and comments may precede.</summary>
    public MatrixMarketBanner(LineReader lines)
    {
        this.lines = lines;
        words = ReadWords();
        bool endsAtField = words.Length == FieldPlace + 1;
        if (!(NamesSymmetry || endsAtField) || words[0].TrimStart('%') != "matrixmarket")
            throw Malformed();

        IsVector = Pick(ObjectPlace, "object", ["matrix", "vector"]) == "vector";
        IsArray = Pick(FormatPlace, "format", ["coordinate", "array"]) == "array";
        string field = Pick(FieldPlace, "field", Fields);
        IsInteger = field is "integer" or "unsigned-integer";
        ValuesPerLine = field switch { "pattern" => 0, "complex" => 2, _ => 1 };
        if (NamesSymmetry)
            Symmetry = (Symmetry)Array.IndexOf(Symmetries, Pick(SymmetryPlace, "symmetry", Symmetries));
        else
            lines.Source.Input.Note("the banner names no symmetry, so the matrix was read as general");

        if (IsVector && Symmetry != Symmetry.General)
            throw lines.Fail("a vector has no symmetry. Correct the banner.");
        if (IsArray && field == "pattern")
            throw lines.Fail("an array cannot be a pattern. Correct the banner.");
    }

    public bool IsVector { get; }

    public bool IsArray { get; }

    public bool IsInteger { get; }

    public int ValuesPerLine { get; }

    public bool IsComplex => ValuesPerLine == 2;

    public Symmetry Symmetry { get; }

    public bool NamesSymmetry => words.Length == SymmetryPlace + 1;

    /// <summary>The format in words, in which "matrix" goes without saying.</summary>
    public string Format => $"Matrix Market {string.Join(' ', words[(IsVector ? ObjectPlace : FormatPlace)..])}";

    /// <summary>Whether the line is a banner, or a misspelt one that must not pass for a table's comment.</summary>
    public static bool IsMeantAsBanner(string line)
    {
        string letters = string.Concat(line.Take(MostBannerLetters).Where(char.IsAsciiLetter)).ToUpperInvariant();
        if (line.StartsWith("%%", StringComparison.Ordinal))
        {
            return letters.StartsWith("MATRIXMARK", StringComparison.Ordinal)
                || letters.Contains("MATRIXCOORDINATE", StringComparison.Ordinal);
        }

        return letters.StartsWith("MATRIXMARKETMATRIX", StringComparison.Ordinal)
            || letters.StartsWith("MATRIXMARKETVECTOR", StringComparison.Ordinal);
    }

    private string[] ReadWords()
    {
        while (lines.Next(out ReadOnlySpan<byte> bytes))
        {
            string line = ByteText.DecodeStart(bytes, Source.HeadBytes).Trim();
            if (IsMeantAsBanner(line))
                return ByteText.Words(line.TrimStart('%').ToLowerInvariant());
            if (line.Length > 0 && line[0] is not ('%' or '#'))
                break;
        }

        throw Missing();
    }

    /// <summary>The word at a place, which must be a known one.</summary>
    private string Pick(int place, string what, string[] known)
    {
        string given = words[place].Replace('_', '-');
        if (known.Contains(given))
            return given;
        throw lines.Fail($"the banner's {what} {Quote(given)} is not known. Use one of: {string.Join(", ", known)}.");
    }

    private MatrixFileException Missing() => lines.Fail(
        $"the Matrix Market banner is missing. Start the file with a line such as '{Example}', "
        + "or say what it is with --layout entries or --layout table.");

    private MatrixFileException Malformed()
    {
        string shown = Quote(string.Join(' ', words), MostShownLetters);
        return lines.Fail($"the banner {shown} is malformed. Write it as '{Example}'.");
    }
}
