using System.Buffers.Binary;
using System.Text;
using Kind = NormBound.Formats.XlsRecordType;

namespace NormBound.Formats;

/// <summary>
/// An .xls workbook of Excel 5 or later ([MS-XLS]). Its stream is a row of records, each with a type and a length.
/// The record of a cell starts with its row, its column and its style.
/// </summary>
internal sealed class XlsWorkbook(Source source) : Workbook(source)
{
    private const int RecordHeaderBytes = 4;
    private const int MostColumns = 256;
    private const int VersionOfExcel97 = 0x0600;
    private const byte Worksheet = 0;

    // What the first byte of a formula's result says, if its last two bytes show that it is no number.
    private const byte ResultIsLogical = 1;
    private const byte ResultIsError = 2;

    private static readonly Kind[] OfCells =
    [
        Kind.Number, Kind.ShortNumber, Kind.RunOfNumbers, Kind.LogicalOrError, Kind.Formula,
        Kind.Text, Kind.RichText, Kind.SharedText,
    ];

    private readonly byte[] stream = StreamOf(source);

    // Texts before Excel 97 are in a code page. Later ones are in Unicode, and this is null.
    private Encoding? codePage;

    public static MatrixData Locate(Source source) => new XlsWorkbook(HeldCopy.ForSeeking(source)).Locate();

    /// <summary>The worksheets in order, without the sheets of charts and macros.</summary>
    protected override List<Sheet> ReadSheets()
    {
        Dictionary<int, Sheet> sheets = [];
        foreach (XlsRecord record in Records(start: 0))
        {
            if (record.Type != Kind.Sheet)
            {
                ReadShared(record);
                continue;
            }

            int start = record.Integer();
            bool isWorksheet = record.Take(2) is [_, Worksheet];
            if (isWorksheet && !sheets.TryAdd(start, new Sheet(Text(record, record.Byte()), Cells(start))))
                throw Broken();
        }

        return [.. sheets.Values];
    }

    private static byte[] StreamOf(Source source)
    {
        var file = new CompoundFile(source);
        if (file.Read("EncryptionInfo") is not null)
            throw Encrypted(source);
        return file.Read("Workbook") ?? file.Read("Book")
            ?? throw source.Fail(null, "this is an Office document, but no workbook. Copy the table into one.");
    }

    private static Sheet.Fault Error(byte code) => Sheet.Fault.OfError(code switch
    {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0F => "#VALUE!",
        0x17 => "#REF!",
        0x1D => "#NAME?",
        0x24 => "#NUM!",
        _ => "#N/A",
    });

    /// <summary>Thirty bits of an integer or of a double's start, and then two flags.</summary>
    private static double ShortNumber(int bits)
    {
        const int IsInHundredths = 1;
        const int IsInteger = 2;
        double number = (bits & IsInteger) != 0 ? bits >> 2 : BitConverter.Int64BitsToDouble((long)(bits >> 2) << 34);
        return (bits & IsInHundredths) != 0 ? number / 100 : number;
    }

    private static MatrixFileException Encrypted(Source source) =>
        source.Fail(null, "the workbook is encrypted. Save it without a password.");

    private void ReadShared(XlsRecord record)
    {
        switch (record.Type)
        {
            case Kind.Password: throw Encrypted(Source);
            case Kind.Start: codePage = record.Word() < VersionOfExcel97 ? Encoding.Latin1 : null; break;
            case Kind.CodePage when codePage is not null:
                codePage = CodePagesEncodingProvider.Instance.GetEncoding(record.Word()) ?? codePage;
                break;
            case Kind.Is1904: Styles.Is1904 = record.Word() != 0; break;
            case Kind.Format:
                Styles.Define(record.Word(), Text(record, codePage is null ? record.Word() : record.Byte()));
                break;
            case Kind.Style:
                // The font comes before the format.
                record.Word();
                Styles.Formats.Add(record.Word());
                break;
            case Kind.SharedTexts:
                // The number of uses comes before that of the texts.
                record.Integer();
                for (int left = record.Integer(); left > 0 && record.Left > 0; left--)
                    SharedTexts.Add(Text(record, record.Word()));
                break;
        }
    }

    private string Text(XlsRecord record, int letters) =>
        codePage?.GetString(record.Take(letters)) ?? record.UnicodeText(letters);

    /// <summary>The records may come in any order.</summary>
    private IEnumerable<Sheet.Cell> Cells(int start)
    {
        List<Sheet.Cell> cells = [];
        foreach (XlsRecord record in Records(start))
        {
            if (record.Type == Kind.TextOfFormula && cells is [.., { IsFormula: true } formula])
                cells[^1] = formula with { Value = Text(record, record.Word()) };
            else if (OfCells.Contains(record.Type))
                AddCells(cells, record);
        }

        foreach (Sheet.Cell cell in cells.OrderBy(cell => cell.Place.Row))
            yield return cell;
    }

    /// <summary>A run has a style and a number for each cell, and ends with the last cell's column.</summary>
    private void AddCells(List<Sheet.Cell> cells, XlsRecord record)
    {
        var place = new CellPlace(Row: record.Word(), Column: record.Word());
        do
        {
            if (place.Column >= MostColumns)
                throw Broken();
            cells.Add(new Sheet.Cell(place, ValueOf(record, style: record.Word()), record.Type == Kind.Formula));
            place = place with { Column = place.Column + 1 };
        }
        while (record.Type == Kind.RunOfNumbers && record.Left > sizeof(ushort));
    }

    private object ValueOf(XlsRecord record, int style) => record.Type switch
    {
        Kind.ShortNumber or Kind.RunOfNumbers => Styles.ValueOf(ShortNumber(record.Integer()), style),
        Kind.SharedText => SharedText(record.Integer()),
        Kind.Text or Kind.RichText => Text(record, record.Word()),
        _ => record.Take(record.Type == Kind.LogicalOrError ? 2 : sizeof(double)) switch
        {
            [byte truth, 0] => truth != 0,
            [byte code, _] => Error(code),
            [ResultIsLogical, _, byte truth, _, _, _, 0xFF, 0xFF] => truth != 0,
            [ResultIsError, _, byte code, _, _, _, 0xFF, 0xFF] => Error(code),
            [.., 0xFF, 0xFF] when record.Type == Kind.Formula => "",
            var number => Styles.ValueOf(BinaryPrimitives.ReadDoubleLittleEndian(number), style),
        },
    };

    /// <summary>
    /// The records from a start up to its end. A chart inside a sheet has its own, with copies of cells.
    /// </summary>
    private IEnumerable<XlsRecord> Records(int start)
    {
        int position = start;
        int depth = 0;
        do
        {
            Kind type = TypeAt(position);
            Queue<ArraySegment<byte>> pieces = new([NextPiece(ref position)]);
            while (type != Kind.End && TypeAt(position) == Kind.Continuation)
                pieces.Enqueue(NextPiece(ref position));

            depth += type switch { Kind.Start => 1, Kind.End => -1, _ => 0 };
            if (depth == 1)
                yield return new XlsRecord(Source, type, pieces);
            else if (depth < 0 || (depth == 0 && type != Kind.End))
                throw Broken();
        }
        while (depth > 0);
    }

    private Kind TypeAt(int position) => position >= 0 && position <= stream.Length - RecordHeaderBytes
        ? (Kind)BinaryPrimitives.ReadUInt16LittleEndian(stream.AsSpan(position))
        : throw Broken();

    private ArraySegment<byte> NextPiece(ref int position)
    {
        int length = BinaryPrimitives.ReadUInt16LittleEndian(stream.AsSpan(position + sizeof(ushort)));
        position += RecordHeaderBytes + length;
        return position <= stream.Length ? new(stream, position - length, length) : throw Broken();
    }

    private MatrixFileException Broken() => Damaged("its records do not fit together");
}
