using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>The entries of a Matrix Market file, one on each line.</summary>
internal sealed class MatrixMarket(LineReader lines, MatrixMarketHeader header)
{
    // Nine digits always fit an int.
    private const int MostPlainDigits = 9;

    // More than two plain indices and their spaces, so that they are read without looking for the buffer's end.
    private const int LeastBufferedBytes = 32;

    private readonly Numbers numbers = lines.Source.Input.Numbers;
    private readonly int indexCount = header.IndicesPerLine;
    private readonly int valueCount = header.ValuesPerLine;
    private long read;
    private int arrayRow = TopOfColumn(header.Symmetry, 0);
    private int arrayColumn;

    public MatrixMarketHeader Header => header;

    public LineReader Lines => lines;

    // Any sign will do: without its banner, a list of entries would pass for a table of three columns.
    public static bool Recognises(Glimpse file)
    {
        IEnumerable<string> openingComments = file.Lines.TakeWhile(line => line[0] is '%' or '#');
        if (openingComments.Concat(file.Lines.Take(1)).Any(MatrixMarketBanner.IsMeantAsBanner))
            return true;
        return file.IsNamed(".mtx") && file.Source.Input.Options.Layout is null;
    }

    public static MatrixData Locate(Source source)
    {
        var lines = new LineReader(source);
        var header = new MatrixMarketHeader(lines);
        var reader = new MatrixMarket(lines, header);
        if (!header.IsArray || header.Symmetry != Symmetry.General)
            return new MatrixMarketEntries(reader);

        var values = new MatrixMarketValues(reader);
        return new DenseData(values, header.Format, header.Rows, header.Columns, byColumns: true, header.IsComplex);
    }

    /// <summary>The next line that is neither blank nor a comment, without its indent.</summary>
    public static bool NextDataLine(LineReader lines, out ReadOnlySpan<byte> line)
    {
        while (lines.Next(out line))
        {
            line = Cells.Trim(line);
            if (!line.IsEmpty && line[0] != '%')
                return true;
        }

        return false;
    }

    /// <summary>
    /// Reads the next entry, with indices from 0. After the last it checks that the file ends, and returns false.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Next(out MatrixMarketEntry entry)
    {
        if (read == header.Entries)
        {
            RequireEnd();
            entry = default;
            return false;
        }

        if (!TryReadPlainLine(out entry))
            ReadAnyLine(out entry);
        read++;
        if (indexCount == 0)
            PlaceInArray(ref entry);
        return true;
    }

    /// <summary>An array lists its entries by columns; with a symmetry, only those from the diagonal down.</summary>
    private static int TopOfColumn(Symmetry symmetry, int column) => symmetry switch
    {
        Symmetry.General => 0,
        Symmetry.SkewSymmetric => column + 1,
        _ => column,
    };

    /// <summary>Reads up to nine digits, and returns the index from 0. With no digit that is -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PlainIndex(ReadOnlySpan<byte> text, ref int at)
    {
        int index = 0;
        int end = at + MostPlainDigits;
        while (at < end)
        {
            uint digit = (uint)(text[at] - '0');
            if (digit > 9)
                break;
            index = (10 * index) + (int)digit;
            at++;
        }

        return index - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TrySkip(ReadOnlySpan<byte> text, ref int at, char expected)
    {
        if (at >= text.Length || text[at] != expected)
            return false;
        at++;
        return true;
    }

    private void PlaceInArray(ref MatrixMarketEntry entry)
    {
        entry.Row = arrayRow;
        entry.Column = arrayColumn;
        arrayRow++;
        if (arrayRow >= header.Rows)
        {
            arrayColumn++;
            arrayRow = TopOfColumn(header.Symmetry, arrayColumn);
        }
    }

    /// <summary>
    /// The usual line, with single spaces and no imaginary part, read straight from the buffer. Anything else is left
    /// for <see cref="ReadAnyLine"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryReadPlainLine(out MatrixMarketEntry entry)
    {
        ReadOnlySpan<byte> text = lines.Buffered;
        entry = new MatrixMarketEntry { Real = 1 };
        bool isComplexOrVector = valueCount == 2 || indexCount == 1;
        if (text.Length < LeastBufferedBytes || isComplexOrVector)
            return false;

        int at = 0;
        if (indexCount == 2)
        {
            // As unsigned, -1 is out of range too.
            entry.Row = PlainIndex(text, ref at);
            if ((uint)entry.Row >= (uint)header.Rows || !TrySkip(text, ref at, ' '))
                return false;
            entry.Column = PlainIndex(text, ref at);
            if ((uint)entry.Column >= (uint)header.Columns)
                return false;
            if (valueCount == 1 && !TrySkip(text, ref at, ' '))
                return false;
        }

        if (valueCount == 1)
        {
            int length = numbers.ParsePrefix(text[at..], (byte)'.', out entry.Real);
            if (length == 0 || !FitsField(entry.Real))
                return false;
            at += length;
        }

        TrySkip(text, ref at, '\r');
        if (!TrySkip(text, ref at, '\n'))
            return false;
        lines.Advance(at);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool FitsField(double value) =>
        header.IsInteger ? double.IsInteger(value) : double.IsFinite(value);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReadAnyLine(out MatrixMarketEntry entry)
    {
        if (!NextDataLine(lines, out ReadOnlySpan<byte> line))
            throw TooFewEntries();

        entry = new MatrixMarketEntry { Real = 1 };
        var cells = new Cells(line, (byte)' ');
        for (int field = 0; field < indexCount + valueCount; field++)
        {
            ReadOnlySpan<byte> token = cells.MoveNext() ? cells.Current : throw WrongFields(line);
            double number = lines.Parse(token);
            if (field == indexCount)
                entry.Real = AsValue(token, number);
            else if (field > indexCount)
                entry.Imaginary = AsValue(token, number);
            else if (field == 0)
                entry.Row = AsIndex(token, number, header.Rows);
            else
                entry.Column = AsIndex(token, number, header.Columns);
        }

        if (cells.MoveNext() && cells.Current is not [(byte)'%', ..])
            throw WrongFields(line);
    }

    /// <summary>MATLAB and NumPy may write an index as 1.000e+00.</summary>
    private int AsIndex(ReadOnlySpan<byte> token, double number, int limit)
    {
        if (!double.IsInteger(number) || number < 1 || number > limit)
            throw BadIndex(token, number, limit);
        return (int)number - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double AsValue(ReadOnlySpan<byte> token, double number)
    {
        if (header.IsInteger && !double.IsInteger(number))
            throw NotInteger(token);
        return number;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RequireEnd()
    {
        if (NextDataLine(lines, out _))
            throw TooManyEntries();
    }

    private MatrixFileException BadIndex(ReadOnlySpan<byte> token, double index, int limit)
    {
        string remedy = index == 0 ? "Matrix Market counts from 1." : "Correct it, or the sizes.";
        return lines.Fail($"the index {ByteText.Show(token)} is not a whole number from 1 to {limit}. {remedy}");
    }

    private MatrixFileException NotInteger(ReadOnlySpan<byte> token) => lines.Fail(
        $"{ByteText.Show(token)} is not an integer, as the banner says. Change the banner's field to real.");

    private MatrixFileException WrongFields(ReadOnlySpan<byte> line) => lines.Fail(
        $"by its banner each line holds {indexCount} indices and {valueCount} values, "
        + $"and {ByteText.Show(line)} does not. Correct this line or the banner.");

    private MatrixFileException TooFewEntries() => lines.Fail(
        $"the file ends after {read} of the {header.Entries} entries that its sizes promise. "
        + "It was cut short, or the sizes are wrong.");

    private MatrixFileException TooManyEntries()
    {
        string remedy = header is { IsArray: true, Symmetry: Symmetry.SkewSymmetric }
            ? "A skew-symmetric array leaves out its diagonal: remove those zeros."
            : "Correct the sizes, or remove the extra lines.";
        return lines.Fail($"there are more than the {header.Entries} entries that the sizes promise. {remedy}");
    }
}
