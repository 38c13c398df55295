using System.Text;
using ExcelDataReader;

namespace NormBound.Formats;

/// <summary>Chooses a sheet of an Excel workbook, to be read by the rules for tables.</summary>
internal static class Workbook
{
    // The library needs the code pages even for a workbook that uses none.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static MatrixData LocateXlsx(ZipReader zip)
    {
        Source source = zip.Source;
        List<(string Name, Func<SheetSurvey> Survey)> sheets = new XlsxSurvey(zip).Sheets();

        // A sheet that is named needs no comparing with the others.
        bool isNamed = sheets.Any(sheet => sheet.Name == source.Wanted.Text);
        IEnumerable<Variable> variables = sheets.Index()
            .Where(sheet => !isNamed || sheet.Item.Name == source.Wanted.Text)
            .Select(sheet => Sheet(source, sheet.Item.Name, sheet.Item.Survey(), () => OpenXlsx(source, sheet.Index)));
        return Variables.Open(source, variables, "sheet");
    }

    public static MatrixData LocateXls(Source packed)
    {
        Source source = HeldCopy.ForSeeking(packed);
        var container = new CompoundFile(source);
        byte[] stream = container.Read("Workbook") ?? container.Read("Book") ?? throw NoWorkbook(source, container);
        List<SheetSurvey> surveys = new XlsSurvey(source, stream).Sheets();

        List<string> names = Checked(source, () => NamesOfSheets(OpenXls(stream, sheet: 0)));
        if (names.Count != surveys.Count)
            throw Damaged(source, "its list of sheets is wrong");
        IEnumerable<Variable> variables = names
            .Select((name, i) => Sheet(source, name, surveys[i], () => OpenXls(stream, i)));
        return Variables.Open(source, variables, "sheet");
    }

    /// <summary>Takes a step of the library's, and turns its failure into a refusal.</summary>
    public static T Checked<T>(Source source, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception failure) when (failure is not (MatrixFileException or OperationCanceledException))
        {
            throw Damaged(source, "its contents cannot be decoded");
        }
    }

    public static MatrixFileException Damaged(Source source, string fault) =>
        source.Fail(null, $"the workbook is damaged: {fault}. Copy or save it again.");

    public static MatrixFileException Encrypted(Source source) =>
        source.Fail(null, "the workbook is encrypted. Save it without a password.");

    private static Variable Sheet(Source source, string name, SheetSurvey survey, Func<IExcelDataReader> open) =>
        new(name, survey.Kind, () => new TableData(new SheetRecords(source, name, survey, open)));

    private static IExcelDataReader OpenXlsx(Source source, int sheet)
    {
        Stream file = source.Seekable!;
        file.Position = 0;
        var configuration = new ExcelReaderConfiguration { LeaveOpen = true };
        return MoveTo(ExcelReaderFactory.CreateOpenXmlReader(file, configuration), sheet);
    }

    // The library takes the bare stream too, and so both read the same records.
    private static IExcelDataReader OpenXls(byte[] stream, int sheet) =>
        MoveTo(ExcelReaderFactory.CreateBinaryReader(new MemoryStream(stream, writable: false)), sheet);

    private static IExcelDataReader MoveTo(IExcelDataReader reader, int sheet)
    {
        for (int i = 0; i < sheet; i++)
            reader.NextResult();
        return reader;
    }

    private static List<string> NamesOfSheets(IExcelDataReader reader)
    {
        List<string> names = [];
        for (int i = 0; i < reader.ResultsCount; i++)
        {
            names.Add(reader.Name);
            reader.NextResult();
        }

        return names;
    }

    private static MatrixFileException NoWorkbook(Source source, CompoundFile container) =>
        container.Read("EncryptionInfo") is null
            ? source.Fail(null, "this is an Office document, but no workbook. Copy the table into one.")
            : Encrypted(source);
}
