namespace NormBound.Formats;

/// <summary>The records of an .xls workbook that are read.</summary>
internal enum XlsRecordType
{
    Formula = 0x0006,
    End = 0x000A,
    Is1904 = 0x0022,
    Password = 0x002F,
    Continuation = 0x003C,
    CodePage = 0x0042,
    Sheet = 0x0085,
    RunOfNumbers = 0x00BD,
    RichText = 0x00D6,
    Style = 0x00E0,
    SharedTexts = 0x00FC,
    SharedText = 0x00FD,
    Number = 0x0203,
    Text = 0x0204,
    LogicalOrError = 0x0205,
    TextOfFormula = 0x0207,
    ShortNumber = 0x027E,
    Format = 0x041E,
    Start = 0x0809,
}
