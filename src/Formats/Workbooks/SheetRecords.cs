using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace NormBound.Formats;

/// <summary>The rows of a sheet as delimited text. A number has every digit, whatever the cell shows.</summary>
internal sealed class SheetRecords : Records
{
    private const char Bar = '|';

    // Every place up to the last cell is visited, so cells may be spread only so thinly.
    private const long FewPlaces = 1 << 26;
    private const int MostPlacesPerCell = 1000;

    private readonly string name;
    private readonly SheetSurvey survey;
    private readonly IExcelDataReader reader;
    private readonly StringBuilder row = new();

    // Sees only the text that reads as a number, whose point might group thousands.
    private readonly CellParser numbersAsText = new(new Numbers(), (byte)Bar, decimalComma: null);
    private long numbers;
    private int rowsRead;

    public SheetRecords(Source source, string name, SheetSurvey survey, Func<IExcelDataReader> open)
        : base(source)
    {
        this.name = name;
        this.survey = survey;
        DeclaredDelimiter = (byte)Bar;
        if (survey.Fault is (CellPlace place, string cause))
            throw FailAt($"cell {place}", cause);
        if ((long)survey.Rows * survey.Columns > Math.Max(FewPlaces, MostPlacesPerCell * survey.Cells))
            throw Scattered();
        if (survey.Uncomputed is CellPlace formula && source.Input.Options.Layout != TextLayout.Table)
            WarnOfFormula(formula);
        reader = Workbook.Checked(source, open);
    }

    public override bool IsSheet => true;

    public override bool Next(out ReadOnlySpan<byte> record)
    {
        while (rowsRead < survey.Rows && Workbook.Checked(Source, reader.Read))
        {
            Source.Input.Cancellation.ThrowIfCancellationRequested();
            rowsRead++;
            record = Encoding.UTF8.GetBytes(SpellRow());
            if (record.IsEmpty)
                continue;
            FollowsGap = rowsRead > Line + 1;
            Line = rowsRead;
            return true;
        }

        if (numbers < survey.Numbers)
            throw Workbook.Damaged(Source, $"of the {survey.Numbers} numbers in its sheet, {numbers} could be read");
        if (numbersAsText.DoubtfulNumber is string doubtful && Source.Input.Options.DecimalComma != false)
            Source.Input.Warn($"the point in the text {doubtful} could group thousands. If not, give --decimal point");
        record = [];
        return false;
    }

    public override string Describe(byte delimiter) => $"Excel sheet {Names.QuoteName(name)}";

    public override string Name(long line) => $"row {line}";

    public override string Name(long line, int column) => $"cell {new CellPlace((int)line - 1, column)}";

    public override MatrixFileException FailAt(string? place, string cause)
    {
        string sheet = $"sheet {Names.QuoteName(name)}";
        return Source.Fail(place is null ? sheet : $"{sheet}, {place}", cause);
    }

    /// <summary>
    /// Text loses the marks that would split the record. If it reads as a number, quotes show what it is.
    /// </summary>
    private string SpellText(string text)
    {
        string plain = text.ReplaceLineEndings(" ").Replace(Bar, '¦').Replace('"', '″').Trim();
        if (!ListWords.IsNumber(plain))
            return plain;
        _ = numbersAsText.TryParse(Encoding.UTF8.GetBytes(plain), out _);
        return $"\"{plain}\"";
    }

    /// <summary>The row up to its last cell that is not blank.</summary>
    private string SpellRow()
    {
        row.Clear();
        int columns = Math.Min(reader.FieldCount, survey.Columns);
        for (int column = 0; column < columns; column++)
        {
            object? value = reader.GetValue(column);
            if (value is not (null or string))
                numbers++;
            row.Append(Spell(value)).Append(Bar);
        }

        return row.ToString().TrimEnd(Bar);
    }

    private string Spell(object? value) => value switch
    {
        null => "",
        string text => SpellText(text),
        DateTime date => date.ToString("yyyy-MM-dd HH:mm:ss.fff", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private void WarnOfFormula(CellPlace place) => Source.Input.Warn(
        $"formulas such as that of cell {place} store 0 or nothing, as if they had never been computed. In a "
        + "spreadsheet program, recalculate all and save the values; or if they are right, give --layout table");

    private MatrixFileException Scattered() => FailAt(
        null,
        $"its {survey.Cells} cells are spread as far as {new CellPlace(survey.Rows - 1, survey.Columns - 1)}. "
        + "Copy the table to the start of a new sheet.");
}
