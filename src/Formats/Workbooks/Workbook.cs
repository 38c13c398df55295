namespace NormBound.Formats;

/// <summary>An Excel workbook of either format. Its chosen sheet is read by the rules for tables.</summary>
internal abstract class Workbook(Source source)
{
    protected Source Source => source;

    protected CellStyles Styles { get; } = new();

    protected List<string> SharedTexts { get; } = [];

    /// <summary>Whether the workbook asks to be recalculated when it is opened.</summary>
    protected bool IsStale { get; set; }

    public static MatrixFileException Damaged(Source source, string fault) =>
        source.Fail(null, $"the workbook is damaged: {fault}. Copy or save it again.");

    public MatrixData Locate()
    {
        List<Sheet> sheets = ReadSheets();

        // A sheet that is named needs no comparing with the others.
        if (sheets.Exists(sheet => sheet.Name == source.Wanted.Text))
            sheets.RemoveAll(sheet => sheet.Name != source.Wanted.Text);
        return Variables.Open(source, sheets.Select(Describe), "sheet");
    }

    /// <summary>Lists the sheets, and reads the styles and the texts that they share.</summary>
    protected abstract List<Sheet> ReadSheets();

    protected string SharedText(long? number) =>
        number >= 0 && number < SharedTexts.Count ? SharedTexts[(int)number] : throw Damaged("a text is missing");

    protected MatrixFileException Damaged(string fault) => Damaged(source, fault);

    private Variable Describe(Sheet sheet)
    {
        var survey = new SheetSurvey(sheet.Cells, IsStale);
        return new Variable(sheet.Name, survey.Kind, () => new TableData(new SheetRecords(source, sheet, survey)));
    }
}
