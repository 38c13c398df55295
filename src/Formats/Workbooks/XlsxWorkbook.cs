using System.Globalization;
using System.Xml;
using System.Xml.Linq;

namespace NormBound.Formats;

/// <summary>An .xlsx workbook (ECMA-376): a zip archive of XML parts.</summary>
internal sealed class XlsxWorkbook(ZipReader zip) : Workbook(zip.Source)
{
    public const string WorkbookPart = "xl/workbook.xml";

    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    protected override List<Sheet> ReadSheets()
    {
        XElement workbook = Root(WorkbookPart);
        if (workbook.Name.Namespace != Main)
            throw Source.Fail(null, "this is a Strict Open XML workbook. Save it as an ordinary .xlsx workbook.");
        IsStale = (string?)workbook.Element(Main + "calcPr")?.Attribute("fullCalcOnLoad") is "1" or "true";
        Styles.Is1904 = (string?)workbook.Element(Main + "workbookPr")?.Attribute("date1904") is "1" or "true";

        if (Find("xl/sharedStrings.xml") is string texts)
            SharedTexts.AddRange(Elements(texts, Main + "si").Select(TextOf));
        if (Find("xl/styles.xml") is string styles)
            ReadStyles(Root(styles));

        XElement relations = Root("xl/_rels/workbook.xml.rels");
        IEnumerable<XElement> sheets = workbook.Elements(Main + "sheets").Elements(Main + "sheet");
        return [.. sheets.Select(sheet => new Sheet(Required(sheet, "name"), Cells(PartOf(sheet, relations))))];
    }

    private static int? Whole(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    /// <summary>A text may be in several runs. Its pronunciation is no part of it.</summary>
    private static string TextOf(XElement item) =>
        string.Concat(item.Descendants(Main + "t").Where(run => run.Parent!.Name != Main + "rPh").Select(t => t.Value));

    private void ReadStyles(XElement styles)
    {
        foreach (XElement format in styles.Elements(Main + "numFmts").Elements())
            Styles.Define(FormatOf(format), (string?)format.Attribute("formatCode") ?? "");
        Styles.Formats.AddRange(styles.Elements(Main + "cellXfs").Elements().Select(FormatOf));

        static int FormatOf(XElement element) => Whole((string?)element.Attribute("numFmtId")) ?? 0;
    }

    private string PartOf(XElement sheet, XElement relations)
    {
        string id = Required(sheet, XName.Get("id", Relations));
        XElement relation = relations.Elements().LastOrDefault(each => Required(each, "Id") == id)
            ?? throw Damaged("a sheet is listed, but not stored");
        string target = Required(relation, "Target").Replace('\\', '/');
        return target.StartsWith('/') ? target[1..] : $"xl/{target}";
    }

    private IEnumerable<Sheet.Cell> Cells(string part)
    {
        var place = new CellPlace(Row: -1, Column: -1);
        foreach (XElement row in Elements(part, Main + "row"))
        {
            place = NextRow(place, (string?)row.Attribute("r"));
            foreach (XElement cell in row.Elements(Main + "c"))
            {
                place = NextCell(place, (string?)cell.Attribute("r"));
                bool isFormula = cell.Element(Main + "f") is not null;
                if ((ValueOf(cell, place) ?? (isFormula ? Sheet.Fault.Uncomputed : null)) is object value)
                    yield return new Sheet.Cell(place, value, isFormula);
            }
        }
    }

    private object? ValueOf(XElement cell, CellPlace place)
    {
        string? text = (string?)cell.Element(Main + "v");
        int style = Whole((string?)cell.Attribute("s")) ?? 0;
        return ((string?)cell.Attribute("t"), text?.Trim().ToLowerInvariant()) switch
        {
            ("e", _) => Sheet.Fault.OfError(text ?? ""),
            ("inlineStr", _) => text ?? TextOf(cell),
            ("str" or "d", _) => text,
            (_, null or "") => null,
            ("s", string number) => SharedText(Whole(number)),
            ("b", "1" or "true") => true,
            ("b", "0" or "false") => false,
            (not "b", _) when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) =>
                Styles.ValueOf(x, style),
            _ => throw Damaged($"the value {Quote(text!)} of cell {place} does not fit its type"),
        };
    }

    /// <summary>A row without a number follows the one before it.</summary>
    private CellPlace NextRow(CellPlace last, string? number)
    {
        int? row = number is null ? last.Row + 1 : Whole(number) - 1;
        if (row is null or >= CellPlace.MostRows || row < Math.Max(last.Row, 0))
            throw Damaged("its rows are out of order or out of range");
        return row == last.Row ? last : new CellPlace(row.Value, Column: -1);
    }

    private CellPlace NextCell(CellPlace last, string? name)
    {
        int? column = name is null ? last.Column + 1 : CellPlace.ColumnOf(name);
        if (column is null or >= CellPlace.MostColumns || column <= last.Column)
            throw Damaged("its cells are out of order or out of range");
        return last with { Column = column.Value };
    }

    private string? Find(string path) =>
        zip.Paths.FirstOrDefault(each => each.Equals(path, StringComparison.OrdinalIgnoreCase));

    private XElement Root(string path) => Elements(path, name: null).Last();

    /// <summary>A part's elements of one name, or its root, one at a time. Then its checksum is tested.</summary>
    private IEnumerable<XElement> Elements(string path, XName? name)
    {
        Source part = zip.OpenPart(Find(path) ?? throw Damaged($"its part {Names.QuotePath(path)} is missing"));
        using XmlReader reader = LibraryFailure.Checked(() => XmlReader.Create(part), Malformed);
        while (LibraryFailure.Checked(Next, Malformed) is XElement element)
            yield return element;
        part.FinishLayer();

        XElement? Next()
        {
            while (!reader.EOF && !IsWanted())
                reader.Read();
            return reader.EOF ? null : (XElement)XNode.ReadFrom(reader);
        }

        bool IsWanted() => reader.NodeType == XmlNodeType.Element
            && (name is null || (reader.LocalName == name.LocalName && reader.NamespaceURI == name.NamespaceName));

        Exception Malformed(Exception failure) =>
            failure is OutOfMemoryException ? failure : Damaged($"its part {Names.QuotePath(path)} is not well formed");
    }

    private string Required(XElement element, XName attribute) =>
        (string?)element.Attribute(attribute) ?? throw Damaged($"it lacks a {attribute.LocalName}");
}
