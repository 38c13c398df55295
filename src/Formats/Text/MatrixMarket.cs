using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>One line of a Matrix Market file.</summary>
internal struct MatrixEntry
{
    public int Row;
    public int Column;
    public double Real;
    public double Imaginary;
}

/// <summary>The entries of a Matrix Market file, one on each line.</summary>
internal sealed class MatrixMarket(LineReader lines, MatrixMarketHeader header)
{
    private readonly int indexCount = header.IsArray ? 0 : header.IsVector ? 1 : 2;
    private readonly int valueCount = header.Field switch { Field.Pattern => 0, Field.Complex => 2, _ => 1 };
    private long read;

    // An array lists its entries by columns; with a symmetry, only those from the diagonal down.
    private (int Row, int Column) nextInArray = (header.Symmetry == Symmetry.SkewSymmetric ? 1 : 0, 0);

    public MatrixMarketHeader Header => header;

    public LineReader Lines => lines;

    // 0x1A is the end-of-file mark of DOS.
    private static ReadOnlySpan<byte> Blanks => " \t\u001a"u8;

    public static MatrixData Locate(Source source)
    {
        var lines = new LineReader(source);
        var header = MatrixMarketHeader.Read(lines);
        var reader = new MatrixMarket(lines, header);
        return header.IsArray && header.Symmetry == Symmetry.General
            ? new DenseData(new ArrayValues(reader), header.Format, header.Rows, header.Columns, byColumns: true, header.Field == Field.Complex)
            : new MatrixMarketEntries(reader);
    }

    /// <summary>The next line that is neither blank nor a comment, without its indent.</summary>
    public static bool NextDataLine(LineReader lines, out ReadOnlySpan<byte> line)
    {
        while (lines.Next(out line))
        {
            line = SkipBlanks(line);
            if (!line.IsEmpty && line[0] != '%')
                return true;
        }

        return false;
    }

    /// <summary>Reads the next entry, with indices from 0. After the last it checks that the file ends, and returns false.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Next(out MatrixEntry entry)
    {
        if (!(read < header.Entries && TryReadPlainLine(out entry)) && !ReadAnyLine(out entry))
            return false;
        read++;
        if (indexCount == 0)
            (entry.Row, entry.Column) = StepThroughArray();
        return true;
    }

    /// <summary>Reads up to nine digits, and returns the index from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PlainIndex(ReadOnlySpan<byte> text, ref int at)
    {
        int index = 0, last = at + 9;
        for (uint digit; (digit = (uint)(text[at] - '0')) <= 9 && at < last; at++)
            index = (10 * index) + (int)digit;
        return index - 1;
    }

    private static ReadOnlySpan<byte> SkipBlanks(ReadOnlySpan<byte> text) => text.TrimStart(Blanks);

    private (int, int) StepThroughArray()
    {
        (int row, int column) = nextInArray;
        int top = header.Symmetry switch { Symmetry.General => 0, Symmetry.SkewSymmetric => column + 2, _ => column + 1 };
        nextInArray = row + 1 < header.Rows ? (row + 1, column) : (top, column + 1);
        return (row, column);
    }

    /// <summary>The usual line, with single spaces and no imaginary part, read straight from the buffer. Anything else is left for <see cref="ReadAnyLine"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryReadPlainLine(out MatrixEntry entry)
    {
        ReadOnlySpan<byte> text = lines.Buffered;
        entry = new MatrixEntry { Real = 1 };
        if (text.Length < 32 || valueCount == 2 || indexCount == 1)
            return false;

        int at = 0;
        if (indexCount == 2 && ((uint)(entry.Row = PlainIndex(text, ref at)) >= (uint)header.Rows || text[at++] != ' '
            || (uint)(entry.Column = PlainIndex(text, ref at)) >= (uint)header.Columns || (valueCount == 1 && text[at++] != ' ')))
        {
            return false;
        }

        int length = valueCount == 0 ? 0 : Numbers.ParsePrefix(text[at..], (byte)'.', out entry.Real);
        at += length;
        at += at < text.Length && text[at] == '\r' ? 1 : 0;
        if (length < valueCount || at >= text.Length || text[at] != '\n' || !(header.Field == Field.Integer ? double.IsInteger(entry.Real) : double.IsFinite(entry.Real)))
            return false;
        lines.Advance(at + 1);
        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool ReadAnyLine(out MatrixEntry entry)
    {
        entry = new MatrixEntry { Real = 1 };
        if (NextDataLine(lines, out ReadOnlySpan<byte> line) != (read < header.Entries))
            throw WrongCount();
        if (read == header.Entries)
            return false;

        ReadOnlySpan<byte> rest = line;
        for (int field = 0; field < indexCount + valueCount; field++)
        {
            ReadOnlySpan<byte> token = rest.IndexOfAny(Blanks) is int end and >= 0 ? rest[..end] : rest;
            rest = SkipBlanks(rest[token.Length..]);
            bool parsed = Numbers.TryParse(token, (byte)'.', out double value);
            if (!parsed || !double.IsFinite(value))
                throw token.IsEmpty ? WrongFields(line) : lines.Fail(Numbers.Fault(token, overflows: parsed));
            if (field >= indexCount)
                (field == indexCount ? ref entry.Real : ref entry.Imaginary) = header.Field != Field.Integer || double.IsInteger(value) ? value : throw NotInteger(token);
            else
                (field == 0 ? ref entry.Row : ref entry.Column) = Index(token, value, field == 0 ? header.Rows : header.Columns);
        }

        return rest is [] or [(byte)'%', ..] ? true : throw WrongFields(line);
    }

    /// <summary>MATLAB and NumPy may write an index as 1.000e+00.</summary>
    private int Index(ReadOnlySpan<byte> token, double index, int limit) => double.IsInteger(index) && index >= 1 && index <= limit
        ? (int)index - 1
        : throw lines.Fail($"the index {LineReader.Show(token)} is not a whole number from 1 to {limit}. {(index == 0 ? "Matrix Market counts from 1." : "Correct it, or the sizes.")}");

    private MatrixFileException NotInteger(ReadOnlySpan<byte> token) => lines.Fail($"{LineReader.Show(token)} is not an integer, as the banner says. Change the banner's field to real.");

    private MatrixFileException WrongFields(ReadOnlySpan<byte> line) =>
        lines.Fail($"by its banner each line holds {indexCount} indices and {valueCount} values, and {LineReader.Show(line)} does not. Correct this line or the banner.");

    private MatrixFileException WrongCount() => lines.Fail(read < header.Entries
        ? $"the file ends after {read} of the {header.Entries} entries that its sizes promise. It was cut short, or the sizes are wrong."
        : $"there are more than the {header.Entries} entries that the sizes promise. Correct the sizes, or remove the extra lines.");

    /// <summary>The values of a general array.</summary>
    private sealed class ArrayValues(MatrixMarket reader) : ValueReader(reader.Lines.Source, reader.Header.Entries * reader.valueCount)
    {
        private double? pendingImaginary;

        // A value takes two bytes at least. What the line reader holds is not counted, so a small file just grows.
        public override bool IsBacked => Source.Remaining / 2 >= Count;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Read(Span<double> values)
        {
            foreach (ref double value in values)
            {
                if (pendingImaginary is double pending)
                {
                    (value, pendingImaginary) = (pending, null);
                    continue;
                }

                reader.Next(out MatrixEntry entry);
                (value, pendingImaginary) = (entry.Real, reader.valueCount == 2 ? entry.Imaginary : null);
            }
        }

        public override void End() => reader.Next(out _);
    }
}
