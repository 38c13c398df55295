using System.Runtime.CompilerServices;

namespace NormBound.Formats;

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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool NextDataLine(LineReader lines, out ReadOnlySpan<byte> line)
    {
        while (lines.Next(out line))
        {
            line = line[SkipBlanks(line, 0)..];
            if (!line.IsEmpty && line[0] != '%')
                return true;
        }

        return false;
    }

    /// <summary>Reads the next entry, with indices from 0. After the last it checks that the file ends, and returns false.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Next(out int row, out int column, out double real, out double imaginary)
    {
        (row, column, real, imaginary) = (0, 0, 1, 0);
        if (NextDataLine(lines, out ReadOnlySpan<byte> line) != (read < header.Entries))
            throw WrongCount();
        if (read == header.Entries)
            return false;

        read++;
        int at = 0;
        if (indexCount == 0)
            (row, column) = StepThroughArray();
        else
            (row, column) = (ReadIndex(line, ref at, header.Rows), indexCount == 2 ? ReadIndex(line, ref at, header.Columns) : 0);
        if (valueCount > 0)
            real = ReadValue(line, ref at);
        if (valueCount > 1)
            imaginary = ReadValue(line, ref at);
        if (at < line.Length && line[at] != '%')
            throw WrongFields(line);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipBlanks(ReadOnlySpan<byte> line, int at)
    {
        while ((uint)at < (uint)line.Length && IsBlank(line[at]))
            at++;
        return at;
    }

    // 0x1A is the end-of-file mark of DOS.
    private static bool IsBlank(byte value) => value is (byte)' ' or (byte)'\t' or 0x1A;

    private (int, int) StepThroughArray()
    {
        (int row, int column) = nextInArray;
        int top = header.Symmetry switch { Symmetry.General => 0, Symmetry.SkewSymmetric => column + 2, _ => column + 1 };
        nextInArray = row + 1 < header.Rows ? (row + 1, column) : (top, column + 1);
        return (row, column);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ReadIndex(ReadOnlySpan<byte> line, ref int at, int limit)
    {
        long index = 0;
        int end = at;
        for (uint digit; (uint)end < (uint)line.Length && (digit = (uint)(line[end] - '0')) <= 9; end++)
            index = (10 * index) + digit;
        if (end - at > 18 || index < 1 || index > limit || ((uint)end < (uint)line.Length && !IsBlank(line[end])))
            (index, end) = ReadUnusualIndex(line, at, limit);
        at = SkipBlanks(line, end);
        return (int)index - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ReadValue(ReadOnlySpan<byte> line, ref int at)
    {
        int end = at + Numbers.ParsePrefix(line[at..], (byte)'.', out double value);
        if (end == at || (end < line.Length && !IsBlank(line[end])) || !double.IsFinite(value))
            (value, end) = ReadUnusualValue(line, at);
        if (header.Field == Field.Integer && !double.IsInteger(value))
            throw lines.Fail($"{LineReader.Show(line[at..end])} is not an integer, as the banner says. Change the banner's field to real.");
        at = SkipBlanks(line, end);
        return value;
    }

    /// <summary>MATLAB and NumPy may write an index as 1.000e+00.</summary>
    private (long, int) ReadUnusualIndex(ReadOnlySpan<byte> line, int at, int limit)
    {
        (double index, int end) = ReadUnusualValue(line, at);
        return double.IsInteger(index) && index >= 1 && index <= limit
            ? ((long)index, end)
            : throw lines.Fail($"the index {LineReader.Show(line[at..end])} is not a whole number from 1 to {limit}. {(index == 0 ? "Matrix Market counts from 1." : "Correct it, or the sizes.")}");
    }

    private (double, int) ReadUnusualValue(ReadOnlySpan<byte> line, int at)
    {
        int end = at;
        while (end < line.Length && !IsBlank(line[end]))
            end++;
        if (end == at)
            throw WrongFields(line);
        bool parsed = Numbers.TryParse(line[at..end], (byte)'.', out double value);
        return parsed && double.IsFinite(value) ? (value, end) : throw lines.Fail(Numbers.Fault(line[at..end], overflows: parsed));
    }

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

                reader.Next(out _, out _, out value, out double imaginary);
                pendingImaginary = reader.valueCount == 2 ? imaginary : null;
            }
        }

        public override void End() => reader.Next(out _, out _, out _, out _);
    }
}
