using System.Buffers.Text;

namespace NormBound.Formats;

/// <summary>What one of a table's first records looks like when split at some delimiter.</summary>
internal sealed class RowSummary
{
    public RowSummary(long line, byte[] record, byte delimiter)
    {
        (Line, Record) = (line, record);
        var cells = new Cells(record, delimiter);
        for (int i = 0; cells.MoveNext(); i++)
        {
            ReadOnlySpan<byte> cell = cells.Current;
            long? whole = Integer(cell);
            bool isNumber = whole is not null || CellParser.IsNumber(cell), isMissing = !isNumber && Numbers.IsMissing(cell);
            if (i == 0)
                (First, FirstInteger, FirstIsNumber, FirstIsMissing, FirstIsQuoted) = (LineReader.Decode(cell[..Math.Min(cell.Length, 100)]), whole, isNumber, isMissing, cells.IsQuoted);
            if (i == 1)
                (Second, SecondInteger) = (LineReader.Decode(cell[..Math.Min(cell.Length, 100)]), whole);
            if (cell.IsEmpty)
                continue;

            RestCounts &= i == 0 || (whole is not null && whole == SecondInteger + i - 1 && (i == 1 || Width == i));
            Width = i + 1;
            Values += isNumber ? 1 : 0;
            Missing += isMissing ? 1 : 0;
            Words += isNumber || isMissing ? 0 : 1;
            AllQuoted &= cells.IsQuoted && !cell.Contains((byte)',');
            RestIsQuoted |= i > 0 && cells.IsQuoted && !cell.Contains((byte)',');
            AllWhole &= whole is not null;
            AllStartLikeNumbers &= cell.TrimStart("+-.($"u8) is [>= (byte)'0' and <= (byte)'9', ..];
            AllGeneratedNames &= cell is [(byte)'V' or (byte)'X', ..] && Integer(cell[1..]) == i + 1;
        }
    }

    public long Line { get; }

    public byte[] Record { get; }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width { get; }

    public int Values { get; }

    /// <summary>The cells such as NaN and NA.</summary>
    public int Missing { get; }

    /// <summary>The cells of other text.</summary>
    public int Words { get; }

    public string First { get; } = "";

    public long? FirstInteger { get; }

    public bool FirstIsNumber { get; }

    public bool FirstIsMissing { get; }

    public bool FirstIsQuoted { get; }

    public bool FirstIsWord => First.Length > 0 && !FirstIsNumber && !FirstIsMissing;

    /// <summary>Whether the first cell is like $5, 50% or 1+2i, and not like a date or a time.</summary>
    public bool FirstIsFormattedNumber =>
        First.TrimStart("+-−.($€£¥ ".ToCharArray()) is [>= '0' and <= '9', ..] && !First.Contains(':') && !First.Contains('Q') && "-/.".All(mark => First.Count(letter => letter == mark) < 2)
        && First is not [_, _, _, _, '-', _, _];

    public string Second { get; } = "";

    public long? SecondInteger { get; }

    /// <summary>Whether the cells after the first are integers that go up by one.</summary>
    public bool RestCounts { get; } = true;

    /// <summary>Whether the row is 0, 1, 2, …, which pandas writes for columns without names.</summary>
    public bool CountsFromZero => FirstInteger == 0 && RestCounts && (Width == 1 || SecondInteger == 1);

    // A comma in a cell forces quotes, so those say nothing about its being text.
    public bool AllQuoted { get; } = true;

    public bool RestIsQuoted { get; }

    public bool AllWhole { get; } = true;

    public bool AllStartLikeNumbers { get; } = true;

    /// <summary>Whether the row is R's V1, V2, … or X1, X2, ….</summary>
    public bool AllGeneratedNames { get; } = true;

    /// <summary>The cell's value, if it is written as an index is: digits alone, with no zero in front.</summary>
    public static long? Integer(ReadOnlySpan<byte> cell) =>
        cell is [(byte)'0'] or [>= (byte)'1' and <= (byte)'9', ..] && Utf8Parser.TryParse(cell, out long value, out int length) && length == cell.Length ? value : null;
}
