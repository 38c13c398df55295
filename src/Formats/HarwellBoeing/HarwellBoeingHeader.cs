using System.Text.RegularExpressions;

namespace NormBound.Formats;

/// <summary>
/// The four lines that start a Harwell-Boeing or Rutherford-Boeing file: a title, the number of lines in each block,
/// the type and the sizes, and the blocks' Fortran formats. The first format has a fifth for right-hand sides.
/// </summary>
internal sealed partial class HarwellBoeingHeader
{
    // The counts are of all lines, and of those with starts, rows, values and right-hand sides.
    private const int RightHandSidesPlace = 4;

    private const int TypeLetters = 3;

    private readonly LineReader lines;

    public HarwellBoeingHeader(LineReader lines)
    {
        this.lines = lines;
        NextLine();
        long[] lineCounts = Integers(NextLine(), least: 1);
        HasRightHandSides = lineCounts.ElementAtOrDefault(RightHandSidesPlace) > 0;

        string typeLine = NextLine().TrimStart();
        if (!StartsWithType(typeLine))
            throw lines.Fail("a type such as RUA must start the third line. Correct the header.");
        Type = typeLine[..TypeLetters].ToUpperInvariant();
        RequireAssembled();

        long[] sizes = Integers(typeLine[TypeLetters..], least: 3);
        Limits.CheckShape(lines.Source, $"line {lines.Number}", sizes[0], sizes[1], sizes[2]);
        lines.Source.Input.RequireFewEnoughEntries(sizes[2]);
        Rows = (int)sizes[0];
        Columns = (int)sizes[1];
        Entries = (int)sizes[2];
        Triangles.RequireSquare(lines, Symmetry, Rows, Columns);

        Formats = ReadFormats(IsPattern ? 2 : 3);
        if (HasRightHandSides)
            NextLine();
    }

    /// <summary>Letters for the kind of number, the symmetry, and whether the matrix is assembled.</summary>
    public string Type { get; }

    public int Rows { get; }

    public int Columns { get; }

    public int Entries { get; }

    public bool HasRightHandSides { get; }

    /// <summary>
    /// The formats of the starts of the columns, of the rows, and unless it is a pattern, of the values.
    /// </summary>
    public FortranFormat[] Formats { get; }

    public bool IsPattern => Type[0] == 'P';

    public bool IsComplex => Type[0] == 'C';

    public Symmetry Symmetry => Type[1] switch
    {
        'S' => Symmetry.Symmetric,
        'H' => Symmetry.Hermitian,
        'Z' => Symmetry.SkewSymmetric,
        _ => Symmetry.General,
    };

    /// <param name="lines">The lines that are not blank, so with a blank title the type comes one earlier.</param>
    public static bool Recognises(string[] lines) => AreTypeAndFormats(lines, 1) || AreTypeAndFormats(lines, 2);

    public static bool StartsWithType(string line) => line.ToUpperInvariant()
        is ['R' or 'C' or 'P' or 'I' or 'Q', 'S' or 'U' or 'H' or 'Z' or 'R', 'A' or 'E', ' ', ..];

    private static bool AreTypeAndFormats(string[] lines, int typeLine) =>
        typeLine + 1 < lines.Length && StartsWithType(lines[typeLine]) && lines[typeLine + 1].StartsWith('(');

    // A format is in parentheses, and may hold others.
    [GeneratedRegex(@"\(([^()]|\([^()]*\))*\)")]
    private static partial Regex Parenthesised();

    private string NextLine()
    {
        if (!lines.Next(out ReadOnlySpan<byte> line))
            throw lines.Source.CutShort("the end of its header");
        return ByteText.DecodeStart(line, Source.HeadBytes);
    }

    private long[] Integers(string text, int least)
    {
        if (Numbers.Sizes(text) is not long[] integers || integers.Length < least)
            throw lines.Fail($"{Quote(text.Trim())} must be {least} or more whole numbers. Correct the header.");
        return integers;
    }

    private void RequireAssembled()
    {
        if (Type[2] == 'E')
        {
            throw lines.Fail(
                "the file holds finite elements, which are not read. Add them up, and save that as Matrix Market.");
        }

        if (Type[0] == 'Q')
            throw lines.Fail("the values lie in another file. To bound the pattern alone, change the type's Q to P.");
    }

    private FortranFormat[] ReadFormats(int count)
    {
        string[] texts = [.. Parenthesised().Matches(NextLine()).Take(count).Select(format => format.Value)];
        if (texts.Length < count)
            throw lines.Fail($"the type {Type} needs {count} Fortran formats on this line. Correct the header.");
        return Array.ConvertAll(texts, text => FortranFormat.Parse(text) ?? throw UnknownFormat(text));
    }

    private MatrixFileException UnknownFormat(string text) => lines.Fail(
        $"the Fortran format {Quote(text)} is not read. Write it as one of like fields, such as (16I5) or (4E20.12).");
}
