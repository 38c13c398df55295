using System.Globalization;
using System.Text;

namespace NormBound.Formats;

/// <summary>The rows of a sheet as delimited text. A number has every digit, whatever the cell shows.</summary>
internal sealed class SheetRecords : Records
{
    private const char Bar = '|';

    // Every place up to the last cell is visited, so cells may be spread only so thinly.
    private const long FewPlaces = 1 << 26;
    private const int MostPlacesPerCell = 1000;

    private readonly string name;
    private readonly IEnumerator<Sheet.Cell> cells;

    // Sees only the text that reads as a number, whose point might group thousands.
    private readonly CellParser numbersAsText = new(new Numbers(), (byte)Bar, decimalComma: null);
    private bool hasCell;

    public SheetRecords(Source source, Sheet sheet, SheetSurvey survey)
        : base(source, (byte)Bar)
    {
        name = sheet.Name;
        if (survey.Fault is (CellPlace place, string cause))
            throw FailAt($"cell {place}", cause);
        if ((survey.Last.Row + 1L) * (survey.Last.Column + 1) > Math.Max(FewPlaces, MostPlacesPerCell * survey.Cells))
            throw FailAt(null, $"its cells are spread as far as {survey.Last}. Copy the table to a new sheet's start.");
        if (survey.Uncomputed is CellPlace formula && source.Input.Options.Layout != TextLayout.Table)
            WarnOfFormula(formula);
        cells = sheet.Cells.GetEnumerator();
        hasCell = cells.MoveNext();
    }

    public override bool IsSheet => true;

    public override bool Next(out ReadOnlySpan<byte> record)
    {
        record = [];
        while (hasCell && record.IsEmpty)
        {
            long line = cells.Current.Place.Row + 1;
            record = Encoding.UTF8.GetBytes(SpellRow());
            if (record.IsEmpty)
                continue;
            FollowsGap = line > Line + 1;
            Line = line;
        }

        bool isOpen = record.IsEmpty && Source.Input.Options.DecimalComma != false;
        if (isOpen && numbersAsText.DoubtfulNumber is string doubtful)
            Source.Input.Warn($"the point in the text {doubtful} could group thousands. If not, give --decimal point");
        return !record.IsEmpty;
    }

    public override string Describe(byte delimiter) => $"Excel sheet {Names.QuoteName(name)}";

    public override string Name(long line, int column) => $"cell {new CellPlace((int)line - 1, column)}";

    public override MatrixFileException FailAt(string? place, string cause) =>
        Source.Fail(Wording.Within($"sheet {Names.QuoteName(name)}", place), cause);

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
        Source.Input.Cancellation.ThrowIfCancellationRequested();
        int row = cells.Current.Place.Row;
        List<string> texts = [];
        while (hasCell && cells.Current.Place.Row == row)
        {
            bool isFirst = texts.Count == 0;
            while (texts.Count <= cells.Current.Place.Column)
                texts.Add("");
            texts[cells.Current.Place.Column] = Spell(cells.Current.Value, isFirst);
            hasCell = cells.MoveNext();
        }

        return string.Join(Bar, texts).TrimEnd(Bar);
    }

    /// <summary>A time that starts its row is a label, unless the user says that there are none.</summary>
    private string Spell(object value, bool isFirst) => value switch
    {
        string text => SpellText(text),
        DateTime date => date.ToString("yyyy-MM-dd HH:mm:ss.fff", CultureInfo.InvariantCulture),
        Sheet.Time time when isFirst && Source.Input.Options.NamedLabelColumns == 0 => Spell(time.Days, isFirst),
        Sheet.Time time => $"{TimeSpan.FromMilliseconds(Math.Round(time.Days * TimeSpan.MillisecondsPerDay)):c}",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private void WarnOfFormula(CellPlace place) => Source.Input.Warn(
        $"formulas such as that of cell {place} store 0 or nothing, as if they had never been computed. In a "
        + "spreadsheet program, recalculate all and save the values; or if they are right, give --layout table");
}
