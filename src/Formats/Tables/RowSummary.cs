using System.Buffers.Text;
using System.Text.RegularExpressions;

namespace NormBound.Formats;

/// <summary>What one of a table's first records looks like when split at some delimiter, from some cell on.</summary>
internal sealed class RowSummary
{
    // The first two cells are kept only to be recognised and quoted, and their start is enough for that.
    private const int MostKeptBytes = 100;

    private static readonly char[] SignsAndCurrencies = "+-−.($€£¥ ".ToCharArray();

    public RowSummary(long line, byte[] record, byte delimiter, int skipped = 0)
    {
        Line = line;
        Record = record;
        Skipped = skipped;
        var cells = new Cells(record, delimiter);
        cells.Skip(skipped);
        int column = 0;
        while (cells.MoveNext())
        {
            Add(column, cells.Current, cells.IsQuoted);
            column++;
        }
    }

    public long Line { get; }

    public byte[] Record { get; }

    public int Skipped { get; }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width { get; private set; }

    /// <summary>The number of empty cells before the first that is not.</summary>
    public int Indent { get; private set; }

    /// <summary>The cells that are numbers.</summary>
    public int Values { get; private set; }

    /// <summary>The cells such as NaN and NA.</summary>
    public int Missing { get; private set; }

    /// <summary>The cells of other text.</summary>
    public int Words { get; private set; }

    /// <summary>The words that cannot be the row's label.</summary>
    public int WordsAfterFirst => FirstIsWord ? Words - 1 : Words;

    /// <summary>The cells that are not empty.</summary>
    public int Filled => Values + Missing + Words;

    public string First { get; private set; } = "";

    public long? FirstInteger { get; private set; }

    public bool FirstIsNumber { get; private set; }

    public bool FirstIsMissing { get; private set; }

    public bool FirstIsQuoted { get; private set; }

    public bool FirstIsEmpty => First.Length == 0;

    public bool FirstIsWord => !FirstIsEmpty && !FirstIsNumber && !FirstIsMissing;

    public bool FirstIsFormattedNumber => IsFormattedNumber(First);

    public string Second { get; private set; } = "";

    public long? SecondInteger { get; private set; }

    public bool SecondIsNumber { get; private set; }

    /// <summary>Whether the cells after the first are integers that go up by one.</summary>
    public bool RestCounts { get; private set; } = true;

    /// <summary>Whether the row is 0, 1, 2, …, which pandas writes for columns without names.</summary>
    public bool CountsFromZero => FirstInteger == 0 && RestCounts && (Width == 1 || SecondInteger == 1);

    /// <summary>Whether every cell is quoted as text is.</summary>
    public bool AllQuoted { get; private set; } = true;

    /// <summary>Whether some cell after the first is quoted as text is.</summary>
    public bool RestIsQuoted { get; private set; }

    public bool AllWhole { get; private set; } = true;

    public bool AllStartLikeNumbers { get; private set; } = true;

    /// <summary>Whether the row is R's V1, V2, … or X1, X2, ….</summary>
    public bool AllGeneratedNames { get; private set; } = true;

    /// <summary>The cell's value, if it is written as an index is: digits alone, with no zero in front.</summary>
    public static long? Integer(ReadOnlySpan<byte> cell)
    {
        bool startsLikeIndex = cell is [(byte)'0'] or [>= (byte)'1' and <= (byte)'9', ..];
        if (!startsLikeIndex || !Utf8Parser.TryParse(cell, out long value, out int length))
            return null;
        return length == cell.Length ? value : null;
    }

    /// <summary>Whether the cell is like $5 or 50%, and not like a date or a time.</summary>
    public static bool IsFormattedNumber(string cell) =>
        cell.TrimStart(SignsAndCurrencies) is [>= '0' and <= '9', ..] && !IsLikeDateOrTime(cell);

    /// <summary>A time of day or a duration, such as 9:30, 1.04:46:00 or "2 days 01:00:00", but no date.</summary>
    public static bool IsTime(string cell) =>
        cell.Contains(':') && Regex.IsMatch(cell, @"^-?([0-9]+( days?,? \+?|\.))?[0-9]+(:[0-9]{2}){1,2}([.,][0-9]+)?$");

    /// <summary>Whether this is a size line, "rows columns" or "order", for rows of the given width.</summary>
    public bool GivesWidth(int width) => AllWhole && Width <= 2 && (SecondInteger ?? FirstInteger) == width;

    private static bool IsLikeDateOrTime(string cell)
    {
        bool isTime = cell.Contains(':');
        bool isQuarter = cell.Contains('Q');
        bool isMonth = cell is [_, _, _, _, '-', _, _];
        bool isDay = "-/.".Any(mark => cell.Count(letter => letter == mark) >= 2);
        return isTime || isQuarter || isMonth || isDay;
    }

    private void Add(int column, ReadOnlySpan<byte> cell, bool isQuoted)
    {
        long? integer = Integer(cell);
        bool isNumber = integer is not null || CellParser.IsNumber(cell);
        bool isMissing = !isNumber && Numbers.IsMissing(cell);
        if (column == 0)
        {
            First = ByteText.DecodeStart(cell, MostKeptBytes);
            FirstInteger = integer;
            FirstIsNumber = isNumber;
            FirstIsMissing = isMissing;
            FirstIsQuoted = isQuoted;
        }
        else if (column == 1)
        {
            Second = ByteText.DecodeStart(cell, MostKeptBytes);
            SecondInteger = integer;
            SecondIsNumber = isNumber;
        }

        if (cell.IsEmpty)
            return;
        if (Width == 0)
            Indent = column;

        if (isNumber)
            Values++;
        else if (isMissing)
            Missing++;
        else
            Words++;

        // A comma in a cell forces quotes, so those say nothing about its being text.
        bool isQuotedAsText = isQuoted && !cell.Contains((byte)',');
        if (column > 0)
        {
            RestCounts &= ContinuesCount(column, integer);
            RestIsQuoted |= isQuotedAsText;
        }

        AllQuoted &= isQuotedAsText;
        AllWhole &= integer is not null;
        AllStartLikeNumbers &= cell.TrimStart("+-.($"u8) is [>= (byte)'0' and <= (byte)'9', ..];
        AllGeneratedNames &= cell is [(byte)'V' or (byte)'X', ..] && Integer(cell[1..]) == column + 1;
        Width = column + 1;
    }

    private bool ContinuesCount(int column, long? integer)
    {
        bool followsEmptyCell = column > 1 && Width != column;
        return !followsEmptyCell && integer is not null && integer == SecondInteger + column - 1;
    }
}
