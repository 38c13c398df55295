using System.Globalization;

namespace NormBound.Formats;

/// <summary>The kind of value in a Matrix Market file.</summary>
internal enum Field
{
    Real,
    Integer,
    Complex,
    Pattern,
}

/// <summary>The banner and the size line of a Matrix Market file.</summary>
internal sealed record MatrixMarketHeader(string Format, bool IsVector, bool IsArray, Field Field, Symmetry Symmetry, int Rows, int Columns, long Entries)
{
    private const string Example = "%%MatrixMarket matrix coordinate real general";

    /// <summary>Whether the line is a banner, or a misspelt one that must not pass for a table's comment.</summary>
    public static bool IsMeantAsBanner(string line) =>
        string.Concat(line.Take(100).Where(char.IsAsciiLetter)).ToUpperInvariant() is var letters
        && (line.StartsWith("%%", StringComparison.Ordinal) ? letters.StartsWith("MATRIXMARK", StringComparison.Ordinal) || letters.Contains("MATRIXCOORDINATE", StringComparison.Ordinal)
            : letters.StartsWith("MATRIXMARKETMATRIX", StringComparison.Ordinal) || letters.StartsWith("MATRIXMARKETVECTOR", StringComparison.Ordinal));

    public static MatrixMarketHeader Read(LineReader lines)
    {
        string[] banner = ReadBanner(lines);
        if (banner.Length is not (4 or 5) || banner[0].TrimStart('%') != "matrixmarket")
            throw lines.Fail($"the banner {Quote(string.Join(' ', banner), 60)} is malformed. Write it as '{Example}'.");
        bool isVector = Pick(1, "object", "matrix", "vector") == 1, isArray = Pick(2, "format", "coordinate", "array") == 1;
        Field field = ((Field[])[Field.Real, Field.Real, Field.Integer, Field.Integer, Field.Complex, Field.Pattern])
            [Pick(3, "field", "real", "double", "integer", "unsigned-integer", "complex", "pattern")];
        var symmetry = (Symmetry)(banner.Length == 4 ? 0 : Pick(4, "symmetry", "general", "symmetric", "skew-symmetric", "hermitian"));
        if (banner.Length == 4)
            lines.Source.Input.Note("the banner names no symmetry, so the matrix was read as general");
        if ((isVector && symmetry != Symmetry.General) || (isArray && field == Field.Pattern))
            throw lines.Fail($"{(isVector && symmetry != Symmetry.General ? "a vector has no symmetry" : "an array cannot be a pattern")}. Correct the banner.");

        long[] sizes = ReadSizes(lines, (isVector ? 1 : 2) + (isArray ? 0 : 1));
        long rows = sizes[0], columns = isVector ? 1 : sizes[1];
        Limits.CheckShape(lines.Source, $"line {lines.Number}", rows, columns, isArray ? long.MaxValue : sizes[^1]);
        if (symmetry != Symmetry.General && rows != columns)
            throw lines.Fail($"a {banner[4]} matrix must be square, and this one is {rows} x {columns}. Correct the banner or the sizes.");
        long entries = !isArray ? sizes[^1] : symmetry == Symmetry.General ? rows * columns : rows * (rows + (symmetry == Symmetry.SkewSymmetric ? -1 : 1)) / 2;
        return new($"Matrix Market {string.Join(' ', banner[(isVector ? 1 : 2)..])}", isVector, isArray, field, symmetry, (int)rows, (int)columns, entries);

        int Pick(int place, string what, params string[] known) => Array.IndexOf(known, banner[place].Replace('_', '-')) is int found and >= 0
            ? found
            : throw lines.Fail($"the banner's {what} {Quote(banner[place])} is not known. Use one of: {string.Join(", ", known)}.");
    }

    private static string[] ReadBanner(LineReader lines)
    {
        while (lines.Next(out ReadOnlySpan<byte> bytes))
        {
            string line = LineReader.Decode(bytes[..Math.Min(bytes.Length, Source.HeadBytes)]).Trim();
            if (IsMeantAsBanner(line))
                return Words(line.TrimStart('%').ToLowerInvariant());
            if (line.Length > 0 && line[0] is not ('%' or '#'))
                break;
        }

        throw lines.Fail($"the Matrix Market banner is missing. Start the file with a line such as '{Example}', or rename it if it is a plain table.");
    }

    private static long[] ReadSizes(LineReader lines, int count)
    {
        if (!MatrixMarket.NextDataLine(lines, out ReadOnlySpan<byte> line))
            throw lines.Fail("the file ends before the line with its sizes. It was cut short: copy or save it again.");
        long[] sizes = line.Length > 1000 ? [] : [.. Words(LineReader.Decode(line).Split('%')[0]).Select(word => long.TryParse(word, CultureInfo.InvariantCulture, out long size) ? size : -1)];
        return sizes.Length == count && sizes.All(size => size >= 0)
            ? sizes
            : throw lines.Fail($"the sizes {LineReader.Show(line)} must be {count} whole numbers from 0 to 9e18, as the banner implies. Correct this line or the banner.");
    }

    private static string[] Words(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
}
